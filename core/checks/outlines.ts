// Recognises toon outlines, so that they are not reported as inside-out solids. Such an "inverted hull" is a copy of a
// mesh, a little larger and turned inside out on purpose, with a material of its own.
//
// The test goes by bounding boxes. A shell is an outline if the primitives of other materials that lie within its box
// fill a fair share of it, and together come close to it on every side.
import { sumOf } from '../basics/collections'
import { diagonal, EMPTY_BOX, transformBox, union, type Box } from '../math/box'
import type { Mat4 } from '../math/mat4'
import { add, subtract } from '../math/vec3'
import { levelsOf } from '../scene/levels'
import { worldMatrices } from '../scene/parts'
import type { Mesh, Primitive, SceneNode } from '../scene/scene'

/** An outline stands off its mesh by at most this share of its diagonal. */
const MAX_THICKNESS_SHARE = 0.08
/** The boxes within an outline have at least this share of the surface area of its own box. */
const MIN_FILLED_SHARE = 0.25
/** One box may stick out of another by this share of that one's diagonal, and still lie within it. */
const TOLERANCE_SHARE = 1e-4

/** Tells whether a shell of a primitive is an outline. The shell's box is in object space. */
export type OutlineTest = (primitive: Primitive, shellBox: Box) => boolean

/** A primitive as one node draws it. */
interface PrimitiveInstance {
  node: number
  primitive: Primitive
  worldFromObject: Mat4
  worldBox: Box
}

function listInstances(nodes: readonly SceneNode[], meshes: readonly Mesh[]): PrimitiveInstance[] {
  const worldFromNode = worldMatrices(nodes)
  return nodes.flatMap(({ mesh }, node) => {
    if (mesh === null) return []
    const worldFromObject = worldFromNode[node]
    return meshes[mesh].primitives.map((primitive) => {
      const { bounds, origin } = primitive
      const objectBox = { min: add(bounds.min, origin), max: add(bounds.max, origin) }
      return { node, primitive, worldFromObject, worldBox: transformBox(worldFromObject, objectBox) }
    })
  })
}

function surfaceArea({ min, max }: Box): number {
  const [x, y, z] = subtract(max, min)
  return 2 * (x * y + y * z + z * x)
}

/** Whether `inner` lies within `outer`, once that is grown by `margin` on every side. */
export const encloses = (outer: Box, inner: Box, margin = 0): boolean =>
  outer.min.every((low, k) => inner.min[k] >= low - margin && inner.max[k] <= outer.max[k] + margin)

const liesWithin = (inner: Box, outer: Box): boolean => encloses(outer, inner, TOLERANCE_SHARE * diagonal(outer))

/** Whether those of some boxes that lie within `outline` fill it as a mesh fills its outline. */
function fitsClosely(outline: Box, boxes: readonly Box[]): boolean {
  const contents = boxes.filter((box) => liesWithin(box, outline))
  const isFilled = sumOf(contents, surfaceArea) >= MIN_FILLED_SHARE * surfaceArea(outline)
  return isFilled && encloses(contents.reduce(union, EMPTY_BOX), outline, MAX_THICKNESS_SHARE * diagonal(outline))
}

/** Makes the outline test for a model. It does no work until it is first used, which in most models is never. */
export function createOutlineTest(nodes: readonly SceneNode[], meshes: readonly Mesh[]): OutlineTest {
  let instances: PrimitiveInstance[] | undefined
  let firstInstances: Map<Primitive, PrimitiveInstance> | undefined
  return (primitive, shellBox) => {
    instances ??= listInstances(nodes, meshes)
    firstInstances ??= new Map(instances.toReversed().map((instance) => [instance.primitive, instance]))
    const { hulls, spans } = levelsOf(nodes)
    const candidate = firstInstances.get(primitive)
    if (!candidate || hulls[candidate.node]) return false
    // Collision hulls, and other levels of detail, are not drawn together with the candidate.
    const isDrawnTogether = (node: number): boolean => !hulls[node] && spans[node]?.[0] === spans[candidate.node]?.[0]
    const innerBoxes = instances
      .filter((other) => other.primitive.material !== primitive.material && isDrawnTogether(other.node))
      .map(({ worldBox }) => worldBox)
      .filter((box) => liesWithin(box, candidate.worldBox))
    // The outline may be this one shell, or the whole primitive with all its shells.
    const worldShellBox = transformBox(candidate.worldFromObject, shellBox)
    return fitsClosely(worldShellBox, innerBoxes) || fitsClosely(candidate.worldBox, innerBoxes)
  }
}
