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
  /** Null where clip w is 0. */
  ndc: Vec3 | null
  window: Vec3 | null
  /** Each plane that it lies outside of, with the test that it fails. */
  clippedBy: { plane: ClipPlane; test: string }[]
}

function failedTest(plane: ClipPlane, { camera, conventions }: Pipeline): string {
  const { range, reversed } = camera.mapping
  if (plane === 'left' || plane === 'right') return plane === 'left' ? 'x < −w' : 'x > w'
  if (plane === 'bottom' || plane === 'top')
    return (plane === 'top') === (conventions.clipY === 'up') ? 'y > w' : 'y < −w'
  return (plane === 'far') !== reversed ? 'z > w' : range === 'gl' ? 'z < −w' : 'z < 0'
}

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

/** A normal in world space, done right and done wrong. */
export interface NormalTrace {
  /** Through the inverse transpose. */
  correct: Vec3
  /** Through the model matrix, as if it were a direction. */
  wrong: Vec3
  degreesApart: number
}

export function traceNormal({ worldFromObject }: Pipeline, normal: Vec3): NormalTrace {
  const columns = normalMatrix(worldFromObject)
  const right = normalize(normal.reduce<Vec3>((sum, share, k) => addScaled(sum, tripleAt(columns, k), share), ZERO))
  const wrong = normalize(transformDirection(worldFromObject, normal))
  return { correct: right, wrong, degreesApart: toDegrees(Math.atan2(length(cross(right, wrong)), dot(right, wrong))) }
}

/** The world position that a shader would rebuild from the pixel and the stored depth. */
export interface Unprojection {
  pixel: readonly [number, number]
  stored: number
  world: Vec3
  /** What the depth buffer's rounding adds, along the ray. */
  depthError: number
  /** With the move to the pixel's centre too. */
  totalError: number
}

/** Null unless the trace is of a point that is drawn, and can be told from infinity. */
export function unprojectTrace(pipeline: Pipeline, { object, world, window, clippedBy }: Trace): Unprojection | null {
  const ndcFromWindow = invertAffine(pipeline.windowFromNdc)
  const worldFromView = invertAffine(pipeline.viewFromWorld)
  const viewFromClip = inverseOf(pipeline, 'projection')
  if (object[3] === 0 || !window || clippedBy.length > 0 || !ndcFromWindow || !worldFromView || !viewFromClip)
    return null
  const { mapping } = pipeline.camera
  const { stored } = quantise(mapping, window[2])
  const depth = stored / (2 ** (INTEGER_BITS[mapping.format] ?? 1) - 1)
  const rebuild = (x: number, y: number): Vec3 => {
    const [a, b, c, w] = transform(fromRows(viewFromClip), [...transformPoint(ndcFromWindow, [x, y, depth]), 1])
    return transformPoint(worldFromView, [a / w, b / w, c / w])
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
