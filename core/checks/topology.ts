// Checks how the triangles of a welded surface join.
//
// An edge with one face is open, and one with more than two is non-manifold. Faces that share an edge with just each
// other are joined into shells by union-find, which also tracks which of them are wound against the rest. A closed
// shell with a negative volume faces inward. That is a fault, unless it is a hollow in another shell, or an outline.
import { sumOf } from '../basics/collections'
import { UnionFind } from '../basics/union-find'
import { EMPTY_BOX, union, type Box } from '../math/box'
import { add, tripleAt } from '../math/vec3'
import type { Primitive } from '../scene/scene'
import type { CheckId } from './catalogue'
import { IGNORED, REGULAR, SLIVER, TWO_SIDED, WeldedFaces } from './faces'
import { Flaws } from './flaws'
import { encloses, type OutlineTest } from './outlines'

export interface Topology {
  flaws: Flaws
  /** The enclosed volume, in object space. It is null unless the surface is closed and its faces are wound alike. */
  volume: number | null
}

// A corner also stands for its half-edge: the edge from it to the next corner of its triangle.
const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1)
const triangleOf = (corner: number): number => Math.floor(corner / 3)

/**
 * Calls `visit` for each edge that has a face with an area. It gets the first half-edge there, the last if there are
 * several, the number of such faces, and whether a sliver has the edge too.
 */
function forEachEdge(
  { vertexIds, states, vertexCount }: WeldedFaces,
  visit: (first: number, last: number, faceCount: number, hasSliver: boolean) => void,
): void {
  // Each half-edge goes into a linked list for its lower vertex. Within one list, the higher vertex tells the edge.
  const listHeads = new Int32Array(vertexCount).fill(-1)
  const nextInList = new Int32Array(vertexIds.length)
  for (let corner = vertexIds.length - 1; corner >= 0; corner--) {
    if (states[triangleOf(corner)] === IGNORED) continue
    const low = Math.min(vertexIds[corner], vertexIds[nextCorner(corner)])
    nextInList[corner] = listHeads[low]
    listHeads[low] = corner
  }

  // These describe the edges of the current list, by their higher vertex.
  const firstHalfEdges = new Int32Array(vertexCount)
  const lastHalfEdges = new Int32Array(vertexCount)
  const faceCounts = new Int32Array(vertexCount)
  const hasSliver = new Uint8Array(vertexCount)
  for (let low = 0; low < vertexCount; low++) {
    for (let corner = listHeads[low]; corner >= 0; corner = nextInList[corner]) {
      const high = Math.max(vertexIds[corner], vertexIds[nextCorner(corner)])
      if (states[triangleOf(corner)] === SLIVER) {
        hasSliver[high] = 1
        continue
      }
      if (faceCounts[high] === 0) firstHalfEdges[high] = corner
      else lastHalfEdges[high] = corner
      faceCounts[high]++
    }
    // Clearing an edge once it is visited keeps it from being visited again, and readies the arrays for the next list.
    for (let corner = listHeads[low]; corner >= 0; corner = nextInList[corner]) {
      const high = Math.max(vertexIds[corner], vertexIds[nextCorner(corner)])
      if (faceCounts[high] > 0) {
        visit(firstHalfEdges[high], lastHalfEdges[high], faceCounts[high], hasSliver[high] === 1)
      }
      faceCounts[high] = 0
      hasSliver[high] = 0
    }
  }
}

interface Adjacency {
  /** The triangles, joined across each edge that has exactly two faces. */
  components: UnionFind
  /** For each triangle, how many of its edges have exactly two faces. */
  neighbourCounts: Uint8Array
  /** A triangle at each edge whose two faces are wound against each other. */
  windingConflicts: number[]
}

/** Adds the open and the non-manifold edges to `flaws`, and joins the triangles across the others. */
function checkEdges(faces: WeldedFaces, flaws: Flaws): Adjacency {
  const { vertexIds, states, triangleCount } = faces
  const components = new UnionFind(triangleCount)
  const neighbourCounts = new Uint8Array(triangleCount)
  const windingConflicts: number[] = []
  function addFlaw(id: CheckId, corner: number): void {
    const { primitive, vertices } = faces.locate(corner, nextCorner(corner))
    flaws.add(id, primitive, 'lines', vertices)
  }
  forEachEdge(faces, (first, last, faceCount, hasSliver) => {
    if (faceCount > 2) addFlaw('non-manifold-edges', first)
    if (faceCount === 1 && !hasSliver) addFlaw('open-edges', first)
    if (faceCount !== 2) return
    const a = triangleOf(first)
    const b = triangleOf(last)
    // Two faces that are wound alike run along their edge in opposite directions.
    const areOpposed = vertexIds[first] === vertexIds[last] && states[a] === REGULAR && states[b] === REGULAR
    if (areOpposed) windingConflicts.push(a)
    components.join(a, b, areOpposed)
    neighbourCounts[a]++
    neighbourCounts[b]++
  })
  return { components, neighbourCounts, windingConflicts }
}

/** A connected component of triangles. */
interface Shell {
  triangleCount: number
  /** How many of the triangles are wound against the component's root. */
  flippedCount: number
  /** The signed volume, with every triangle wound like the root. */
  volume: number
  isOpen: boolean
  /** The bounds in object space, and the primitive of the last triangle. Only `measureClosedShells` sets them. */
  box: Box
  primitive?: Primitive
}

/** The shells by the root triangle of each. */
type Shells = Map<number, Shell>

function findShells(faces: WeldedFaces, { components, neighbourCounts }: Adjacency): Shells {
  const shells: Shells = new Map()
  for (let triangle = 0; triangle < faces.triangleCount; triangle++) {
    const state = faces.states[triangle]
    if (state === SLIVER || state === IGNORED) continue
    const root = components.rootOf(triangle)
    let shell = shells.get(root)
    if (!shell) {
      shell = { triangleCount: 0, flippedCount: 0, volume: 0, isOpen: false, box: EMPTY_BOX }
      shells.set(root, shell)
    }
    const isFlipped = components.isFlipped(triangle)
    shell.triangleCount++
    if (isFlipped) shell.flippedCount++
    shell.volume += isFlipped ? -faces.volumes[triangle] : faces.volumes[triangle]
    shell.isOpen ||= neighbourCounts[triangle] < 3 || state === TWO_SIDED
  }
  return shells
}

function measureClosedShells(faces: WeldedFaces, components: UnionFind, shells: Shells): void {
  for (let corner = 0; corner < faces.vertexIds.length; corner++) {
    const shell = shells.get(components.rootOf(triangleOf(corner)))
    if (!shell || shell.isOpen) continue
    const { primitive, vertices } = faces.locate(corner)
    const point = add(primitive.origin, tripleAt(primitive.positions, vertices[0]))
    shell.primitive = primitive
    shell.box = union(shell.box, { min: point, max: point })
  }
}

/** Returns the closed shells whose faces all point inward, but for those that are a hollow within another's box. */
function findInwardShells(faces: WeldedFaces, components: UnionFind, shells: Shells): Shell[] {
  const closed = [...shells.values()].filter(({ isOpen }) => !isOpen)
  const inward = closed.filter(({ volume, flippedCount }) => volume < 0 && flippedCount === 0)
  if (inward.length === 0) return []
  const outward = closed.filter(({ volume, flippedCount }) => volume > 0 || flippedCount > 0)
  measureClosedShells(faces, components, shells)
  return inward.filter(({ box }) => !outward.some((outer) => encloses(outer.box, box)))
}

/** Marks all the triangles of the shells that are inside out, and the flipped triangles of the others. */
function markWrongFaces(faces: WeldedFaces, components: UnionFind, shells: Shells, insideOut: Set<Shell>): void {
  for (let triangle = 0; triangle < faces.triangleCount; triangle++) {
    const shell = shells.get(components.rootOf(triangle))
    if (!shell) continue
    // In a solid the wrong faces are those that point inward, and in a sheet they are the fewer.
    const isRootWrong = shell.isOpen ? 2 * shell.flippedCount > shell.triangleCount : shell.volume < 0
    if (insideOut.has(shell)) {
      faces.markTriangle('inside-out', triangle)
    } else if (shell.flippedCount > 0 && components.isFlipped(triangle) !== isRootWrong) {
      faces.markTriangle('inconsistent-winding', triangle)
    }
  }
}

/** The volume of a closed surface, in which a shell that is inside out still counts as a solid. */
function enclosedVolume({ volumes, states }: WeldedFaces, inwardShells: readonly Shell[]): number {
  const signedVolume = volumes.reduce((sum, volume, triangle) => (states[triangle] === REGULAR ? sum + volume : sum), 0)
  return signedVolume - 2 * sumOf(inwardShells, ({ volume }) => volume)
}

/** Checks some primitives as one surface. They must be made of triangles, and be in one space. */
export function analyseTopology(primitives: readonly Primitive[], isOutline: OutlineTest): Topology {
  const flaws = new Flaws()
  const faces = new WeldedFaces(primitives, flaws)
  const adjacency = checkEdges(faces, flaws)
  const { components, windingConflicts } = adjacency
  const shells = findShells(faces, adjacency)
  const inwardShells = findInwardShells(faces, components, shells)
  const insideOut = new Set(inwardShells.filter(({ primitive, box }) => !primitive || !isOutline(primitive, box)))

  if (insideOut.size > 0) flaws.of('inside-out').count = insideOut.size
  if (windingConflicts.length > 0) flaws.of('inconsistent-winding').count = windingConflicts.length
  if (insideOut.size > 0 || windingConflicts.length > 0) markWrongFaces(faces, components, shells, insideOut)
  // A strip with a half twist has no flipped faces, only a seam, so the faces along that are marked.
  if (flaws.byId.get('inconsistent-winding')?.elementsByPrimitive.size === 0) {
    for (const triangle of windingConflicts) faces.markTriangle('inconsistent-winding', triangle)
  }

  const isClosed = flaws.countOf('open-edges') === 0 && windingConflicts.length === 0 && shells.size > 0
  return { flaws, volume: isClosed ? enclosedVolume(faces, inwardShells) : null }
}
