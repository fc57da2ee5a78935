// An outline hull is a copy of a mesh, a little larger and turned inside out on purpose, with a material of its own.
import { sumOf } from '../basics/collections'
import { diagonal, EMPTY_BOX, transformBox, union, type Box } from '../math/box'
import type { Mat4 } from '../math/mat4'
import { add, subtract } from '../math/vec3'
import { levelsOf } from '../scene/levels'
import { worldMatrices } from '../scene/parts'
import type { Mesh, Primitive, SceneNode } from '../scene/scene'

/** As a share of its diagonal: how far an outline stands off its mesh, at most. */
const THICKEST = 0.08
/** The boxes of what it holds have this share of its own box's area, at least. */
const MIN_FILLED = 0.25
const SLACK = 1e-4

/** Whether a shell of a primitive, whose box is given in object space, is an outline. */
export type OutlineTest = (primitive: Primitive, shell: Box) => boolean

interface Placed {
  node: number
  primitive: Primitive
  worldFromObject: Mat4
  box: Box
}

function placedIn(nodes: readonly SceneNode[], meshes: readonly Mesh[]): Placed[] {
  const worldFromNode = worldMatrices(nodes)
  return nodes.flatMap(({ mesh }, node) =>
    (mesh === null ? [] : meshes[mesh].primitives).map((primitive) => {
      const { bounds, origin } = primitive
      const own = { min: add(bounds.min, origin), max: add(bounds.max, origin) }
      return { node, primitive, worldFromObject: worldFromNode[node], box: transformBox(worldFromNode[node], own) }
    }),
  )
}

function areaOf({ min, max }: Box): number {
  const [x, y, z] = subtract(max, min)
  return 2 * (x * y + y * z + z * x)
}

const grows = (inner: Box, outer: Box, by: number): boolean =>
  outer.min.every((low, k) => inner.min[k] >= low - by && inner.max[k] <= outer.max[k] + by)

export function createOutlineTest(nodes: readonly SceneNode[], meshes: readonly Mesh[]): OutlineTest {
  let placed: Placed[] | undefined
  let firstUse: Map<Primitive, Placed> | undefined
  return (primitive, shell) => {
    placed ??= placedIn(nodes, meshes)
    firstUse ??= new Map(placed.toReversed().map((each) => [each.primitive, each]))
    const { hulls, spans } = levelsOf(nodes)
    const own = firstUse.get(primitive)
    if (!own || hulls[own.node]) return false
    const isDrawnWithIt = ({ node }: Placed): boolean => !hulls[node] && spans[node]?.[0] === spans[own.node]?.[0]
    const others = placed.filter(
      (each) =>
        grows(each.box, own.box, SLACK * diagonal(own.box)) &&
        each.primitive.material !== primitive.material &&
        isDrawnWithIt(each),
    )
    return [transformBox(own.worldFromObject, shell), own.box].some((hull) => {
      const within = others.filter(({ box }) => grows(box, hull, SLACK * diagonal(hull)))
      const isFilled = sumOf(within, ({ box }) => areaOf(box)) >= MIN_FILLED * areaOf(hull)
      return (
        isFilled &&
        grows(
          hull,
          within.reduce((all, { box }) => union(all, box), EMPTY_BOX),
          THICKEST * diagonal(hull),
        )
      )
    })
  }
}
