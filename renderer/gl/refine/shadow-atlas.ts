// Draws shadow maps, eight at a time, and runs the full-screen programs that gather light through them.
import { setUniforms } from 'twgl.js'
import { column, IDENTITY, multiply, transformPoint, type Mat4 } from '@core/math/mat4'
import { dot, length, subtract, ZERO } from '@core/math/vec3'
import type { SectionPlane } from '@core/tools/section'
import { resumeDepthTest } from '../depth-mode'
import { drawFullScreen, FULL_SCREEN_DEPTH, resetState, type Device } from '../device'
import { cullToFrustum, type Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import { drawEach } from '../passes/draw-each'
import { useProgram } from '../passes/frame-context'
import { definesOf, type ProgramName, type ShaderInputs } from '../programs'
import { RenderTarget, type RenderTargetSpec } from '../render-target'
import type { Uniforms } from '../uniforms'

/** The layout of the atlas, as shadow-maps.glsl assumes it. */
export const ATLAS_COLUMNS = 4
const ATLAS_ROWS = 2
export const ATLAS_TILES = ATLAS_COLUMNS * ATLAS_ROWS

/** A long full-screen shader is run in strips of this many pixels, each of which is one step of a task. */
const STRIP_PIXELS = 1 << 17
/** This many pixels of such a shader cost as much as one triangle. */
const GATHER_PIXELS_PER_TRIANGLE = 3

/** One shadow map in the atlas. */
export interface ShadowTile {
  clipFromWorld: Mat4
  /** The width of a texel in world units. For a point or spot light, that is at one unit of receiver space from it. */
  texelSize: number
  /** Surfaces that are no more opaque than this cast no shadow in this map. */
  opacityThreshold: number
}

/** The geometry that casts shadows. */
export interface ShadowCasters {
  drawables: readonly Drawable[]
  sectionPlane: SectionPlane | null
  /** How far the drawables may lie from the true surfaces, in world units. It is 0 unless they are proxies. */
  proxyError: number
}

/** The four coefficients of a world plane's equation, in the space of a part's positions. */
function planeInPartSpace({ point, normal }: SectionPlane, worldFromPositions: Mat4): number[] {
  const slopes = [0, 1, 2].map((axis) => dot(column(worldFromPositions, axis), normal))
  return [...slopes, dot(subtract(transformPoint(worldFromPositions, ZERO), point), normal)]
}

/**
 * The uniforms of shadow-maps.glsl for some tiles. Receiver space is the world, turned, moved and scaled evenly.
 * `depthRange` is the distance that the maps' depth spans, in world units.
 */
export function tileUniforms(tiles: readonly ShadowTile[], worldFromReceiver: Mat4, depthRange: number): Uniforms {
  const worldUnitsPerUnit = length(column(worldFromReceiver, 0))
  return {
    u_shadowClipFromReceiver: tiles.flatMap(({ clipFromWorld }) => multiply(clipFromWorld, worldFromReceiver)),
    u_texelSizes: tiles.map(({ texelSize }) => texelSize / worldUnitsPerUnit),
    u_depthPerUnit: worldUnitsPerUnit / depthRange,
  }
}

/** Runs a full-screen program over a whole target, strip by strip. With `isAdditive`, it adds to what is there. */
export function* drawInStrips(
  device: Device,
  target: RenderTarget,
  spec: RenderTargetSpec,
  program: ProgramName,
  inputs: Partial<ShaderInputs>[],
  isAdditive = false,
): GpuTask {
  const { gl } = device
  const stripRows = Math.ceil(STRIP_PIXELS / spec.width)
  for (let row = 0; row < spec.height; row += stripRows) {
    yield (spec.width * Math.min(stripRows, spec.height - row)) / GATHER_PIXELS_PER_TRIANGLE
    target.bind(spec)
    useProgram(device, program, { uniforms: { u_ndcDepth: FULL_SCREEN_DEPTH } }, ...inputs)
    if (isAdditive) gl.enable(gl.BLEND)
    gl.blendFunc(gl.ONE, gl.ONE)
    gl.enable(gl.SCISSOR_TEST)
    gl.scissor(0, row, spec.width, stripRows)
    drawFullScreen(device)
    resetState(device)
  }
}

/** A target for eight shadow maps. Its depth buffer is always of floats, whatever depth set-up is under test. */
export class ShadowAtlas {
  private readonly target: RenderTarget

  constructor(private readonly device: Device) {
    this.target = new RenderTarget(device.gl)
  }

  /** Replaces the maps with new ones of `side` texels. The maps of a point or spot light store linear depth. */
  *draw(casters: ShadowCasters, tiles: readonly ShadowTile[], side: number, isPointLight = false): GpuTask {
    const { device, target } = this
    const { gl } = device
    const { sectionPlane } = casters
    const spec = {
      width: ATLAS_COLUMNS * side,
      height: ATLAS_ROWS * side,
      color: gl.RGBA8,
      depth: gl.DEPTH_COMPONENT32F,
    }
    const defines = definesOf({ HAS_SECTION: sectionPlane !== null, IS_POINT_LIGHT: isPointLight })
    // The cost of clearing the atlas, and below that of filling one tile's texels.
    yield (side * side) / 32
    target.bind(spec)
    gl.depthMask(true)
    gl.clearBufferfv(gl.DEPTH, 0, [1])
    for (const [i, { clipFromWorld, opacityThreshold }] of tiles.entries()) {
      yield (side * side) / 64
      const drawables = cullToFrustum(casters.drawables, { clipFromView: IDENTITY, viewFromWorld: clipFromWorld })
      yield* drawEach(device, drawables, {
        program: 'caster',
        inputs: [{ defines, uniforms: { u_opacityThreshold: opacityThreshold } }],
        materialInputs: ({ material }) => material.shadowCaster,
        begin() {
          target.bind(spec)
          gl.viewport((i % ATLAS_COLUMNS) * side, Math.floor(i / ATLAS_COLUMNS) * side, side, side)
          resumeDepthTest(device, { range: 'gl', reversed: false, format: 'd32f' })
          gl.disable(gl.CULL_FACE)
        },
        setUpPart(program, { part: { worldFromPositions } }) {
          setUniforms(program, { u_shadowClipFromPositions: multiply(clipFromWorld, worldFromPositions) })
          if (sectionPlane) setUniforms(program, { u_sectionPlane: planeInPartSpace(sectionPlane, worldFromPositions) })
        },
      })
    }
    gl.disable(gl.DEPTH_TEST)
  }

  /** Runs a gathering program, which reads the present maps, and adds its output to `sums`. */
  accumulate(
    sums: RenderTarget,
    spec: RenderTargetSpec,
    program: ProgramName,
    ...inputs: Partial<ShaderInputs>[]
  ): GpuTask {
    const { depth, color } = this.target.textures
    const maps = { uniforms: { u_shadowDepths: depth, u_shadowAlbedos: color } }
    return drawInStrips(this.device, sums, spec, program, [maps, ...inputs], true)
  }

  dispose(): void {
    this.target.dispose()
  }
}
