import { setUniforms } from 'twgl.js'
import type { UpAxis } from '@core/camera/view'
import { centre, type Box } from '@core/math/box'
import { fromRows, multiply } from '@core/math/mat4'
import { subtract, type Vec3 } from '@core/math/vec3'
import { drawFullScreen, type Device } from '../device'
import { identityOf } from '../frames/change-detection'
import type { GpuTask } from '../frames/gpu-task'
import { shadowBounds, withProxies, type PosedModel } from '../gpu-scene'
import { RenderTarget } from '../render-target'
import { drawEach } from './draw-each'

/** A square of the ground under the model. Its sides run along the two axes that follow `upAxis`. */
export interface GroundShadowMap {
  texture: WebGLTexture | undefined
  upAxis: number
  middle: Vec3
  side: number
}

const HEIGHTS_SIZE = 256
const SHADOW_SIZE = 160

/** Null under a flat model, which has no shadow to show. */
export function groundSquareUnder({ min, max }: Box, up: UpAxis): Omit<GroundShadowMap, 'texture'> | null {
  const upAxis = up === 'y' ? 1 : 2
  const [across, along, height] = [1, 2, 0].map((k) => subtract(max, min)[(upAxis + k) % 3])
  const side = 1.7 * Math.hypot(across, along) + 1.6 * height
  return height > 1e-4 * side ? { upAxis, middle: centre({ min, max }), side } : null
}

/** The soft shadow of an overcast sky, until the real one is ready. It does not depend on the camera, so it is worked out once for each pose. */
export class GroundShadowPass {
  private readonly targets: RenderTarget[]
  private last: { drawables: symbol; shadow: GroundShadowMap } | null = null

  constructor(private readonly device: Device) {
    this.targets = [0, 1, 2].map(() => new RenderTarget(device.gl))
  }

  /** It may change the bound target. */
  *get(model: PosedModel, up: UpAxis): GpuTask<GroundShadowMap | null> {
    const upAxis = up === 'y' ? 1 : 2
    const drawables = identityOf(model.drawables)
    if (this.last?.drawables === drawables && this.last.shadow.upAxis === upAxis) return this.last.shadow
    if (!model.bounds) return null
    const ground = model.bounds.min[upAxis]
    const reach = shadowBounds({ ...model, bounds: model.bounds }, up)
    const square = groundSquareUnder(reach, up)
    const height = reach.max[upAxis] - ground
    if (!square || !(height > 0)) return null
    const { middle, side } = square
    const row = (axis: number, origin: number, size: number): number[] => [0, 0, 0, -origin / size].with(axis, 1 / size)
    const rows = [1, 2].map((k) => row((upAxis + k) % 3, middle[(upAxis + k) % 3], side / 2))
    this.last = null
    yield* this.draw(model, fromRows([...rows, row(upAxis, ground, height), [0, 0, 0, 1]]), height / (side / 2))
    this.last = {
      drawables,
      shadow: { texture: this.targets[2].textures.color, upAxis, middle, side },
    }
    return this.last.shadow
  }

  private *draw(model: PosedModel, groundFromWorld: readonly number[], height: number): GpuTask {
    const { gl, programs } = this.device
    const [heights, rough, smooth] = this.targets
    const bind = (): void => heights.bind({ width: HEIGHTS_SIZE, height: HEIGHTS_SIZE, color: gl.RGBA8 })
    bind()
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawEach(this.device, withProxies(model).drawables, {
      program: 'heights',
      inputs: [],
      begin() {
        bind()
        gl.disable(gl.CULL_FACE)
        gl.enable(gl.BLEND)
        gl.blendEquation(gl.MAX)
      },
      setUpPart: (program, { part }) =>
        setUniforms(program, { u_groundFromPositions: multiply(groundFromWorld, part.worldFromPositions) }),
    })
    gl.blendEquation(gl.FUNC_ADD)
    gl.disable(gl.BLEND)

    const spec = { width: SHADOW_SIZE, height: SHADOW_SIZE, color: gl.RGBA8, filter: 'linear' } as const
    rough.bind(spec)
    setUniforms(programs.use('overcast'), { u_heights: heights.textures.color, u_modelHeight: height, u_ndcDepth: 0.5 })
    drawFullScreen(this.device)
    smooth.bind(spec)
    setUniforms(programs.use('blur'), { u_source: rough.textures.color, u_ndcDepth: 0.5 })
    drawFullScreen(this.device)
  }
}
