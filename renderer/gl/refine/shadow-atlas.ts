import { setUniforms } from 'twgl.js'
import { column, IDENTITY, multiply, transformPoint, type Mat4 } from '@core/math/mat4'
import { dot, subtract, ZERO } from '@core/math/vec3'
import type { SectionPlane } from '@core/tools/section'
import { resumeDepthTest } from '../depth-mode'
import { drawFullScreen, resetState, type Device } from '../device'
import { cullToFrustum, type Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import { drawEach } from '../passes/draw-each'
import { useProgram } from '../passes/frame-context'
import { definesOf, type ProgramName, type ShaderInputs } from '../programs'
import { RenderTarget, type RenderTargetSpec } from '../render-target'

/** As in shadow-maps.glsl: two rows of four. */
export const ATLAS_TILES = 8

export interface ShadowTile {
  mapFromWorld: Mat4
  /** In the world. For a lamp's map, at a distance of 1. */
  texelSize: number
  /** Surfaces that are less opaque than this let its light through. */
  threshold: number
}

/** What casts shadows. */
export interface ShadowCasters {
  drawables: readonly Drawable[]
  sectionPlane: SectionPlane | null
  /** How far their surfaces may lie from the true ones. */
  proxyError: number
}

/** Shadow maps, a few at a time. They have a float depth buffer of their own, whatever set-up is under test. */
export class ShadowAtlas {
  private readonly target: RenderTarget

  constructor(private readonly device: Device) {
    this.target = new RenderTarget(device.gl)
  }

  *draw(
    { drawables, sectionPlane: cut }: ShadowCasters,
    tiles: readonly ShadowTile[],
    side: number,
    isFromLamp = false,
  ): GpuTask {
    const { device, target } = this
    const { gl } = device
    const spec = { width: 4 * side, height: 2 * side, color: gl.RGBA8, depth: gl.DEPTH_COMPONENT32F }
    yield (side * side) / 32
    target.bind(spec)
    gl.depthMask(true)
    gl.clearBufferfv(gl.DEPTH, 0, [1])
    for (const [i, { mapFromWorld, threshold }] of tiles.entries()) {
      yield (side * side) / 64
      yield* drawEach(device, cullToFrustum(drawables, { clipFromView: IDENTITY, viewFromWorld: mapFromWorld }), {
        program: 'caster',
        inputs: [
          {
            defines: definesOf({ HAS_SECTION: cut !== null, IS_POINT_LIGHT: isFromLamp }),
            uniforms: { u_opacityThreshold: threshold },
          },
        ],
        materialInputs: ({ material: look }) => look.shadowCaster,
        begin() {
          target.bind(spec)
          gl.viewport((i % 4) * side, (i >> 2) * side, side, side)
          resumeDepthTest(device, { range: 'gl', reversed: false, format: 'd32f' })
          gl.disable(gl.CULL_FACE)
        },
        setUpPart(program, { part: { worldFromPositions: m } }) {
          const u_sectionPlane = cut && [
            ...[0, 1, 2].map((k) => dot(column(m, k), cut.normal)),
            dot(subtract(transformPoint(m, ZERO), cut.point), cut.normal),
          ]
          setUniforms(program, {
            u_shadowClipFromPositions: multiply(mapFromWorld, m),
            ...(u_sectionPlane && { u_sectionPlane }),
          })
        },
      })
    }
    gl.disable(gl.DEPTH_TEST)
  }

  /** Adds to a target what a program makes of the maps. */
  accumulate(
    sums: RenderTarget,
    spec: RenderTargetSpec,
    name: ProgramName,
    ...shaders: Partial<ShaderInputs>[]
  ): GpuTask {
    const { depth, color } = this.target.textures
    return drawInStrips(
      this.device,
      sums,
      spec,
      name,
      [{ uniforms: { u_shadowDepths: depth, u_shadowAlbedos: color } }, ...shaders],
      true,
    )
  }

  dispose(): void {
    this.target.dispose()
  }
}

/** So many pixels of a long shader are one step of work. */
const STRIP_PIXELS = 1 << 17

/** Runs a program of screen.vert over a whole target. */
export function* drawInStrips(
  device: Device,
  target: RenderTarget,
  spec: RenderTargetSpec,
  name: ProgramName,
  shaders: Partial<ShaderInputs>[],
  isAdded = false,
): GpuTask {
  const { gl } = device
  const rows = Math.ceil(STRIP_PIXELS / spec.width)
  for (let row = 0; row < spec.height; row += rows) {
    yield (spec.width * Math.min(rows, spec.height - row)) / 3
    target.bind(spec)
    useProgram(device, name, { uniforms: { u_ndcDepth: 0.5 } }, ...shaders)
    if (isAdded) gl.enable(gl.BLEND)
    gl.blendFunc(gl.ONE, gl.ONE)
    gl.enable(gl.SCISSOR_TEST)
    gl.scissor(0, row, spec.width, rows)
    drawFullScreen(device)
    resetState(device)
  }
}
