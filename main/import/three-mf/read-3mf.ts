import { UserError } from '@core/basics/errors'
import { IDENTITY } from '@core/math/mat4'
import type { Mesh, SceneContent, SceneNode } from '@core/scene/scene'
import type { FoundFile, ImportContext } from '../context'
import { weldCorners } from '../geometry/corners'
import { createPrimitive } from '../geometry/primitive'
import { checkLimit, MAX_NODES } from '../limits'
import { uriCandidates } from '../references'
import { decodeXml } from '../text/encoding'
import { ThreeMfMaterials } from './materials'
import { parseModel, type ModelObject, type ModelPart, type ObjectReference } from './parse-model'
import { NEGATIVE_VOLUME, readSlicerProject, type SlicerObject, type SlicerProject, type SlicerVolume } from './slicer'

const METRES_PER_UNIT: Record<string, number> = {
  micron: 1e-6,
  millimeter: 0.001,
  centimeter: 0.01,
  inch: 0.0254,
  foot: 0.3048,
  meter: 1,
}

function findRootModelPath({ find }: ImportContext): string {
  const relationships = find(['/_rels/.rels'])
  const tags =
    'read' in relationships ? (decodeXml(relationships.read()).match(/<[^>]*Relationship\s[^>]*>/g) ?? []) : []
  return (
    /Target\s*=\s*["']([^"']*)/.exec(tags.find((tag) => /\/3dmodel["']/.test(tag)) ?? '')?.[1] ?? '/3D/3dmodel.model'
  )
}

/** Some of an object's triangles, in one filament, and the nodes that draw them. */
interface MeshRequest {
  part: ModelPart
  object: ModelObject
  first: number
  last: number
  filament: number
  nodes: number[]
}

class PackageReader {
  readonly nodes: SceneNode[] = []
  readonly looks: ThreeMfMaterials
  private readonly project: SlicerProject
  private readonly parts = new Map<string, ModelPart>()
  private readonly orders = new Map<ModelObject, MeshRequest[]>()

  constructor(private readonly context: ImportContext) {
    this.project = readSlicerProject(context)
    this.looks = new ThreeMfMaterials(this.project.filaments, context)
  }

  part(path: string): ModelPart {
    const file: FoundFile | { problem: string } = this.context.find(uriCandidates(path))
    if ('problem' in file) throw new UserError(`Its model part "${path}" is missing.`)
    const part = this.parts.get(file.path) ?? parseModel(file.read(), this.context.progress)
    this.parts.set(file.path, part)
    for (const kind of part.unsupported) this.context.warn(`3MF ${kind} are not shown.`)
    return part
  }

  /** With a stack of our own, since components can nest deeper than the call stack. */
  place(root: ModelPart): void {
    type Step =
      | { placement: ObjectReference; from: ModelPart; parent: number | null; above?: SlicerObject }
      | { leave: ModelObject }
    const pending = root.build.map((placement): Step => ({ placement, from: root, parent: null })).reverse()
    const isOnPath = new Set<ModelObject>()
    for (let step = pending.pop(); step; step = pending.pop()) {
      if ('leave' in step) {
        isOnPath.delete(step.leave)
        continue
      }
      const { id, path, transform } = step.placement
      const from = path ? this.part(path) : step.from
      const object = from.objects.get(id)
      if (!object) throw new UserError(`It places object ${id}, which it does not define.`)
      if (isOnPath.has(object)) throw new UserError(`Its components form a cycle: object ${id} contains itself.`)
      const sliced = from === root ? this.project.objects.get(id) : undefined
      const volume = step.above?.parts.get(id) ?? sliced ?? {}
      const name = volume.name || object.name || `Object ${id}`
      const parent = this.addNode({ name, parent: step.parent, parentFromNode: transform, mesh: null }, volume)
      this.order(from, object, parent, volume.filament ?? step.above?.filament ?? 1, sliced?.ranges ?? [])
      isOnPath.add(object)
      pending.push({ leave: object })
      for (const placement of object.components.toReversed()) pending.push({ placement, from, parent, above: sliced })
    }
  }

  async meshes(): Promise<Mesh[]> {
    const meshes: Mesh[] = []
    for (const { part, object, first, last, filament, nodes } of [...this.orders.values()].flat()) {
      const range = new Int32Array(last - first + 1).map((_, i) => first + i)
      const primitives = (await this.looks.createBatches(part, object, range, filament)).map(
        ({ triangles, material, ...values }) => {
          const vertices = new Int32Array(3 * triangles.length).map(
            (_, i) => object.vertices.values[3 * triangles[Math.floor(i / 3)] + (i % 3)],
          )
          return createPrimitive(
            { ...weldCorners(object.positions.view(), { vertices, ...values }).geometry, material },
            this.context,
          )
        },
      )
      for (const node of nodes) this.nodes[node].mesh = meshes.length
      meshes.push({ name: object.name, primitives })
    }
    return meshes
  }

  /** A volume that only tells the slicer something is in the outline, switched off. */
  private addNode(node: SceneNode, { role }: SlicerVolume): number {
    checkLimit(this.nodes.length + 1, MAX_NODES, 'nodes')
    if (role === NEGATIVE_VOLUME)
      this.context.warn('Negative volumes are not cut out of the parts. They are in the outline, switched off.')
    return this.nodes.push(role ? { ...node, name: `${node.name} (${role})`, isHidden: true } : node) - 1
  }

  private order(part: ModelPart, object: ModelObject, node: number, own: number, ranges: SlicerObject['ranges']): void {
    const end = object.vertices.length / 3 - 1
    const fit = ranges.every(
      ({ first, last }, i) => first === (ranges[i - 1]?.last ?? -1) + 1 && Number.isInteger(last) && last >= first,
    )
    const areWhole = fit && ranges.at(-1)?.last === end
    if (ranges.length > 0 && !areWhole)
      this.context.warn(`The slicer's volumes do not fit "${this.nodes[node].name}", and are not applied.`)
    const orders = this.orders.get(object) ?? []
    this.orders.set(object, orders)
    const volumes: SlicerObject['ranges'] = areWhole ? ranges : end < 0 ? [] : [{ first: 0, last: end }]
    for (const [i, volume] of volumes.entries()) {
      const { first, last, filament = own, name = `Volume ${i + 1}` } = volume
      const holder =
        volumes.length > 1 || volume.role
          ? this.addNode({ name, parent: node, parentFromNode: IDENTITY, mesh: null }, volume)
          : node
      const known = orders.find((each) => each.first === first && each.last === last && each.filament === filament)
      if (!known?.nodes.push(holder)) orders.push({ part, object, first, last, filament, nodes: [holder] })
    }
  }
}

/** The package's files come through the context. */
export async function read3mf(_: Uint8Array, context: ImportContext): Promise<SceneContent> {
  const reader = new PackageReader(context)
  const root = reader.part(findRootModelPath(context))
  reader.place(root)
  const meshes = await reader.meshes()
  return {
    nodes: reader.nodes,
    meshes,
    materials: reader.looks.materials,
    images: reader.looks.images.images,
    upAxis: 'z',
    metresPerUnit: Object.hasOwn(METRES_PER_UNIT, root.unit) ? METRES_PER_UNIT[root.unit] : null,
  }
}
