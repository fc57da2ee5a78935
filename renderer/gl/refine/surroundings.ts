// The shade that does not depend on the camera: on the ground, and in a grid through the model.
import { createTexture } from 'twgl.js'
import { sumOf } from '@core/basics/lists'
import type { UpAxis } from '@core/camera/view'
import { luminanceOf } from '@core/light/directions'
import { gridAround, type LightGrid } from '@core/light/light-grid'
import { ballOfBox } from '@core/light/shadow-views'
import type { Box } from '@core/math/box'
import { fromRows, IDENTITY, invertAffine, multiply, scaling, translation, type Mat4 } from '@core/math/mat4'
import { drawScreen, type Device } from '../device'
import { useProgram } from '../frame'
import { gpuCaughtUp } from '../frames/pause'
import type { Work } from '../frames/work'
import { groundUnder, type Shadow } from '../ground-shadow'
import type { Stage } from '../lights'
import { Target } from '../target'
import type { Casters, ShadowAtlas } from './shadow-atlas'
import { batchUniforms, skyBatches } from './sky-batches'

export interface Surroundings {
  grid: LightGrid
  /** As shade.glsl reads it. */
  texture: WebGLTexture
  /** Each cell's share of the light, whichever way it is faced. */
  means: Float32Array
  ground: Shadow | null
  dispose(): void
}

const MAP_SIDE = 384
const GROUND_SIDE = 320

function worldFromGroundTexel({ upAxis, middle, side }: Omit<Shadow, 'texture'>, level: number): Mat4 {
  const rows = [0, 1, 2].map((axis) => {
    const along = (axis - upAxis + 2) % 3
    return along === 2 ? [0, 0, 0, level] : [0, 0, 0, middle[axis] - side / 2].with(along, side / GROUND_SIDE)
  })
  return fromRows([...rows, [0, 0, 0, 1]])
}

/** From slices that lie side by side, to a 3D texture with the second set of sums behind the first. */
function sharesOf(
  { cells: [width, height, depth] }: LightGrid,
  perRow: number,
  sums: Float32Array[],
  wholes: number[],
): Float32Array[] {
  const count = width * height * depth
  const shares = new Float32Array(2 * 3 * count)
  const means = new Float32Array(count)
  for (let cell = 0; cell < count; cell++) {
    const slice = Math.floor(cell / (width * height))
    const row = Math.floor(slice / perRow) * height + (Math.floor(cell / width) % height)
    const at = 4 * (row * perRow * width + (slice % perRow) * width + (cell % width))
    for (let k = 0; k < 6; k++) {
      const share = Math.min(1, (sums[k < 3 ? 0 : 1][at + (k % 3)] + 1e-4) / (wholes[k] + 1e-4))
      shares[3 * (cell + (k < 3 ? 0 : count)) + (k % 3)] = share
      means[cell] += share / 6
    }
  }
  return [shares, means]
}

export function* surround(
  device: Device,
  atlas: ShadowAtlas,
  casters: Casters,
  bounds: Box,
  stage: Stage,
  upAxis: UpAxis,
  samples: number,
): Work<Surroundings> {
  const { gl } = device
  const whole = ballOfBox(bounds)
  const worldFromPlace = multiply(translation(whole.middle), scaling([whole.radius, whole.radius, whole.radius]))
  const placeFromWorld = invertAffine(worldFromPlace) ?? IDENTITY
  const grid = gridAround(bounds)
  const [width, height, depth] = grid.cells
  const perRow = Math.ceil(Math.sqrt(depth))
  const gridSpec = {
    width: width * perRow,
    height: height * Math.ceil(depth / perRow),
    color: gl.RGBA16F,
    more: [gl.RGBA16F],
  }
  const groundSpec = { width: GROUND_SIDE, height: GROUND_SIDE, color: gl.RGBA16F, filter: 'linear' } as const
  const square = groundUnder(bounds, upAxis)
  const up = upAxis === 'y' ? 1 : 2
  const inGrid = {
    u_placeFromCell: multiply(placeFromWorld, invertAffine(grid.gridFromWorld) ?? IDENTITY),
    u_slices: [width, height, perRow],
  }
  const onGround = square && {
    u_placeFromCell: multiply(
      placeFromWorld,
      worldFromGroundTexel(square, bounds.min[up] - (3 * whole.radius) / MAP_SIDE),
    ),
    u_slices: [GROUND_SIDE, GROUND_SIDE, 1],
    u_up: [0, 0, 0].with(up, 1),
  }
  const batches = skyBatches(stage, upAxis, samples, [whole], whole, MAP_SIDE)
  const wholes = [0, 1, 2, 3, 4, 5].map((k) =>
    sumOf(
      batches.flatMap((batch) => batch.samples),
      ({ light, direction }) => luminanceOf(light) * Math.max(0, (k < 3 ? 1 : -1) * direction[k % 3]),
    ),
  )

  const gridSums = new Target(gl)
  const groundSums = new Target(gl)
  try {
    for (const batch of batches) {
      yield* atlas.draw(casters, batch.tiles, MAP_SIDE)
      const uniforms = batchUniforms(batch, worldFromPlace, whole)
      yield* atlas.addTo(gridSums, gridSpec, 'gatherAround', { uniforms }, { uniforms: inGrid })
      if (onGround && batch.samples.some(({ direction }) => direction[up] > 0))
        yield* atlas.addTo(
          groundSums,
          groundSpec,
          'gatherAround',
          { uniforms },
          { defines: ['IS_GROUND'], uniforms: onGround },
        )
    }
    yield gpuCaughtUp(gl)
    gridSums.bind(gridSpec)
    const sums = [0, 1].map((attachment) => {
      const values = new Float32Array(4 * gridSpec.width * gridSpec.height)
      gl.readBuffer(gl.COLOR_ATTACHMENT0 + attachment)
      gl.readPixels(0, 0, gridSpec.width, gridSpec.height, gl.RGBA, gl.FLOAT, values)
      return values
    })
    const [src, means] = sharesOf(grid, perRow, sums, wholes)
    const texture = createTexture(gl, {
      ...{ target: gl.TEXTURE_3D, src, width, height, depth: 2 * depth, internalFormat: gl.RGB16F, type: gl.FLOAT },
      ...{ minMag: gl.LINEAR, wrap: gl.CLAMP_TO_EDGE, auto: false },
    })
    const shadow = new Target(gl)
    if (square) {
      shadow.bind({ ...groundSpec, color: gl.RGBA8 })
      useProgram(device, 'ground', {
        uniforms: { u_lost: groundSums.textures.color, u_whole: wholes[up] || 1, u_depth: 0.5 },
      })
      drawScreen(device)
    }
    function dispose(): void {
      gl.deleteTexture(texture)
      shadow.dispose()
    }
    return { grid, texture, means, ground: square && { ...square, texture: shadow.textures.color }, dispose }
  } finally {
    gridSums.dispose()
    groundSums.dispose()
  }
}
