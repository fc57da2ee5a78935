// Generators of random inputs for the property tests, built on fast-check.
import fc from 'fast-check'
import { resolveCamera } from '@core/camera/camera'
import { DEFAULT_VIEW } from '@core/camera/view'
import { compose, multiply } from '@core/math/mat4'
import { pipelineOf } from '@core/pipeline/pipeline'

/** Generates numbers evenly spread over a range, unlike `fc.double`, most of whose values are tiny. */
export const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((n) => low + ((high - low) * n) / 1e6)
/** Generates numbers from 10^low to 10^high, evenly spread over the exponents. */
export const magnitude = (low, high) => between(low, high).map((exponent) => 10 ** exponent)
export const point = (size = 10) => fc.tuple(between(-size, size), between(-size, size), between(-size, size))
/** Generates unit vectors. */
export const direction = point(1)
  .filter((v) => Math.hypot(...v) > 0.1)
  .map((v) => v.map((value) => value / Math.hypot(...v)))
export const quaternion = fc
  .tuple(direction, between(-Math.PI, Math.PI))
  .map(([axis, angle]) => [...axis.map((value) => value * Math.sin(angle / 2)), Math.cos(angle / 2)])
const factor = fc.tuple(magnitude(-1, 1), fc.boolean()).map(([size, flips]) => (flips ? -size : size))
/** Generates three scale factors, each of which may be negative. */
export const scaling = fc.tuple(factor, factor, factor)

const depthSetup = fc.record({
  range: fc.constantFrom('gl', 'd3d'),
  reversed: fc.boolean(),
  format: fc.constantFrom('d16', 'd24', 'd32f'),
})

/** Generates a DepthMapping with a finite far plane. */
export const mapping = fc
  .tuple(depthSetup, fc.constantFrom('perspective', 'ortho'), magnitude(-2, 1), magnitude(0.5, 4))
  .map(([setup, projection, near, ratio]) => ({ ...setup, projection, near, far: near * ratio }))

/** Generates a View with automatic planes, which never looks straight up or down. */
export const view = fc
  .record({
    target: point(),
    from: direction.filter(([, y]) => Math.abs(y) < 0.98),
    distance: magnitude(0, 2),
    projection: fc.constantFrom('perspective', 'ortho'),
    fovYDegrees: between(10, 120),
    height: magnitude(0, 2),
    depth: depthSetup,
  })
  .map(({ target, from, distance, depth, ...lens }) => ({
    pose: { eye: target.map((value, k) => value + from[k] * distance), target, up: [0, 1, 0] },
    upAxis: 'y',
    lens: { ...DEFAULT_VIEW.lens, ...lens },
    depth,
  }))

/** Generates matrices that translate, rotate and scale, and may mirror. */
export const affine = fc.tuple(point(), quaternion, scaling).map(([t, q, s]) => compose(t, q, s))
/** Generates general affine matrices, since a product of two unevenly scaled ones shears. */
export const sheared = fc.tuple(affine, affine).map(([a, b]) => multiply(a, b))

export const conventions = fc.record({
  vectors: fc.constantFrom('column', 'row'),
  memory: fc.constantFrom('column-major', 'row-major'),
  hand: fc.constantFrom('right', 'left'),
  clipY: fc.constantFrom('up', 'down'),
})

const viewport = fc.record({
  x: between(-50, 50),
  y: between(-50, 50),
  width: between(10, 900),
  height: between(10, 900),
  minDepth: between(0, 0.4),
  maxDepth: between(0.6, 1),
})
const lensExtras = fc.record({
  shift: fc.oneof(fc.constant([0, 0]), fc.tuple(between(-1, 1), between(-1, 1))),
  near: between(0.1, 2),
  far: fc.oneof(between(20, 500), fc.constant('inf')),
})

/** Generates a whole Pipeline, with a picture of 800×500. */
export const pipeline = fc
  .tuple(view, lensExtras, sheared, affine, conventions, viewport)
  .map(([baseView, extras, parentFromObject, worldFromParent, notation, viewportRectangle]) => {
    const far = baseView.lens.projection === 'ortho' && extras.far === 'inf' ? 100 : extras.far
    const camera = resolveCamera({ ...baseView, lens: { ...baseView.lens, ...extras, far } }, null, {
      width: 800,
      height: 500,
    })
    return pipelineOf(camera, { parentFromObject, worldFromParent }, notation, viewportRectangle)
  })
