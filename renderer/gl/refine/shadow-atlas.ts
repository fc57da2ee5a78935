import { setUniforms } from 'twgl.js'
import { column, IDENTITY, multiply, transformPoint, type Mat4 } from '@core/math/mat4'
import { dot, subtract, ZERO } from '@core/math/vec3'
import type { Plane } from '@core/section'
import { resumeDepthTest } from '../depth-mode'
import { drawScreen, type Device } from '../device'
import { drawEach } from '../draw-each'
import { inSight, type Drawable } from '../drawable'
import { useProgram } from '../frame'
import type { Work } from '../frames/work'
import { definesOf, type ProgramName, type Shader } from '../programs'
import { Target, type TargetSpec } from '../target'

/** As in shadow-maps.glsl: two rows of four. */
export const TILES = 8
/** So many pixels of a sum are one step of work. */
const STRIP_PIXELS = 1 << 17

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

  get uniforms(): Shader['uniforms'] {
    return { u_mapDepths: this.target.textures.depth, u_mapAlbedos: this.target.textures.color }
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
  *addTo(sums: Target, spec: TargetSpec, name: ProgramName, ...shaders: Partial<Shader>[]): Work {
    const { device } = this
    const { gl } = device
    const rows = Math.ceil(STRIP_PIXELS / spec.width)
    for (let row = 0; row < spec.height; row += rows) {
      yield (spec.width * Math.min(rows, spec.height - row)) / 3
      sums.bind(spec)
      useProgram(device, name, { uniforms: { ...this.uniforms, u_depth: 0.5 } }, ...shaders)
      gl.enable(gl.BLEND)
      gl.blendFunc(gl.ONE, gl.ONE)
      gl.enable(gl.SCISSOR_TEST)
      gl.scissor(0, row, spec.width, rows)
      drawScreen(device)
      gl.disable(gl.SCISSOR_TEST)
      gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
      gl.disable(gl.BLEND)
    }
  }

  dispose(): void {
    this.target.dispose()
  }
}
