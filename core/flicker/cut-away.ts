// Cuts out of some faces whatever other faces cover, as a modeller's knife would.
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

/** Convex, in a footprint's frame. */
type Polygon = Vec3[]

/** A piece with more holes than this is halved first, so that each hole meets only the pieces near it. */
const FEW_HOLES = 8
const MAX_HALVINGS = 18
/** As a share of the triangle that it was cut from. */
const CRUMB = 1e-9

export interface Cover {
  part: Part
  /** Null stands for all that are in front. */
  triangles: ReadonlySet<number> | null
}

function areaOf(polygon: Polygon): number {
  const twice = polygon.reduce(
    (sum, [x, y], i) => sum + x * polygon[(i + 1) % polygon.length][1] - y * polygon[(i + 1) % polygon.length][0],
    0,
  )
  return twice / 2
}

/** The part where `side` is positive. */
function clipped(polygon: Polygon, side: (corner: Vec3) => number): Polygon {
  return polygon.flatMap((to, i): Polygon => {
    const from = polygon.at(i - 1) ?? to
    const before = side(from)
    const here = side(to)
    const between = (k: number): number => from[k] + ((to[k] - from[k]) * before) / (before - here)
    return [...(before * here < 0 ? [[between(0), between(1), between(2)] as const] : []), ...(here >= 0 ? [to] : [])]
  })
}

/** `hole` runs counter-clockwise. */
function around(piece: Polygon, hole: Polygon, leastArea: number): Polygon[] {
  const kept: Polygon[] = []
  let rest = piece
  for (const [i, to] of hole.entries()) {
    const from = hole.at(i - 1) ?? to
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) ** 2 < leastArea) continue
    const inward = ([x, y]: Vec3): number => (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])
    kept.push(clipped(rest, (corner) => -inward(corner)))
    rest = clipped(rest, inward)
    if (areaOf(rest) <= leastArea) return [piece]
  }
  return kept.filter((each) => areaOf(each) > leastArea)
}

function aroundAll(piece: Polygon, holes: readonly Polygon[], leastArea: number, halvings = 0): Polygon[] {
  const { min, max } = boxAround(piece)
  const isBeside = (hole: Polygon, k: number): boolean =>
    hole.every((at) => at[k] <= min[k]) || hole.every((at) => at[k] >= max[k])
  const near = holes.filter((hole) => !isBeside(hole, 0) && !isBeside(hole, 1))
  if (near.length <= FEW_HOLES || halvings === MAX_HALVINGS)
    return near.reduce((pieces, hole) => pieces.flatMap((each) => around(each, hole, leastArea)), [piece])
  const k = +(max[1] - min[1] > max[0] - min[0])
  return [1, -1].flatMap((way) =>
    aroundAll(
      clipped(piece, (at) => way * (at[k] - (min[k] + max[k]) / 2)),
      near,
      leastArea,
      halvings + 1,
    ),
  )
}

/** What is left of a triangle, as triangles whose corners are shares of its own three. */
function remainsOf(part: Part, triangle: number, side: number, covers: readonly Cover[], reach: number): Vec3[] | null {
  const footprint = new TriangleClipper()
  const { query: region } = footprint
  const corners = new Float64Array(9)
  const world = new BoxQuery()
  world.setItemTransform(part.worldFromPositions)
  readTriangle(part.primitive, triangle, world.frameFromItems, corners)
  if (!footprint.setBase(corners, reach)) return null
  region.setItemTransform(part.worldFromPositions)
  readTriangle(part.primitive, triangle, region.frameFromItems, corners)
  const whole = [0, 1, 2].map((corner) => tripleAt(corners, corner))
  const leastArea = CRUMB * areaOf(whole)
  const outward = side * (basisDeterminant(part.worldFromPositions) < 0 ? -1 : 1)

  const holes: Polygon[] = []
  for (const cover of covers) {
    const bvh = triangleBvh(cover.part.primitive)
    region.setItemTransform(cover.part.worldFromPositions)
    region.search(bvh)
    for (const other of gather(bvh.order, 1, region.foundSlots.view())) {
      if ((cover.part === part && other === triangle) || cover.triangles?.has(other) === false) continue
      readTriangle(cover.part.primitive, other, region.frameFromItems, corners)
      if (!footprint.clip(corners)) continue
      const shared = Array.from({ length: footprint.cornerCount }, (_, i) => tripleAt(footprint.polygon, i))
      const hole = cover.triangles ? shared : clipped(shared, ([, , z]) => z * outward - 1e-6 * reach)
      if (areaOf(hole) < 0) hole.reverse()
      if (areaOf(hole) > leastArea) holes.push(hole)
    }
  }
  const sharesOf = (point: Vec3): Vec3 => {
    const share = (corner: number): number => areaOf(whole.with(corner, point)) / areaOf(whole)
    return [share(0), share(1), share(2)]
  }
  return aroundAll(whole, holes, leastArea).flatMap((piece) =>
    piece.slice(2).flatMap((last, i) => [piece[0], piece[i + 1], last].map(sharesOf)),
  )
}

/** What is left of a triangle takes its place in the order of drawing. */
export function cutAway(part: Part, faces: readonly PartFaces[], covers: readonly Cover[], reach: number): Primitive {
  const { primitive } = part
  const sides = new Map(faces.flatMap(({ side, triangles }) => Array.from(triangles, (each) => [each, side] as const)))
  const vertexCount = primitive.positions.length / 3
  const added: NewVertex[] = []
  const indices: number[] = []
  for (let triangle = 0, count = elementCount(primitive); triangle < count; triangle++) {
    const side = sides.get(triangle)
    const remains = side && remainsOf(part, triangle, side, covers, reach)
    if (remains) for (const shares of remains) indices.push(vertexCount + added.push({ triangle, shares }) - 1)
    else for (let k = 0; k < 3; k++) indices.push(vertexAtCorner(primitive, 3 * triangle + k))
  }
  return withAddedVertices(primitive, Uint32Array.from(indices), added)
}
