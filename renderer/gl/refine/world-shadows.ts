// Bakes the shadows that do not depend on the camera: on the ground, and in a coarse grid through the model. Each cell
// of the grid is an ambient cube: the share of the light that reaches a surface facing +X, +Y, +Z, −X, −Y or −Z there.
import { createTexture } from 'twgl.js'
import { sumOf } from '@core/basics/collections'
import { createLightGrid, type LightGrid } from '@core/light/light-grid'
import { luminanceOf, type LightSample } from '@core/light/light-samples'
import { sphereAroundBox } from '@core/light/shadow-views'
import { fromRows, IDENTITY, invertAffine, multiply, scaling, translation, type Mat4 } from '@core/math/mat4'
import { drawFullScreen, FULL_SCREEN_DEPTH, type Device } from '../device'
import { waitForGpu, type GpuTask } from '../frames/gpu-task'
import { useProgram } from '../passes/frame-context'
import { groundSquareUnder, upAxisIndex, type GroundShadowMap, type GroundSquare } from '../passes/ground-shadow'
import { RenderTarget, type RenderTargetSpec } from '../render-target'
import { batchUniforms, createSampleBatches, type BakeJob } from './sample-batches'
import type { ShadowAtlas } from './shadow-atlas'

export interface WorldShadows {
  grid: LightGrid
  /** The grid's shares, as `u_lightGrid` in visibility.glsl holds them. */
  texture: WebGLTexture
  /** Each cell's share of the light, averaged over its six faces. */
  meanShares: Float32Array
  ground: GroundShadowMap | null
  dispose(): void
}

/** The sides of a shadow map and of the ground's shadow, in texels. */
const MAP_SIDE = 384
const GROUND_SIDE = 320
const CUBE_FACES = [0, 1, 2, 3, 4, 5]
/** Added to both sides of a share, so that a face which no light could reach counts as fully lit. */
const EPSILON = 1e-4

/** Takes the ground shadow's texel coordinates to the world, at a level along the up axis. */
function worldFromGroundTexel({ upAxis, centre, side }: GroundSquare, level: number): Mat4 {
  const rows = [0, 1, 2].map((axis) => {
    if (axis === upAxis) return [0, 0, 0, level]
    const texelAxis = (axis - upAxis + 2) % 3
    return [0, 0, 0, centre[axis] - side / 2].with(texelAxis, side / GROUND_SIDE)
  })
  return fromRows([...rows, [0, 0, 0, 1]])
}

/** The luminance on each face of an ambient cube that nothing shades. */
function unshadowedLight(samples: readonly LightSample[]): number[] {
  return CUBE_FACES.map((face) => {
    const sign = face < 3 ? 1 : -1
    return sumOf(samples, ({ light, direction }) => luminanceOf(light) * Math.max(0, sign * direction[face % 3]))
  })
}

/** Reads back the sums for the positive faces, and those for the negative faces. */
function readSums({ gl }: Device, target: RenderTarget, spec: RenderTargetSpec): Float32Array[] {
  target.bind(spec)
  return [0, 1].map((attachment) => {
    const values = new Float32Array(4 * spec.width * spec.height)
    gl.readBuffer(gl.COLOR_ATTACHMENT0 + attachment)
    gl.readPixels(0, 0, spec.width, spec.height, gl.RGBA, gl.FLOAT, values)
    return values
  })
}

/**
 * Divides the sums by the unshadowed light. The sums are RGBA, with the grid's slices side by side. The shares are the
 * RGB texels of a 3D texture: all the cells' positive faces, and then all their negative faces.
 */
function computeCellVisibility(
  { cells: [width, height, depth] }: LightGrid,
  slicesPerRow: number,
  sums: Float32Array[],
  unshadowed: number[],
): { shares: Float32Array; meanShares: Float32Array } {
  const cellCount = width * height * depth
  const shares = new Float32Array(6 * cellCount)
  const meanShares = new Float32Array(cellCount)
  for (let cell = 0; cell < cellCount; cell++) {
    const slice = Math.floor(cell / (width * height))
    const row = Math.floor(slice / slicesPerRow) * height + (Math.floor(cell / width) % height)
    const column = (slice % slicesPerRow) * width + (cell % width)
    const texel = row * slicesPerRow * width + column
    for (let face = 0; face < 6; face++) {
      const half = face < 3 ? 0 : 1
      const axis = face % 3
      const share = Math.min(1, (sums[half][4 * texel + axis] + EPSILON) / (unshadowed[face] + EPSILON))
      shares[3 * (half * cellCount + cell) + axis] = share
      meanShares[cell] += share / 6
    }
  }
  return { shares, meanShares }
}

function createGridTexture({ gl }: Device, { cells }: LightGrid, shares: Float32Array): WebGLTexture {
  return createTexture(gl, {
    target: gl.TEXTURE_3D,
    src: shares,
    width: cells[0],
    height: cells[1],
    depth: 2 * cells[2],
    internalFormat: gl.RGB16F,
    type: gl.FLOAT,
    minMag: gl.LINEAR,
    wrap: gl.CLAMP_TO_EDGE,
    auto: false,
  })
}

/** Turns the sums of the light that is blocked on the ground into its shadow, in `target`. */
function drawGroundShadow(device: Device, target: RenderTarget, sums: RenderTarget, totalLight: number): void {
  target.bind({ width: GROUND_SIDE, height: GROUND_SIDE, color: device.gl.RGBA8, filter: 'linear' })
  const uniforms = { u_blockedLight: sums.textures.color, u_totalLight: totalLight || 1, u_ndcDepth: FULL_SCREEN_DEPTH }
  useProgram(device, 'ground', { uniforms })
  drawFullScreen(device)
}

/** Bakes the grid and the ground's shadow. The caller disposes of the result. */
export function* bakeWorldShadows(device: Device, atlas: ShadowAtlas, job: BakeJob): GpuTask<WorldShadows> {
  const { gl } = device
  const { bounds, casters } = job
  const modelSphere = sphereAroundBox(bounds)
  const { centre, radius } = modelSphere
  const worldFromReceiver = multiply(translation(centre), scaling([radius, radius, radius]))
  const receiverFromWorld = invertAffine(worldFromReceiver) ?? IDENTITY

  const grid = createLightGrid(bounds)
  const [width, height, depth] = grid.cells
  const slicesPerRow = Math.ceil(Math.sqrt(depth))
  const gridSize = { width: width * slicesPerRow, height: height * Math.ceil(depth / slicesPerRow) }
  const gridSpec = { ...gridSize, color: gl.RGBA16F, extraColors: [gl.RGBA16F] }
  const gridUniforms = {
    u_receiverFromCell: multiply(receiverFromWorld, invertAffine(grid.gridFromWorld) ?? IDENTITY),
    u_sliceLayout: [width, height, slicesPerRow],
  }

  const up = upAxisIndex(job.upAxis)
  const square = groundSquareUnder(bounds, job.upAxis)
  // The ground is sampled one and a half shadow map texels below the model, so that faces which rest on it shade it.
  const groundLevel = bounds.min[up] - (3 * radius) / MAP_SIDE
  const groundSpec = { width: GROUND_SIDE, height: GROUND_SIDE, color: gl.RGBA16F, filter: 'linear' } as const
  const groundInputs = square && {
    defines: ['IS_GROUND'],
    uniforms: {
      u_receiverFromCell: multiply(receiverFromWorld, worldFromGroundTexel(square, groundLevel)),
      u_sliceLayout: [GROUND_SIDE, GROUND_SIDE, 1],
      u_up: [0, 0, 0].with(up, 1),
    },
  }

  const batches = createSampleBatches(job, [modelSphere], modelSphere, MAP_SIDE)
  const unshadowed = unshadowedLight(batches.flatMap((batch) => batch.samples))
  const gridSums = new RenderTarget(gl)
  const groundSums = new RenderTarget(gl)
  try {
    for (const batch of batches) {
      yield* atlas.draw(casters, batch.tiles, MAP_SIDE)
      const uniforms = batchUniforms(batch, worldFromReceiver, modelSphere)
      yield* atlas.accumulate(gridSums, gridSpec, 'gatherWorld', { uniforms }, { uniforms: gridUniforms })
      if (groundInputs && batch.samples.some(({ direction }) => direction[up] > 0)) {
        yield* atlas.accumulate(groundSums, groundSpec, 'gatherWorld', { uniforms }, groundInputs)
      }
    }
    yield waitForGpu(gl)

    const sums = readSums(device, gridSums, gridSpec)
    const { shares, meanShares } = computeCellVisibility(grid, slicesPerRow, sums, unshadowed)
    const texture = createGridTexture(device, grid, shares)
    const groundShadow = new RenderTarget(gl)
    if (square) drawGroundShadow(device, groundShadow, groundSums, unshadowed[up])
    return {
      grid,
      texture,
      meanShares,
      ground: square && { ...square, texture: groundShadow.textures.color },
      dispose() {
        gl.deleteTexture(texture)
        groundShadow.dispose()
      },
    }
  } finally {
    gridSums.dispose()
    groundSums.dispose()
  }
}
