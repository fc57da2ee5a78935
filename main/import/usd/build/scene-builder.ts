// Traverses the stage, and makes a scene node of each prim that can be drawn or can hold prims that are.
import type { Channel } from '@core/animation/clips'
import type { SceneCamera, SceneContent, SceneNode, Skin, VariantSet } from '@core/scene/scene'
import type { ImportContext } from '../../context'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../../limits'
import type { Prim, Stage } from '../compose/stage'
import { readLens } from './cameras'
import { readInstances } from './instancers'
import { bindingKey } from './material-bindings'
import { UsdMaterials } from './materials'
import { UsdMeshes } from './meshes'
import { isShape } from './shapes'
import { addJoints, createSkin, readBlendShapeWeights, readSkinBinding, type SkinBinding } from './skeletons'
import { bakeChannels, createStageClip, readTransform, type AnimatedTransform } from './transforms'

/** Prims of these types are read through the prims that use them, or do not affect the picture. */
const TYPES_WITHOUT_NODE =
  /^(Material|Shader|NodeGraph|GeomSubset|SkelAnimation|BlendShape|Backdrop|SpatialAudio|(Render|Physics|Physx|Preliminary_|RealityKit)\w*)$/
/** Prims of these types, or of none, only group their children. */
const GROUP_TYPES = /^(|Xform|Scope|SkelRoot)$/
const MAX_VARIANT_SETS = 1000

/** The nodes and channels that were made under the first of some equal instances, to be copied for the others. */
interface InstanceTemplate {
  /** The node of that first instance. */
  parent: number
  nodeRange: [start: number, end: number]
  channelRange: [start: number, end: number]
}

/** What a prim inherits from its ancestors. */
interface InheritedState {
  parentNode: number | null
  /** USD's purpose: "default", "render", "proxy" or "guide", or '' if none is authored. */
  purpose: string
  isHidden: boolean
}

/** Warns of the features of a prim that are ignored. */
function warnOfIgnoredFeatures(prim: Prim): void {
  if (prim.metadata('clips')) prim.stage.warn('USD value clips are not read.')
  if (prim.number('model:applyDrawMode', 0) && /^(cards|bounds|origin)$/.test(prim.text('model:drawMode'))) {
    prim.stage.warn('USD draw modes are not applied: models are shown in full.')
  }
}

export class UsdSceneBuilder {
  private readonly nodes: SceneNode[] = []
  private readonly channels: Channel[] = []
  private readonly cameras: SceneCamera[] = []
  private readonly skins: Skin[] = []
  /** The variant sets that offer the user a choice, by "/Prim{set}". */
  private readonly variantSets = new Map<string, VariantSet>()
  private readonly materials: UsdMaterials
  private readonly meshes: UsdMeshes
  private readonly jointNodesBySkeleton = new Map<Prim, number[]>()
  /** The skinned meshes that have no skin yet. They wait because a mesh may come before its skeleton. */
  private readonly pendingSkins: { node: number; mesh: Prim; binding: SkinBinding }[] = []
  private readonly templatesByKey = new Map<string, InstanceTemplate>()
  /** The paths of the point instancers whose instances are being made. Meeting one of them again means a cycle. */
  private readonly openInstancers = new Set<string>()
  private depth = 0

  constructor(
    private readonly stage: Stage,
    context: ImportContext,
  ) {
    this.materials = new UsdMaterials(context)
    this.meshes = new UsdMeshes(this.materials)
  }

  /** Converts the whole stage. Call it once. */
  build(): Omit<SceneContent, 'upAxis' | 'metresPerUnit'> {
    const { stage, nodes, channels, cameras, skins, materials } = this
    for (const prim of stage.pseudoRoot.children()) {
      this.addPrim(prim, { parentNode: null, purpose: '', isHidden: false })
    }
    this.bindSkins(0)
    return {
      nodes,
      meshes: this.meshes.list,
      materials: materials.list,
      images: materials.imageCollector.images,
      cameras,
      skins,
      clips: channels.length > 0 ? [createStageClip(stage, channels)] : [],
      variantSets: [...this.variantSets.values()],
    }
  }

  private addNode(name: string, parent: number | null, transform: AnimatedTransform, isHidden: boolean): number {
    const node = this.nodes.length
    checkLimit(node + 1, MAX_NODES, 'nodes')
    const parentFromNode = transform.parentFromNodeAt(this.stage.startTimeCode)
    this.nodes.push({ name, parent, parentFromNode, mesh: null, ...(isHidden && { isHidden }) })
    this.channels.push(...bakeChannels(this.stage, node, transform))
    return node
  }

  /** Adds a prim and all its descendants. */
  private addPrim(prim: Prim, inherited: InheritedState): void {
    for (const variantSet of prim.variantSets) {
      if (variantSet.choices.length < 2 || this.variantSets.size >= MAX_VARIANT_SETS) continue
      this.variantSets.set(`${prim.path}{${variantSet.name}}`, { path: prim.path, ...variantSet })
    }
    if (TYPES_WITHOUT_NODE.test(prim.typeName)) return
    warnOfIgnoredFeatures(prim)

    const transform = readTransform(prim)
    const purpose = prim.text('purpose', inherited.purpose)
    const startsHiddenPurpose = purpose !== inherited.purpose && (purpose === 'proxy' || purpose === 'guide')
    const hidesItself = prim.text('visibility') === 'invisible' || startsHiddenPurpose
    const isHidden = hidesItself || inherited.isHidden
    // A prim that resets its transform becomes a root node, so it cannot rely on an ancestor's node to hide it.
    const node = transform.resetsXformStack
      ? this.addNode(prim.name, null, transform, isHidden)
      : this.addNode(prim.name, inherited.parentNode, transform, hidesItself)

    this.depth++
    checkLimit(this.depth, MAX_DEPTH, 'levels of nesting')
    if (prim.typeName === 'PointInstancer') {
      this.addPointInstances(prim, { parentNode: node, purpose, isHidden })
    } else {
      this.addContent(prim, node)
      this.addChildren(prim, node, { parentNode: node, purpose, isHidden })
    }
    this.depth--
  }

  private addChildren(prim: Prim, node: number, inherited: InheritedState): void {
    const { instanceKey } = prim
    const addAll = (): void => prim.children().forEach((child) => this.addPrim(child, inherited))
    if (!instanceKey) return addAll()
    // Two instances have the same nodes only if their descendants also inherit the same from above.
    const templateKey = [instanceKey, inherited.purpose, bindingKey(prim), this.meshes.primvarKey(prim)].join('|')
    this.instantiate(templateKey, node, addAll)
  }

  /** Gives a prim's node its mesh, joints or camera. */
  private addContent(prim: Prim, node: number): void {
    const { typeName } = prim
    if (typeName === 'Mesh' || typeName === 'Points' || isShape(typeName)) {
      this.addMesh(prim, node)
    } else if (typeName === 'Skeleton') {
      this.jointNodesBySkeleton.set(prim, addJoints(prim, node, this.nodes, this.channels))
    } else if (typeName === 'Camera') {
      const lens = readLens(prim)
      if (lens) this.cameras.push({ name: prim.name, node, lens })
    } else if (!GROUP_TYPES.test(typeName)) {
      this.stage.warn(`USD ${typeName} prims are not shown.`)
    }
  }

  private addMesh(prim: Prim, node: number): void {
    const binding = readSkinBinding(prim)
    const mesh = this.meshes.indexOf(prim, binding?.joints.length ?? 0)
    const { weights, channel } = readBlendShapeWeights(prim, node)
    this.nodes[node].mesh = mesh
    if (weights) this.nodes[node].weights = weights
    if (channel) this.channels.push(channel)
    if (binding && mesh !== null) this.pendingSkins.push({ node, mesh: prim, binding })
  }

  /** Adds a node for each instance. The instancer's children are not drawn in place, since they are its prototypes. */
  private addPointInstances(instancer: Prim, inherited: InheritedState): void {
    const { path, stage } = instancer
    if (this.openInstancers.has(path)) return stage.warn(`${path} is among its own prototypes, in a cycle.`)
    const hasInstanceColors = instancer
      .propertyNames()
      .some((name) => name.startsWith('primvars:display') && instancer.propertyMetadata(name, 'interpolation'))
    if (hasInstanceColors) stage.warn('The colours that a USD point instancer gives each instance are not shown.')
    this.openInstancers.add(path)
    for (const instance of readInstances(instancer)) {
      const { prototype, id, isHidden } = instance
      const node = this.addNode(`${prototype.name} [${id}]`, inherited.parentNode, instance, isHidden)
      const templateKey = `${prototype.path}|${inherited.purpose}`
      this.instantiate(templateKey, node, () => this.addPrim(prototype, { ...inherited, parentNode: node }))
    }
    this.openInstancers.delete(path)
  }

  /** Calls `addDescendants` for the first instance with a key, and copies its nodes for each later one. */
  private instantiate(templateKey: string, parent: number, addDescendants: () => void): void {
    const { nodes, channels, skins, pendingSkins } = this
    const template = this.templatesByKey.get(templateKey)
    if (template) return this.copyTemplate(template, parent)
    const firstNode = nodes.length
    const firstChannel = channels.length
    const firstSkin = skins.length
    const firstPendingSkin = pendingSkins.length
    addDescendants()
    this.bindSkins(firstPendingSkin, firstNode)
    // A skin refers to the nodes of its joints, so an instance with a skin cannot be copied, and is made anew each
    // time.
    if (skins.length > firstSkin || pendingSkins.length > firstPendingSkin) return
    this.templatesByKey.set(templateKey, {
      parent,
      nodeRange: [firstNode, nodes.length],
      channelRange: [firstChannel, channels.length],
    })
  }

  private copyTemplate(template: InstanceTemplate, parent: number): void {
    const { nodes, channels } = this
    const [startNode, endNode] = template.nodeRange
    const indexShift = nodes.length - startNode
    checkLimit(endNode + indexShift, MAX_NODES, 'nodes')
    for (const node of nodes.slice(startNode, endNode)) {
      const copy = { ...node }
      if (node.parent === template.parent) copy.parent = parent
      else if (node.parent !== null) copy.parent = node.parent + indexShift
      nodes.push(copy)
    }
    for (const channel of channels.slice(...template.channelRange)) {
      channels.push({ ...channel, node: channel.node + indexShift })
    }
  }

  /**
   * Creates the pending skins from index `firstPending` on. With `firstNode`, which is where an instance's nodes start,
   * a skin stays pending unless its skeleton is within that instance.
   */
  private bindSkins(firstPending: number, firstNode?: number): void {
    for (const pending of this.pendingSkins.splice(firstPending)) {
      const jointNodes = this.jointNodesBySkeleton.get(pending.binding.skeleton)
      const canBind = firstNode === undefined || (jointNodes !== undefined && jointNodes[0] >= firstNode)
      if (canBind) {
        this.nodes[pending.node].skin = this.skins.push(createSkin(pending.mesh, pending.binding, jointNodes)) - 1
      } else this.pendingSkins.push(pending)
    }
  }
}
