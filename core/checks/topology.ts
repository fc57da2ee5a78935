// How a surface's triangles join: its edges, and the shells that they make.
import { EMPTY_BOX, union, type Box } from '../math/box'
import { add, tripleAt } from '../math/vec3'
import type { Primitive } from '../scene/scene'
import type { CheckId } from './catalogue'
import { IGNORED, SLIVER, SOUND, TWO_SIDED, WeldedFaces } from './faces'
import { Flaws } from './flaws'
import type { OutlineTest } from './outlines'
import { UnionFind } from './union-find'

export interface Topology {
  flaws: Flaws
  /** In object space. Null unless the surface is closed and its faces agree. */
  volume: number | null
}

/** A corner also stands for the edge from it to the next. */
const next = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1)
const triangleOf = (corner: number): number => Math.floor(corner / 3)

/** Calls `visit` for each edge with two corners on it, the number of faces with area there, and whether a sliver is. */
function forEachEdge(
  { places, states, placeCount }: WeldedFaces,
  visit: (first: number, second: number, faces: number, hasSliver: boolean) => void,
): void {
  // The corners are listed by their edge's lower place. Within one list, the higher place tells the edge.
  const heads = new Int32Array(placeCount).fill(-1)
  const links = new Int32Array(places.length)
  for (let corner = places.length - 1; corner >= 0; corner--) {
    if (states[triangleOf(corner)] === IGNORED) continue
    const low = Math.min(places[corner], places[next(corner)])
    links[corner] = heads[low]
    heads[low] = corner
  }
  const [firsts, seconds, counts, slivers] = [0, 1, 2, 3].map(() => new Int32Array(placeCount))
  for (let low = 0; low < placeCount; low++) {
    for (let corner = heads[low]; corner >= 0; corner = links[corner]) {
      const high = Math.max(places[corner], places[next(corner)])
      if (states[triangleOf(corner)] === SLIVER) slivers[high] = 1
      else (counts[high]++ === 0 ? firsts : seconds)[high] = corner
    }
    for (let corner = heads[low]; corner >= 0; corner = links[corner]) {
      const high = Math.max(places[corner], places[next(corner)])
      if (counts[high] > 0) visit(firsts[high], seconds[high], counts[high], slivers[high] === 1)
      counts[high] = slivers[high] = 0
    }
  }
}

interface Shell {
  triangles: number
  turned: number
  /** With every face turned to agree with the root. */
  volume: number
  isOpen: boolean
  box: Box
  /** Of its last triangle. It is set with the box. */
  primitive?: Primitive
}

const holds = (outer: Box, inner: Box): boolean =>
  outer.min.every((low, k) => low <= inner.min[k] && inner.max[k] <= outer.max[k])

/** `joined` has the number of each triangle's edges that it shares with just one other. */
function shellsOf(faces: WeldedFaces, groups: UnionFind, joined: Uint8Array): Map<number, Shell> {
  const shells = new Map<number, Shell>()
  for (let triangle = 0; triangle < faces.count; triangle++) {
    if (faces.states[triangle] > TWO_SIDED) continue
    const root = groups.rootOf(triangle)
    let shell = shells.get(root)
    if (!shell) shells.set(root, (shell = { triangles: 0, turned: 0, volume: 0, isOpen: false, box: EMPTY_BOX }))
    const isTurned = groups.isFlipped(triangle)
    shell.triangles++
    shell.turned += +isTurned
    shell.volume += isTurned ? -faces.volumes[triangle] : faces.volumes[triangle]
    shell.isOpen ||= joined[triangle] < 3 || faces.states[triangle] === TWO_SIDED
  }
  return shells
}

/** A closed shell that faces inward is a fault, unless it is a hollow in another. */
function insideOut(faces: WeldedFaces, groups: UnionFind, shells: Map<number, Shell>): Set<Shell> {
  const solids = [...shells.values()].filter(({ isOpen, turned }) => !isOpen && turned === 0)
  const inward = solids.filter(({ volume }) => volume < 0)
  const outward = [...shells.values()].filter(({ isOpen, volume, turned }) => !isOpen && (volume > 0 || turned > 0))
  if (inward.length === 0) return new Set(inward)
  for (let corner = 0; corner < faces.places.length; corner++) {
    const shell = shells.get(groups.rootOf(triangleOf(corner)))
    if (!shell || shell.isOpen) continue
    const { primitive, vertices } = faces.locate(corner)
    const point = add(primitive.origin, tripleAt(primitive.positions, vertices[0]))
    shell.primitive = primitive
    shell.box = union(shell.box, { min: point, max: point })
  }
  return new Set(inward.filter(({ box }) => !outward.some((outer) => holds(outer.box, box))))
}

/** The primitives are triangles in one space. */
export function analyseTopology(primitives: readonly Primitive[], isOutline: OutlineTest): Topology {
  const flaws = new Flaws()
  const faces = new WeldedFaces(primitives, flaws)
  const groups = new UnionFind(faces.count)
  const disagreeing: number[] = []
  function reject(id: CheckId, corner: number): void {
    const { primitive, vertices } = faces.locate(corner, next(corner))
    flaws.of(id).count++
    flaws.mark(id, primitive, 'lines', vertices)
  }

  const joined = new Uint8Array(faces.count)
  forEachEdge(faces, (first, second, count, hasSliver) => {
    const a = triangleOf(first)
    const b = triangleOf(second)
    if (count > 2) reject('non-manifold-edges', first)
    else if (count === 1 && !hasSliver) reject('open-edges', first)
    if (count !== 2) return
    const disagree =
      faces.places[first] === faces.places[second] && faces.states[a] === SOUND && faces.states[b] === SOUND
    if (disagree) disagreeing.push(a)
    groups.join(a, b, disagree)
    joined[a]++
    joined[b]++
  })

  const shells = shellsOf(faces, groups, joined)
  const inward = insideOut(faces, groups, shells)
  const faulty = new Set([...inward].filter(({ primitive, box }) => !primitive || !isOutline(primitive, box)))
  if (faulty.size > 0) flaws.of('inside-out').count = faulty.size
  if (disagreeing.length > 0) flaws.of('inconsistent-winding').count = disagreeing.length
  for (let triangle = 0; triangle < faces.count && faulty.size + disagreeing.length > 0; triangle++) {
    const shell = shells.get(groups.rootOf(triangle))
    if (!shell) continue
    // In a solid the flipped faces are those that point inward, and in a sheet they are the fewer.
    const rootIsFlipped = shell.isOpen ? 2 * shell.turned > shell.triangles : shell.volume < 0
    if (faulty.has(shell)) faces.markTriangle('inside-out', triangle)
    else if (shell.turned > 0 && groups.isFlipped(triangle) !== rootIsFlipped)
      faces.markTriangle('inconsistent-winding', triangle)
  }
  // A strip with a half twist has no flipped faces, only a seam.
  if (flaws.byId.get('inconsistent-winding')?.spots.size === 0)
    for (const triangle of disagreeing) faces.markTriangle('inconsistent-winding', triangle)

  const isClosed = flaws.countOf('open-edges') + disagreeing.length === 0 && shells.size > 0
  const signed = faces.volumes.reduce(
    (sum, volume, triangle) => (faces.states[triangle] === SOUND ? sum + volume : sum),
    0,
  )
  return { flaws, volume: isClosed ? signed - 2 * [...inward].reduce((sum, { volume }) => sum + volume, 0) : null }
}
