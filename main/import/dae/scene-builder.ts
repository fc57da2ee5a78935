import { IDENTITY } from '@core/math/mat4'
import type { Mesh, SceneCamera, SceneNode, Skin } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'
import { checkLimit, MAX_NODES } from '../limits'
import type { XmlElement } from '../text/xml'
import { readLens } from './cameras'
import type { AnimationTargets } from './clips'
import { readShape, type DaeShape, type DaeSkin } from './controllers'
import { findExtra, nameOf, readNumber, type DaeDocument } from './document'
import { readPrimitives, type DaePrimitive } from './geometry'
import { DaeMaterials } from './materials'
import { composeTransforms, readTransforms } from './transforms'

/** One copy of a tree of nodes: the scene itself, or what an <instance_node> brings in. */
interface InstanceScope {
  nodes: Map<XmlElement, number>
  outer: InstanceScope | null
}

/** A joint may be named by a node's `sid`, `id` or `name`, in that order. The first such node counts. */
function indexByJointName(elements: readonly XmlElement[]): Map<string | undefined, XmlElement> {
  const nodes = elements.filter(({ name }) => name === 'node').reverse()
  return new Map(['name', 'id', 'sid'].flatMap((key) => nodes.map((node) => [node.attributes[key], node] as const)))
}

export class SceneBuilder {
  readonly nodes: SceneNode[] = []
  readonly meshes: Mesh[] = []
  readonly skins: Skin[] = []
  readonly cameras: SceneCamera[] = []
  readonly animationTargets: AnimationTargets = { nodes: new Map(), morphs: new Map() }
  readonly materials: DaeMaterials
  /** By geometry or controller: what it is, and its mesh for each choice of materials. */
  private readonly known = new Map<
    XmlElement,
    { shape?: DaeShape; pieces: DaePrimitive[]; meshes: Map<string, number> }
  >()
  /** A mesh may come before its joints. */
  private nodesByName?: ReturnType<typeof indexByJointName>
  private readonly unbound: { node: number; skin: DaeSkin; instance: XmlElement; copy: InstanceScope }[] = []

  constructor(
    private readonly document: DaeDocument,
    private readonly context: ImportContext,
  ) {
    this.materials = new DaeMaterials(document, context)
  }

  /** With a stack of our own, since nodes can nest deeper than the call stack. */
  addScene(scene: XmlElement, top: number | null): void {
    type Step = { element: XmlElement; parent: number | null; copy: InstanceScope } | { leave: XmlElement }
    const stepsUnder = (owner: XmlElement, parent: number | null, copy: InstanceScope): Step[] =>
      owner
        .childrenNamed('node', 'instance_node')
        .reverse()
        .flatMap((element) => {
          if (element.name === 'node') return { element, parent, copy }
          const shared = this.document.follow(element, ['node'])
          return shared ? { element: shared, parent, copy: { nodes: new Map(), outer: copy } } : []
        })
    const pending = stepsUnder(scene, top, { nodes: new Map(), outer: null })
    const isOnPath = new Set<XmlElement>()
    for (let step = pending.pop(); step; step = pending.pop()) {
      if ('leave' in step) {
        isOnPath.delete(step.leave)
        continue
      }
      const { element, parent, copy } = step
      if (isOnPath.has(element)) element.fail(`its nodes form a cycle: "${nameOf(element)}" contains itself`)
      isOnPath.add(element)
      pending.push({ leave: element })
      for (const below of stepsUnder(element, this.addNode(element, parent, copy), copy)) pending.push(below)
    }
    for (const each of this.unbound) this.bind(each)
  }

  private push(node: SceneNode): number {
    checkLimit(this.nodes.length + 1, MAX_NODES, 'nodes')
    return this.nodes.push(node) - 1
  }

  private addNode(element: XmlElement, parent: number | null, copy: InstanceScope): number {
    const instances = element.childrenNamed('instance_geometry', 'instance_controller')
    const node = this.push({
      name: nameOf(element) || `Node ${this.nodes.length}`,
      parent,
      parentFromNode: composeTransforms(readTransforms(element)),
      mesh: null,
      ...(element.attributes.type === 'JOINT' && { isBone: true }),
      ...(readNumber(findExtra(element, 'visibility')) === 0 && { isHidden: true }),
    })
    copy.nodes.set(element, node)
    if (!this.animationTargets.nodes.get(element)?.push(node)) this.animationTargets.nodes.set(element, [node])
    const { name } = this.nodes[node]
    for (const instance of instances) {
      const own = instances.length > 1 ? this.push({ name, parent: node, parentFromNode: IDENTITY, mesh: null }) : node
      this.addShape(instance, own, copy)
    }
    for (const instance of element.childrenNamed('instance_camera')) {
      const camera = this.document.follow(instance, ['camera'])
      const lens = camera && readLens(camera)
      if (lens) this.cameras.push({ name, node, lens })
      else if (camera) this.context.warn(`The camera "${name}" has no valid lens, and is left out.`)
    }
    return node
  }

  private addShape(instance: XmlElement, node: number, copy: InstanceScope): void {
    const { document } = this
    const element = document.follow(instance, ['geometry', 'controller'])
    if (!element) return
    if (!this.known.has(element)) {
      const shape = readShape(document, element)
      this.known.set(element, {
        shape,
        pieces: shape ? readPrimitives(document, shape.geometry) : [],
        meshes: new Map(),
      })
    }
    const { shape, pieces = [], meshes } = this.known.get(element) ?? {}
    const bindings = instance.child('bind_material', 'technique_common')?.childrenNamed('instance_material') ?? []
    if (!shape || !meshes || pieces.length === 0) return
    const { geometry, skin, morph } = shape
    const materials = pieces.map((piece) => {
      const binding = bindings.find(({ attributes }) => attributes.symbol === piece.materialSymbol)
      return this.materials.indexFor(
        binding ?? (bindings.length === 1 && pieces.length === 1 ? bindings[0] : undefined),
        piece,
        geometry,
      )
    })
    if (!meshes.has(materials.join())) {
      const primitives = pieces.map(({ geometry: own, sourceVertices: sources }, i) =>
        createPrimitive(
          {
            ...own,
            material: materials[i],
            ...(skin && { influences: skin.influences.gatherInfluences(sources), idleJoint: skin.joints.length }),
            targets: morph?.targetsAt(sources),
          },
          this.context,
        ),
      )
      meshes.set(
        materials.join(),
        this.meshes.push({ name: nameOf(geometry), primitives, targetNames: morph?.names }) - 1,
      )
    }
    Object.assign(this.nodes[node], { mesh: meshes.get(materials.join()) }, morph && { weights: morph.weights })
    if (morph?.weightSource && !this.animationTargets.morphs.get(morph.weightSource)?.nodes.push(node))
      this.animationTargets.morphs.set(morph.weightSource, { weights: morph.weights, nodes: [node] })
    if (skin) this.unbound.push({ node, skin, instance, copy })
  }

  /** A joint is sought under the instance's own skeletons first, and in the copy that the instance is in. */
  private bind({ node, skin, instance, copy }: (typeof this.unbound)[number]): void {
    const roots = instance.childrenNamed('skeleton').flatMap(({ text }) => this.document.find(text, ['node']) ?? [])
    const inSkeletons = indexByJointName(roots.flatMap((root) => [...root.walk()]))
    const anywhere = (this.nodesByName ??= indexByJointName([...this.animationTargets.nodes.keys()]))
    const joints = skin.joints.map((name) => {
      const element = inSkeletons.get(name) ?? anywhere.get(name)
      for (let at: InstanceScope | null = copy; at && element; at = at.outer)
        if (at.nodes.has(element)) return at.nodes.get(element)
      return element && this.animationTargets.nodes.get(element)?.[0]
    })
    if (joints.includes(undefined)) this.context.warn(`Some joints of "${this.nodes[node].name}" are not in the scene.`)
    this.nodes[node].skin =
      this.skins.push({
        joints: [...joints, undefined].map((joint) => joint ?? null),
        jointFromBind: skin.jointFromBind,
        unjointed: skin.jointFromBind[joints.length],
        ignoresNode: true,
      }) - 1
  }
}
