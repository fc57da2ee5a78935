// Reads a 3MF package: the objects of its build, their components in any model part, and a slicer's settings for them.
import { getOrCreate } from '@core/basics/collections'
import { UserError } from '@core/basics/errors'
import { IDENTITY } from '@core/math/mat4'
import type { Mesh, SceneContent, SceneNode } from '@core/scene/scene'
import { isFound, type ImportContext } from '../context'
import { weldCorners } from '../geometry/corners'
import { createPrimitive } from '../geometry/primitive'
import { checkLimit, MAX_NODES } from '../limits'
import { uriCandidates } from '../references'
import { decodeXml } from '../text/encoding'
import { ThreeMfMaterials } from './materials'
import { parseModel, type ModelObject, type ModelPart, type ObjectReference } from './parse-model'
import {
  NEGATIVE_VOLUME,
  readSlicerProject,
  type SlicerObject,
  type SlicerProject,
  type SlicerVolume,
  type TriangleRange,
} from './slicer'

const METRES_PER_UNIT: Record<string, number> = {
  micron: 1e-6,
  millimeter: 0.001,
  centimeter: 0.01,
  inch: 0.0254,
  foot: 0.3048,
  meter: 1,
}

/** Returns the path of the root model part, as the package's relationships give it, or else the usual path. */
function findRootModelPath({ find }: ImportContext): string {
  const file = find(['/_rels/.rels'])
  const xml = isFound(file) ? decodeXml(file.read()) : ''
  const relationships: string[] = xml.match(/<[^>]*Relationship\s[^>]*>/g) ?? []
  const modelRelationship = relationships.find((tag) => /\/3dmodel["']/.test(tag)) ?? ''
  return /Target\s*=\s*["']([^"']*)/.exec(modelRelationship)?.[1] ?? '/3D/3dmodel.model'
}

/** A mesh that is yet to be built: an object's triangles from `first` to `last` inclusive, in one filament. */
interface MeshRequest {
  part: ModelPart
  object: ModelObject
  first: number
  last: number
  filament: number
  /** The nodes that draw the mesh. */
  nodes: number[]
}

/** A step of the depth-first traversal: following a reference in a part, or leaving an object after its components. */
type TraversalStep =
  | { reference: ObjectReference; part: ModelPart; parent: number | null; parentSettings?: SlicerObject }
  | { leave: ModelObject }

/** Tells whether the ranges follow one another from the first triangle to the last, without a gap or an overlap. */
function coversAllTriangles(ranges: readonly TriangleRange[], triangleCount: number): boolean {
  let nextTriangle = 0
  for (const { first, last } of ranges) {
    if (first !== nextTriangle || !Number.isInteger(last) || last < first) return false
    nextTriangle = last + 1
  }
  return nextTriangle === triangleCount
}

/**
 * Builds a Scene in two steps: `addBuildItems` makes the nodes, and `buildMeshes` then makes each distinct mesh once.
 */
class PackageReader {
  readonly nodes: SceneNode[] = []
  readonly materials: ThreeMfMaterials
  private readonly project: SlicerProject
  private readonly partsByPath = new Map<string, ModelPart>()
  private readonly meshRequests = new Map<ModelObject, MeshRequest[]>()

  constructor(private readonly context: ImportContext) {
    this.project = readSlicerProject(context)
    this.materials = new ThreeMfMaterials(this.project.filamentColors, context)
  }

  loadPart(path: string): ModelPart {
    const file = this.context.find(uriCandidates(path))
    if (!isFound(file)) throw new UserError(`Its model part "${path}" is missing.`)
    const part = getOrCreate(this.partsByPath, file.path, () => parseModel(file.read(), this.context.progress))
    for (const label of part.unsupported) this.context.warn(`3MF ${label} are not shown.`)
    return part
  }

  /**
   * Adds a node for each item and component. It keeps its own stack, as components can nest deeper than the call stack.
   */
  addBuildItems(root: ModelPart): void {
    const stack = root.build.map((reference): TraversalStep => ({ reference, part: root, parent: null })).reverse()
    const ancestors = new Set<ModelObject>()
    for (let step = stack.pop(); step; step = stack.pop()) {
      if ('leave' in step) {
        ancestors.delete(step.leave)
        continue
      }
      const { id, path, transform } = step.reference
      const part = path ? this.loadPart(path) : step.part
      const object = part.objects.get(id)
      if (!object) throw new UserError(`It places object ${id}, which it does not define.`)
      if (ancestors.has(object)) throw new UserError(`Its components form a cycle: object ${id} contains itself.`)
      const settings = part === root ? this.project.objects.get(id) : undefined
      const volume = step.parentSettings?.parts.get(id) ?? settings ?? {}
      const name = volume.name || object.name || `Object ${id}`
      const node = this.addNode({ name, parent: step.parent, parentFromNode: transform, mesh: null }, volume)
      const filament = volume.filament ?? step.parentSettings?.filament ?? 1
      this.requestMeshes(part, object, node, filament, settings?.ranges ?? [])
      ancestors.add(object)
      stack.push({ leave: object })
      for (const reference of object.components.toReversed()) {
        stack.push({ reference, part, parent: node, parentSettings: settings })
      }
    }
  }

  /** Builds the requested meshes, and gives each to its nodes. */
  async buildMeshes(): Promise<Mesh[]> {
    const meshes: Mesh[] = []
    for (const { part, object, first, last, filament, nodes } of [...this.meshRequests.values()].flat()) {
      const range = new Int32Array(last - first + 1).map((_, i) => first + i)
      const batches = await this.materials.createBatches(part, object, range, filament)
      const primitives = batches.map(({ triangles, material, uvs, colors }) => {
        const vertices = new Int32Array(3 * triangles.length).map(
          (_, corner) => object.vertices.values[3 * triangles[Math.floor(corner / 3)] + (corner % 3)],
        )
        const { geometry } = weldCorners(object.positions.view(), { vertices, uvs, colors })
        return createPrimitive({ ...geometry, material }, this.context)
      })
      for (const node of nodes) this.nodes[node].mesh = meshes.length
      meshes.push({ name: object.name, primitives })
    }
    return meshes
  }

  /** Adds a node and returns its index. A volume that is not printed, such as a modifier, is hidden and labelled. */
  private addNode(node: SceneNode, { role }: SlicerVolume): number {
    checkLimit(this.nodes.length + 1, MAX_NODES, 'nodes')
    if (role === NEGATIVE_VOLUME) {
      this.context.warn('Negative volumes are not cut out of the parts. They are in the outline, switched off.')
    }
    return this.nodes.push(role ? { ...node, name: `${node.name} (${role})`, isHidden: true } : node) - 1
  }

  /** Requests a mesh for each of an object's volumes, or one for the whole object if the slicer has not divided it. */
  private requestMeshes(
    part: ModelPart,
    object: ModelObject,
    node: number,
    objectFilament: number,
    ranges: readonly TriangleRange[],
  ): void {
    const triangleCount = object.vertices.length / 3
    let volumes = ranges
    if (!coversAllTriangles(ranges, triangleCount)) {
      if (ranges.length > 0) {
        this.context.warn(`The slicer's volumes do not fit "${this.nodes[node].name}", and are not applied.`)
      }
      volumes = triangleCount > 0 ? [{ first: 0, last: triangleCount - 1 }] : []
    }
    const requests = getOrCreate(this.meshRequests, object, () => [])
    for (const [i, volume] of volumes.entries()) {
      const { first, last, filament = objectFilament, name = `Volume ${i + 1}` } = volume
      const needsOwnNode = volumes.length > 1 || volume.role
      const meshNode = needsOwnNode
        ? this.addNode({ name, parent: node, parentFromNode: IDENTITY, mesh: null }, volume)
        : node
      const sameRequest = requests.find(
        (request) => request.first === first && request.last === last && request.filament === filament,
      )
      if (sameRequest) sameRequest.nodes.push(meshNode)
      else requests.push({ part, object, first, last, filament, nodes: [meshNode] })
    }
  }
}

/** Reads a 3MF package. The zip's own bytes are not used, since `context.find` gives the files in it. */
export async function read3mf(_: Uint8Array, context: ImportContext): Promise<SceneContent> {
  const reader = new PackageReader(context)
  const root = reader.loadPart(findRootModelPath(context))
  reader.addBuildItems(root)
  const meshes = await reader.buildMeshes()
  return {
    nodes: reader.nodes,
    meshes,
    materials: reader.materials.materials,
    images: reader.materials.images.images,
    upAxis: 'z',
    metresPerUnit: Object.hasOwn(METRES_PER_UNIT, root.unit) ? METRES_PER_UNIT[root.unit] : null,
  }
}
