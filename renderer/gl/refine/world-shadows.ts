// The shade that does not depend on the camera: on the ground, and in a grid through the model.
import { createTexture } from 'twgl.js'
import { sumOf } from '@core/basics/collections'
import type { UpAxis } from '@core/camera/view'
import { createLightGrid, type LightGrid } from '@core/light/light-grid'
import { luminanceOf } from '@core/light/light-samples'
import { sphereAroundBox } from '@core/light/shadow-views'
import type { Box } from '@core/math/box'
import { fromRows, IDENTITY, invertAffine, multiply, scaling, translation, type Mat4 } from '@core/math/mat4'
import { drawFullScreen, type Device } from '../device'
import { waitForGpu, type GpuTask } from '../frames/gpu-task'
import type { LightSetup } from '../lights'
import { useProgram } from '../passes/frame-context'
import { groundSquareUnder, type GroundShadowMap } from '../passes/ground-shadow'
import { RenderTarget } from '../render-target'
import { batchUniforms, createSampleBatches } from './sample-batches'
import type { ShadowAtlas, ShadowCasters } from './shadow-atlas'

export interface WorldShadows {
  grid: LightGrid
  /** As visibility.glsl reads it. */
  texture: WebGLTexture
  /** Each cell's share of the light, whichever way it is faced. */
  means: Float32Array
  ground: GroundShadowMap | null
  dispose(): void
}

const MAP_SIDE = 384
const GROUND_SIDE = 320

function worldFromGroundTexel({ upAxis, middle, side }: Omit<GroundShadowMap, 'texture'>, level: number): Mat4 {
  const rows = [0, 1, 2].map((axis) => {
    const along = (axis - upAxis + 2) % 3
    return along === 2 ? [0, 0, 0, level] : [0, 0, 0, middle[axis] - side / 2].with(along, side / GROUND_SIDE)
  })
  return fromRows([...rows, [0, 0, 0, 1]])
}

/** From slices that lie side by side, to a 3D texture with the second set of sums behind the first. */
function computeCellVisibility(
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

export function* bakeWorldShadows(
  device: Device,
  atlas: ShadowAtlas,
  casters: ShadowCasters,
  bounds: Box,
  stage: LightSetup,
  upAxis: UpAxis,
  samples: number,
): GpuTask<WorldShadows> {
  const { gl } = device
  const whole = sphereAroundBox(bounds)
  const worldFromPlace = multiply(translation(whole.centre), scaling([whole.radius, whole.radius, whole.radius]))
  const placeFromWorld = invertAffine(worldFromPlace) ?? IDENTITY
  const grid = createLightGrid(bounds)
  const [width, height, depth] = grid.cells
  const perRow = Math.ceil(Math.sqrt(depth))
  const gridSpec = {
    width: width * perRow,
    height: height * Math.ceil(depth / perRow),
    color: gl.RGBA16F,
    extraColors: [gl.RGBA16F],
  }
  const groundSpec = { width: GROUND_SIDE, height: GROUND_SIDE, color: gl.RGBA16F, filter: 'linear' } as const
  const square = groundSquareUnder(bounds, upAxis)
  const up = upAxis === 'y' ? 1 : 2
  const inGrid = {
    u_receiverFromCell: multiply(placeFromWorld, invertAffine(grid.gridFromWorld) ?? IDENTITY),
    u_sliceLayout: [width, height, perRow],
  }
  const onGround = square && {
    u_receiverFromCell: multiply(
      placeFromWorld,
      worldFromGroundTexel(square, bounds.min[up] - (3 * whole.radius) / MAP_SIDE),
    ),
    u_sliceLayout: [GROUND_SIDE, GROUND_SIDE, 1],
    u_up: [0, 0, 0].with(up, 1),
  }
  const batches = createSampleBatches(stage, upAxis, samples, [whole], whole, MAP_SIDE)
  const wholes = [0, 1, 2, 3, 4, 5].map((k) =>
    sumOf(
      batches.flatMap((batch) => batch.samples),
      ({ light, direction }) => luminanceOf(light) * Math.max(0, (k < 3 ? 1 : -1) * direction[k % 3]),
    ),
  )

  const gridSums = new RenderTarget(gl)
  const groundSums = new RenderTarget(gl)
  try {
    for (const batch of batches) {
      yield* atlas.draw(casters, batch.tiles, MAP_SIDE)
      const uniforms = batchUniforms(batch, worldFromPlace, whole)
      yield* atlas.accumulate(gridSums, gridSpec, 'gatherWorld', { uniforms }, { uniforms: inGrid })
      if (onGround && batch.samples.some(({ direction }) => direction[up] > 0))
        yield* atlas.accumulate(
          groundSums,
          groundSpec,
          'gatherWorld',
          { uniforms },
          { defines: ['IS_GROUND'], uniforms: onGround },
        )
    }
    yield waitForGpu(gl)
    gridSums.bind(gridSpec)
    const sums = [0, 1].map((attachment) => {
      const values = new Float32Array(4 * gridSpec.width * gridSpec.height)
      gl.readBuffer(gl.COLOR_ATTACHMENT0 + attachment)
      gl.readPixels(0, 0, gridSpec.width, gridSpec.height, gl.RGBA, gl.FLOAT, values)
      return values
    })
    const [src, means] = computeCellVisibility(grid, perRow, sums, wholes)
    const texture = createTexture(gl, {
      ...{ target: gl.TEXTURE_3D, src, width, height, depth: 2 * depth, internalFormat: gl.RGB16F, type: gl.FLOAT },
      ...{ minMag: gl.LINEAR, wrap: gl.CLAMP_TO_EDGE, auto: false },
    })
    const shadow = new RenderTarget(gl)
    if (square) {
      shadow.bind({ ...groundSpec, color: gl.RGBA8 })
      useProgram(device, 'ground', {
        uniforms: { u_blockedLight: groundSums.textures.color, u_totalLight: wholes[up] || 1, u_ndcDepth: 0.5 },
      })
      drawFullScreen(device)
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
