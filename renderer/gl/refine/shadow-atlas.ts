import { setUniforms } from 'twgl.js'
import { column, IDENTITY, multiply, transformPoint, type Mat4 } from '@core/math/mat4'
import { dot, subtract, ZERO } from '@core/math/vec3'
import type { Plane } from '@core/tools/section'
import { resumeDepthTest } from '../depth-mode'
import type { Device } from '../device'
import { drawEach } from '../draw-each'
import { inSight, type Drawable } from '../drawable'
import type { Work } from '../frames/work'
import { definesOf, type ProgramName, type Shader } from '../programs'
import { Target, type TargetSpec } from '../target'
import { drawInStrips } from './draw-in-strips'

/** As in shadow-maps.glsl: two rows of four. */
export const TILES = 8

export interface Tile {
  mapFromWorld: Mat4
  /** In the world. For a lamp's map, at a distance of 1. */
  texelSize: number
  /** Surfaces that are less opaque than this let its light through. */
  threshold: number
}

/** What casts shadows. */
export interface Casters {
  drawables: readonly Drawable[]
  cut: Plane | null
  /** How far their surfaces may lie from the true ones. */
  roughCopy: number
}

/** Shadow maps, a few at a time. They have a float depth buffer of their own, whatever set-up is under test. */
export class ShadowAtlas {
  private readonly target: Target

  constructor(private readonly device: Device) {
    this.target = new Target(device.gl)
  }

  *draw({ drawables, cut }: Casters, tiles: readonly Tile[], side: number, isFromLamp = false): Work {
    const { device, target } = this
    const { gl } = device
    const spec = { width: 4 * side, height: 2 * side, color: gl.RGBA8, depth: gl.DEPTH_COMPONENT32F }
    yield (side * side) / 32
    target.bind(spec)
    gl.depthMask(true)
    gl.clearBufferfv(gl.DEPTH, 0, [1])
    for (const [i, { mapFromWorld, threshold }] of tiles.entries()) {
      yield (side * side) / 64
      yield* drawEach(device, inSight(drawables, { clipFromView: IDENTITY, viewFromWorld: mapFromWorld }), {
        program: 'caster',
        shaders: [
          {
            defines: definesOf({ IS_CUT: cut !== null, IS_FROM_LAMP: isFromLamp }),
            uniforms: { u_threshold: threshold },
          },
        ],
        lookOf: ({ look }) => look.caster,
        begin() {
          target.bind(spec)
          gl.viewport((i % 4) * side, (i >> 2) * side, side, side)
          resumeDepthTest(device, { range: 'gl', reversed: false, format: 'd32f' })
          gl.disable(gl.CULL_FACE)
        },
        place(program, { part: { worldFromPositions: m } }) {
          const u_cut = cut && [
            ...[0, 1, 2].map((k) => dot(column(m, k), cut.normal)),
            dot(subtract(transformPoint(m, ZERO), cut.point), cut.normal),
          ]
          setUniforms(program, { u_mapFromPositions: multiply(mapFromWorld, m), ...(u_cut && { u_cut }) })
        },
      })
    }
    gl.disable(gl.DEPTH_TEST)
  }

  /** Adds to a target what a program makes of the maps. */
  addTo(sums: Target, spec: TargetSpec, name: ProgramName, ...shaders: Partial<Shader>[]): Work {
    const { depth, color } = this.target.textures
    return drawInStrips(
      this.device,
      sums,
      spec,
      name,
      [{ uniforms: { u_mapDepths: depth, u_mapAlbedos: color } }, ...shaders],
      true,
    )
  }

  dispose(): void {
    this.target.dispose()
  }
}
