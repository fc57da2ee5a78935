import { setUniforms } from 'twgl.js'
import type { UpAxis } from '@core/camera/view'
import { centre, type Box } from '@core/math/box'
import { fromRows, multiply } from '@core/math/mat4'
import { subtract, type Vec3 } from '@core/math/vec3'
import { drawScreen, type Device } from './device'
import { drawEach } from './draw-each'
import { tokenOf } from './frames/same-shot'
import type { Work } from './frames/work'
import { coarse, reachOf, type PosedModel } from './gpu-scene'
import { Target } from './target'

/** A square of the ground under the model. Its sides run along the two axes that follow `upAxis`. */
export interface Shadow {
  texture: WebGLTexture | undefined
  upAxis: number
  middle: Vec3
  side: number
}

const HEIGHTS_SIZE = 256
const SHADOW_SIZE = 160

/** Null under a flat model, which has no shadow to show. */
export function groundUnder({ min, max }: Box, up: UpAxis): Omit<Shadow, 'texture'> | null {
  const upAxis = up === 'y' ? 1 : 2
  const [across, along, height] = [1, 2, 0].map((k) => subtract(max, min)[(upAxis + k) % 3])
  const side = 1.7 * Math.hypot(across, along) + 1.6 * height
  return height > 1e-4 * side ? { upAxis, middle: centre({ min, max }), side } : null
}

/** The soft shadow of an overcast sky, until the real one is ready. It does not depend on the camera, so it is worked out once for each pose. */
export class GroundShadow {
  private readonly targets: Target[]
  private last: { drawables: symbol; shadow: Shadow } | null = null

  constructor(private readonly device: Device) {
    this.targets = [0, 1, 2].map(() => new Target(device.gl))
  }

  /** It may change the bound target. */
  *of(model: PosedModel, up: UpAxis): Work<Shadow | null> {
    const upAxis = up === 'y' ? 1 : 2
    const drawables = tokenOf(model.drawables)
    if (this.last?.drawables === drawables && this.last.shadow.upAxis === upAxis) return this.last.shadow
    if (!model.bounds) return null
    const ground = model.bounds.min[upAxis]
    const reach = reachOf({ ...model, bounds: model.bounds }, up)
    const square = groundUnder(reach, up)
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

  private *draw(model: PosedModel, groundFromWorld: readonly number[], height: number): Work {
    const { gl, programs } = this.device
    const [heights, rough, smooth] = this.targets
    const bind = (): void => heights.bind({ width: HEIGHTS_SIZE, height: HEIGHTS_SIZE, color: gl.RGBA8 })
    bind()
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawEach(this.device, coarse(model).drawables, {
      program: 'heights',
      shaders: [],
      begin() {
        bind()
        gl.disable(gl.CULL_FACE)
        gl.enable(gl.BLEND)
        gl.blendEquation(gl.MAX)
      },
      place: (program, { part }) =>
        setUniforms(program, { u_groundFromPositions: multiply(groundFromWorld, part.worldFromPositions) }),
    })
    gl.blendEquation(gl.FUNC_ADD)
    gl.disable(gl.BLEND)

    const spec = { width: SHADOW_SIZE, height: SHADOW_SIZE, color: gl.RGBA8, filter: 'linear' } as const
    rough.bind(spec)
    setUniforms(programs.use('overcast'), { u_heights: heights.textures.color, u_height: height, u_depth: 0.5 })
    drawScreen(this.device)
    smooth.bind(spec)
    setUniforms(programs.use('blur'), { u_source: rough.textures.color, u_depth: 0.5 })
    drawScreen(this.device)
  }
}
