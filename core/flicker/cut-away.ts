// Cuts out of some faces whatever other faces cover, as a modeller's knife would.
//
// Each triangle is worked on in its own plane. The covering triangles are clipped to it, which gives convex holes. A
// hole is subtracted from a convex piece by slicing off what lies outside each of its edges in turn, so every piece
// stays convex. The pieces that are left become fans of triangles.
import { gather } from '../basics/growable'
import { boxAround } from '../math/box'
import { basisDeterminant } from '../math/mat4'
import { tripleAt, type Vec3 } from '../math/vec3'
import { TriangleClipper } from '../overlaps/triangle-clipper'
import type { Part } from '../scene/parts'
import { elementCount, vertexAtCorner, type Primitive } from '../scene/scene'
import { withAddedVertices, type NewVertex } from '../scene/vertices'
import { BoxQuery } from '../spatial/box-query'
import { readTriangle, triangleBvh } from '../spatial/surfaces'
import type { PartFaces } from './place'

/** A convex polygon in the frame of a `TriangleClipper`. Its shape is in x and y, and z is a height. */
type Polygon = Vec3[]

/** A piece with more holes than this is halved first, so that each hole meets only the pieces near it. */
const MAX_HOLES_PER_PIECE = 8
const MAX_HALVINGS = 18
/** A piece or a hole is dropped if it has no more than this share of the area of the triangle being cut. */
const MIN_AREA_SHARE = 1e-9

/** The triangles of one part that cut holes. */
export interface Cover {
  part: Part
  /** These triangles cut wherever they are in reach. With null, all of them cut, but only where they are in front. */
  triangles: ReadonlySet<number> | null
}

/** A polygon's area by the shoelace formula. It is negative if the corners run clockwise. */
function signedArea(polygon: Polygon): number {
  let twiceArea = 0
  for (const [i, [x, y]] of polygon.entries()) {
    const [nextX, nextY] = polygon[(i + 1) % polygon.length]
    twiceArea = twiceArea + x * nextY - y * nextX
  }
  return twiceArea / 2
}

/** Returns the part of a polygon where a linear function of its points is positive. */
function clipPolygon(polygon: Polygon, valueAt: (point: Vec3) => number): Polygon {
  const clipped: Polygon = []
  for (const [i, to] of polygon.entries()) {
    const from = polygon.at(i - 1) ?? to
    const fromValue = valueAt(from)
    const toValue = valueAt(to)
    if (fromValue * toValue < 0) {
      const crossing = (k: number): number => from[k] + ((to[k] - from[k]) * fromValue) / (fromValue - toValue)
      clipped.push([crossing(0), crossing(1), crossing(2)])
    }
    if (toValue >= 0) clipped.push(to)
  }
  return clipped
}

/** Returns the convex pieces that are left of `piece` without `hole`. Both must run counter-clockwise. */
function subtractHole(piece: Polygon, hole: Polygon, minArea: number): Polygon[] {
  const outside: Polygon[] = []
  let inside = piece
  for (const [i, to] of hole.entries()) {
    const from = hole.at(i - 1) ?? to
    // An edge that is too short has no reliable direction.
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) ** 2 < minArea) continue
    const inward = ([x, y]: Vec3): number => (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])
    outside.push(clipPolygon(inside, (point) => -inward(point)))
    inside = clipPolygon(inside, inward)
    // The hole misses the piece, which can then stay whole.
    if (signedArea(inside) <= minArea) return [piece]
  }
  return outside.filter((polygon) => signedArea(polygon) > minArea)
}

function subtractHoles(piece: Polygon, holes: readonly Polygon[], minArea: number, halvings = 0): Polygon[] {
  const { min, max } = boxAround(piece)
  const isClearAlong = (hole: Polygon, axis: number): boolean =>
    hole.every((point) => point[axis] <= min[axis]) || hole.every((point) => point[axis] >= max[axis])
  const nearHoles = holes.filter((hole) => !isClearAlong(hole, 0) && !isClearAlong(hole, 1))
  if (nearHoles.length <= MAX_HOLES_PER_PIECE || halvings === MAX_HALVINGS) {
    let pieces = [piece]
    for (const hole of nearHoles) pieces = pieces.flatMap((polygon) => subtractHole(polygon, hole, minArea))
    return pieces
  }
  const longerAxis = max[1] - min[1] > max[0] - min[0] ? 1 : 0
  const middle = (min[longerAxis] + max[longerAxis]) / 2
  const halves = [1, -1].map((sign) => clipPolygon(piece, (point) => sign * (point[longerAxis] - middle)))
  return halves.flatMap((half) => subtractHoles(half, nearHoles, minArea, halvings + 1))
}

/**
 * Returns the triangles that are left of one triangle, as the barycentric weights of their corners, three by three.
 * `side` is 1 if it is seen from its front, and −1 if from its back. Null if it has no area, and is to stay as it is.
 */
function cutTriangle(
  part: Part,
  triangle: number,
  side: number,
  covers: readonly Cover[],
  reach: number,
): Vec3[] | null {
  const clipper = new TriangleClipper()
  const { query } = clipper
  const corners = new Float64Array(9)
  // This query only supplies the matrix to world space, in the form that `readTriangle` takes.
  const worldFrame = new BoxQuery()
  worldFrame.setItemTransform(part.worldFromPositions)
  readTriangle(part.primitive, triangle, worldFrame.frameFromItems, corners)
  if (!clipper.setBase(corners, reach)) return null
  query.setItemTransform(part.worldFromPositions)
  readTriangle(part.primitive, triangle, query.frameFromItems, corners)
  const whole = [0, 1, 2].map((corner) => tripleAt(corners, corner))
  const minArea = MIN_AREA_SHARE * signedArea(whole)
  // Find which way along the clipper's z the eye lies. That z follows the winding, which a mirror reverses.
  const eyeSign = side * (basisDeterminant(part.worldFromPositions) < 0 ? -1 : 1)
  const heightInFront = ([, , z]: Vec3): number => z * eyeSign - 1e-6 * reach

  const holes: Polygon[] = []
  for (const cover of covers) {
    const bvh = triangleBvh(cover.part.primitive)
    query.setItemTransform(cover.part.worldFromPositions)
    query.search(bvh)
    for (const other of gather(bvh.order, 1, query.foundSlots.view())) {
      const isItself = cover.part === part && other === triangle
      if (isItself || (cover.triangles && !cover.triangles.has(other))) continue
      readTriangle(cover.part.primitive, other, query.frameFromItems, corners)
      if (!clipper.clip(corners)) continue
      const shared = clipper.polygonCorners()
      const hole = cover.triangles ? shared : clipPolygon(shared, heightInFront)
      if (signedArea(hole) < 0) hole.reverse()
      if (signedArea(hole) > minArea) holes.push(hole)
    }
  }

  const weightsOf = (point: Vec3): Vec3 => {
    const weight = (corner: number): number => signedArea(whole.with(corner, point)) / signedArea(whole)
    return [weight(0), weight(1), weight(2)]
  }
  const toFan = (piece: Polygon): Vec3[] => piece.slice(2).flatMap((last, i) => [piece[0], piece[i + 1], last])
  return subtractHoles(whole, holes, minArea).flatMap(toFan).map(weightsOf)
}

/**
 * Returns a part's primitive without the areas of `faces` that have a cover within `reach`, in world units. What is
 * left of a triangle takes its place in the order of drawing.
 */
export function cutAway(part: Part, faces: readonly PartFaces[], covers: readonly Cover[], reach: number): Primitive {
  const { primitive } = part
  const sideByTriangle = new Map<number, number>()
  for (const { side, triangles } of faces) {
    for (const triangle of triangles) sideByTriangle.set(triangle, side)
  }
  const vertexCount = primitive.positions.length / 3
  const triangleCount = elementCount(primitive)
  const added: NewVertex[] = []
  const indices: number[] = []
  for (let triangle = 0; triangle < triangleCount; triangle++) {
    const side = sideByTriangle.get(triangle)
    const newCorners = side ? cutTriangle(part, triangle, side, covers, reach) : null
    if (!newCorners) {
      for (let k = 0; k < 3; k++) indices.push(vertexAtCorner(primitive, 3 * triangle + k))
      continue
    }
    for (const shares of newCorners) {
      indices.push(vertexCount + added.length)
      added.push({ triangle, shares })
    }
  }
  return withAddedVertices(primitive, Uint32Array.from(indices), added)
}
