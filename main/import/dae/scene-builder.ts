// Turns a COLLADA <visual_scene> into the Scene's nodes, meshes, skins and cameras.
import { appendToList, getOrCreate } from '@core/basics/collections'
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

/** One copy of a tree of nodes: the visual scene itself, or what an <instance_node> brings in. */
interface InstanceScope {
  /** Maps each <node> of this copy to its index in the Scene. */
  nodes: Map<XmlElement, number>
  /** The scope that holds the <instance_node>, or null for the visual scene. */
  outer: InstanceScope | null
}

/** A step of the depth-first traversal: entering a <node>, or leaving it after its descendants. */
type TraversalStep = { element: XmlElement; parent: number | null; scope: InstanceScope } | { leave: XmlElement }

/** A <geometry> or <controller> that has been read. It needs a mesh of its own for each choice of materials. */
interface LoadedShape extends DaeShape {
  primitives: DaePrimitive[]
  meshByMaterials: Map<string, number>
}

/** A skinned node whose joints are yet to be looked up, since they may come later in the file. */
interface UnboundSkin {
  node: number
  skin: DaeSkin
  /** The <instance_controller>. */
  instance: XmlElement
  scope: InstanceScope
}

type JointIndex = Map<string | undefined, XmlElement>

/**
 * Indexes nodes by all that a joint may call them. A `sid` wins over an `id`, and that over a `name`; then the first.
 */
function indexByJointName(elements: readonly XmlElement[]): JointIndex {
  // A later entry of a Map replaces an earlier one, so the entries go in from the weakest to the strongest.
  const nodes = elements.filter(({ name }) => name === 'node').reverse()
  return new Map(['name', 'id', 'sid'].flatMap((key) => nodes.map((node) => [node.attributes[key], node] as const)))
}

/** Collects a Scene's contents in its public fields, as `addScene` traverses the file's nodes. */
export class SceneBuilder {
  readonly nodes: SceneNode[] = []
  readonly meshes: Mesh[] = []
  readonly skins: Skin[] = []
  readonly cameras: SceneCamera[] = []
  readonly animationTargets: AnimationTargets = { nodes: new Map(), morphs: new Map() }
  readonly materials: DaeMaterials
  private readonly shapes = new Map<XmlElement, LoadedShape | undefined>()
  private readonly unboundSkins: UnboundSkin[] = []
  private allNodesByJointName?: JointIndex

  constructor(
    private readonly document: DaeDocument,
    private readonly context: ImportContext,
  ) {
    this.materials = new DaeMaterials(document, context)
  }

  /**
   * Adds a <visual_scene> under the node `root`. It keeps its own stack, as nodes can nest deeper than the call stack.
   */
  addScene(scene: XmlElement, root: number | null): void {
    const stack = this.listChildSteps(scene, root, { nodes: new Map(), outer: null })
    const ancestors = new Set<XmlElement>()
    for (let step = stack.pop(); step; step = stack.pop()) {
      if ('leave' in step) {
        ancestors.delete(step.leave)
        continue
      }
      const { element, parent, scope } = step
      if (ancestors.has(element)) element.fail(`its nodes form a cycle: "${nameOf(element)}" contains itself`)
      ancestors.add(element)
      stack.push({ leave: element })
      const node = this.addNode(element, parent, scope)
      for (const childStep of this.listChildSteps(element, node, scope)) stack.push(childStep)
    }
    for (const unboundSkin of this.unboundSkins) this.bindSkin(unboundSkin)
  }

  /** Lists the steps into an element's child nodes, last first, so that a stack pops them in the file's order. */
  private listChildSteps(owner: XmlElement, parent: number | null, scope: InstanceScope): TraversalStep[] {
    const children = owner.childrenNamed('node', 'instance_node').reverse()
    return children.flatMap((element) => {
      if (element.name === 'node') return { element, parent, scope }
      const instanced = this.document.follow(element, ['node'])
      return instanced ? { element: instanced, parent, scope: { nodes: new Map(), outer: scope } } : []
    })
  }

  private pushNode(node: SceneNode): number {
    checkLimit(this.nodes.length + 1, MAX_NODES, 'nodes')
    return this.nodes.push(node) - 1
  }

  private addNode(element: XmlElement, parent: number | null, scope: InstanceScope): number {
    const instances = element.childrenNamed('instance_geometry', 'instance_controller')
    const name = nameOf(element) || `Node ${this.nodes.length}`
    const node = this.pushNode({
      name,
      parent,
      parentFromNode: composeTransforms(readTransforms(element)),
      mesh: null,
      ...(element.attributes.type === 'JOINT' && { isBone: true }),
      ...(readNumber(findExtra(element, 'visibility')) === 0 && { isHidden: true }),
    })
    scope.nodes.set(element, node)
    appendToList(this.animationTargets.nodes, element, node)
    for (const instance of instances) {
      // A Scene's node has only one mesh, so each of several instances gets a child node.
      const meshNode =
        instances.length > 1 ? this.pushNode({ name, parent: node, parentFromNode: IDENTITY, mesh: null }) : node
      this.addInstance(instance, meshNode, scope)
    }
    for (const instance of element.childrenNamed('instance_camera')) {
      const camera = this.document.follow(instance, ['camera'])
      const lens = camera && readLens(camera)
      if (lens) this.cameras.push({ name, node, lens })
      else if (camera) this.context.warn(`The camera "${name}" has no valid lens, and is left out.`)
    }
    return node
  }

  private loadShape(element: XmlElement): LoadedShape | undefined {
    return getOrCreate(this.shapes, element, () => {
      const shape = readShape(this.document, element)
      return (
        shape && { ...shape, primitives: readPrimitives(this.document, shape.geometry), meshByMaterials: new Map() }
      )
    })
  }

  /** Gives a node the mesh, morph weights and skin of an <instance_geometry> or <instance_controller>. */
  private addInstance(instance: XmlElement, node: number, scope: InstanceScope): void {
    const element = this.document.follow(instance, ['geometry', 'controller'])
    const shape = element && this.loadShape(element)
    if (!shape || shape.primitives.length === 0) return
    const { geometry, primitives, skin, morph } = shape
    const bindings = instance.child('bind_material', 'technique_common')?.childrenNamed('instance_material') ?? []
    // With one binding and one primitive, the two belong together even if their symbols differ.
    const onlyBinding = bindings.length === 1 && primitives.length === 1 ? bindings[0] : undefined
    const materials = primitives.map((primitive) => {
      const binding = bindings.find(({ attributes }) => attributes.symbol === primitive.materialSymbol)
      return this.materials.indexFor(binding ?? onlyBinding, primitive, geometry)
    })
    this.nodes[node].mesh = getOrCreate(shape.meshByMaterials, materials.join(), () => this.addMesh(shape, materials))
    if (morph) this.nodes[node].weights = morph.weights
    if (morph?.weightSource) {
      const { morphs } = this.animationTargets
      getOrCreate(morphs, morph.weightSource, () => ({ weights: morph.weights, nodes: [] })).nodes.push(node)
    }
    if (skin) this.unboundSkins.push({ node, skin, instance, scope })
  }

  /** Adds a shape's mesh with one material for each primitive, and returns the mesh's index. */
  private addMesh(shape: LoadedShape, materials: readonly number[]): number {
    const { skin, morph } = shape
    const primitives = shape.primitives.map(({ geometry, sourceVertices }, i) => {
      const skinning = skin && {
        influences: skin.influences.gatherInfluences(sourceVertices),
        idleJoint: skin.joints.length,
      }
      const targets = morph?.targetsAt(sourceVertices)
      return createPrimitive({ ...geometry, material: materials[i], ...skinning, targets }, this.context)
    })
    return this.meshes.push({ name: nameOf(shape.geometry), primitives, targetNames: morph?.names }) - 1
  }

  /**
   * Looks up a skin's joints, and gives the node its Skin. A joint is sought under the instance's own <skeleton> roots
   * first. Of a node's copies, the one in the instance's own scope, or in the nearest scope around that, is preferred.
   */
  private bindSkin({ node, skin, instance, scope }: UnboundSkin): void {
    const roots = instance.childrenNamed('skeleton').flatMap(({ text }) => this.document.find(text, ['node']) ?? [])
    const skeletonNodes = indexByJointName(roots.flatMap((root) => [...root.walk()]))
    this.allNodesByJointName ??= indexByJointName([...this.animationTargets.nodes.keys()])
    const joints = skin.joints.map((name) => {
      const element = skeletonNodes.get(name) ?? this.allNodesByJointName?.get(name)
      if (!element) return null
      for (let current: InstanceScope | null = scope; current; current = current.outer) {
        const joint = current.nodes.get(element)
        if (joint !== undefined) return joint
      }
      return this.animationTargets.nodes.get(element)?.[0] ?? null
    })
    if (joints.includes(null)) this.context.warn(`Some joints of "${this.nodes[node].name}" are not in the scene.`)
    this.nodes[node].skin = this.skins.length
    this.skins.push({
      // The last joint has no node. It holds the vertices that follow no other.
      joints: [...joints, null],
      jointFromBind: skin.jointFromBind,
      unjointed: skin.jointFromBind[joints.length],
      ignoresNode: true,
    })
  }
}
