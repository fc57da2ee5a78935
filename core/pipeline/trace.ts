// Follows a point or a normal through each space of the pipeline, and back from the depth buffer.
import { planesOutside, type ClipPlane } from '../camera/camera'
import { quantise } from '../depth/precision'
import { INTEGER_BITS } from '../depth/setup'
import {
  fromRows,
  invertAffine,
  normalMatrix,
  transform,
  transformDirection,
  transformPoint,
  type Vec4,
} from '../math/mat4'
import { toDegrees } from '../math/scalar'
import { addScaled, cross, distance, dot, length, normalize, tripleAt, ZERO, type Vec3 } from '../math/vec3'
import { inverseOf, type Pipeline } from './pipeline'

/** A point (w = 1) or a direction (w = 0) in each space. */
export interface Trace {
  object: Vec4
  world: Vec4
  view: Vec4
  clip: Vec4
  /** The position after the division by w, or null if clip w is 0. */
  ndc: Vec3 | null
  /** The position in pixels from the top left, and the window depth. */
  window: Vec3 | null
  /** Each clip plane that the point lies outside of, with the inequality that puts it there. */
  clippedBy: { plane: ClipPlane; test: string }[]
}

/** Returns the inequality that holds for a clip-space position outside a plane. */
function failedTest(plane: ClipPlane, { camera, conventions }: Pipeline): string {
  const { range, reversed } = camera.mapping
  if (plane === 'left') return 'x < −w'
  if (plane === 'right') return 'x > w'
  if (plane === 'bottom' || plane === 'top') {
    const positivePlane = conventions.clipY === 'up' ? 'top' : 'bottom'
    return plane === positivePlane ? 'y > w' : 'y < −w'
  }
  if (plane === (reversed ? 'near' : 'far')) return 'z > w'
  return range === 'gl' ? 'z < −w' : 'z < 0'
}

/** Transforms a point or a direction from object space through every stage of the pipeline. */
export function trace(pipeline: Pipeline, object: Vec4): Trace {
  const world = transform(pipeline.worldFromObject, object)
  const view = transform(pipeline.viewFromWorld, world)
  const clip = transform(pipeline.clipFromView, view)
  const [x, y, z, w] = clip
  const ndc: Vec3 | null = w === 0 ? null : [x / w, y / w, z / w]
  const outside = planesOutside([x, pipeline.conventions.clipY === 'up' ? y : -y, z, w], pipeline.camera.mapping)
  return {
    object,
    world,
    view,
    clip,
    ndc,
    window: ndc && transformPoint(pipeline.windowFromNdc, ndc),
    clippedBy: outside.map((plane) => ({ plane, test: failedTest(plane, pipeline) })),
  }
}

/** A unit normal in world space, transformed in the correct way and in the common wrong way. */
export interface NormalTrace {
  /** The normal after the inverse transpose of the model matrix. */
  correct: Vec3
  /** The normal after the model matrix itself, as if it were a direction. */
  wrong: Vec3
  degreesApart: number
}

/** Transforms an object-space normal to world space in both ways. */
export function traceNormal({ worldFromObject }: Pipeline, normal: Vec3): NormalTrace {
  const columns = normalMatrix(worldFromObject)
  const correct = normalize(
    normal.reduce<Vec3>((sum, component, k) => addScaled(sum, tripleAt(columns, k), component), ZERO),
  )
  const wrong = normalize(transformDirection(worldFromObject, normal))
  return { correct, wrong, degreesApart: toDegrees(Math.atan2(length(cross(correct, wrong)), dot(correct, wrong))) }
}

/** The world position that a shader would rebuild from the pixel and the stored depth. */
export interface Unprojection {
  pixel: readonly [number, number]
  /** The depth buffer's value: an integer code, or the float for D32F. */
  stored: number
  world: Vec3
  /** The error along the ray that the depth buffer's rounding causes, in the model's units. */
  depthError: number
  /** The error from that rounding and from the move to the pixel's centre together. */
  totalError: number
}

/**
 * Rebuilds a traced point from its pixel and stored depth. Returns null for a direction, for a clipped point, and for
 * one whose depth cannot be told from infinity.
 */
export function unprojectTrace(pipeline: Pipeline, { object, world, window, clippedBy }: Trace): Unprojection | null {
  const ndcFromWindow = invertAffine(pipeline.windowFromNdc)
  const worldFromView = invertAffine(pipeline.viewFromWorld)
  const viewFromClip = inverseOf(pipeline, 'projection')
  if (object[3] === 0 || !window || clippedBy.length > 0 || !ndcFromWindow || !worldFromView || !viewFromClip) {
    return null
  }
  const { mapping } = pipeline.camera
  const { stored } = quantise(mapping, window[2])
  const bits = INTEGER_BITS[mapping.format]
  const depth = bits ? stored / (2 ** bits - 1) : stored
  const rebuild = (x: number, y: number): Vec3 => {
    const ndc = transformPoint(ndcFromWindow, [x, y, depth])
    const [viewX, viewY, viewZ, w] = transform(fromRows(viewFromClip), [...ndc, 1])
    return transformPoint(worldFromView, [viewX / w, viewY / w, viewZ / w])
  }
  const pixel = [Math.floor(window[0]), Math.floor(window[1])] as const
  const exact = tripleAt(world, 0)
  const rebuilt = rebuild(pixel[0] + 0.5, pixel[1] + 0.5)
  if (!rebuilt.every(Number.isFinite)) return null
  return {
    pixel,
    stored,
    world: rebuilt,
    depthError: distance(rebuild(window[0], window[1]), exact),
    totalError: distance(rebuilt, exact),
  }
}
