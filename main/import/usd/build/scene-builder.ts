// Walks the stage, and makes a node of each prim that can be seen.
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
import { bakeChannels, readTransform, type AnimatedTransform } from './transforms'

/** Other prims read these, or they change nothing in a picture. */
const TYPES_WITHOUT_NODE =
  /^(Material|Shader|NodeGraph|GeomSubset|SkelAnimation|BlendShape|Backdrop|SpatialAudio|(Render|Physics|Physx|Preliminary_|RealityKit)\w*)$/
const GROUP_TYPES = /^(|Xform|Scope|SkelRoot)$/
const MAX_VARIANT_SETS = 1000

/** A stretch of the nodes and channels, which can be copied for another instance. */
interface InstanceTemplate {
  parent: number
  nodes: [number, number]
  channels: [number, number]
}

/** What a prim takes from those above it. */
interface InheritedState {
  node: number | null
  purpose: string
  isHidden: boolean
}

export class UsdSceneBuilder {
  private readonly nodes: SceneNode[] = []
  private readonly channels: Channel[] = []
  private readonly cameras: SceneCamera[] = []
  private readonly skins: Skin[] = []
  private readonly variantSets = new Map<string, VariantSet>()
  private readonly materials: UsdMaterials
  private readonly meshes: UsdMeshes
  private readonly jointNodes = new Map<Prim, number[]>()
  /** A mesh may come before its skeleton. */
  private readonly pendingSkins: { node: number; mesh: Prim; binding: SkinBinding }[] = []
  private readonly templates = new Map<string, InstanceTemplate>()
  /** The prims whose instances are being made, the outermost first. */
  private readonly openInstancers = new Set<string>()
  private depth = 0

  constructor(
    private readonly stage: Stage,
    context: ImportContext,
  ) {
    this.materials = new UsdMaterials(context)
    this.meshes = new UsdMeshes(this.materials)
  }

  build(): Omit<SceneContent, 'upAxis' | 'metresPerUnit'> {
    const { stage, nodes, channels, cameras, skins, materials: looks } = this
    for (const prim of stage.pseudoRoot.children()) this.addPrim(prim, { node: null, purpose: '', isHidden: false })
    this.bindSkins(0)
    const last = channels.reduce((most, { times }) => Math.max(most, times[times.length - 1]), 0)
    const duration =
      stage.endTimeCode < Infinity ? (stage.endTimeCode - stage.startTimeCode) / stage.timeCodesPerSecond : last
    const stated = Number(stage.metadata.get('framesPerSecond'))
    const framesPerSecond = stated > 0 && stated < Infinity ? stated : stage.timeCodesPerSecond
    const clips = channels.length > 0 ? [{ name: 'Stage', duration, channels, framesPerSecond }] : []
    const variantSets = [...this.variantSets.values()]
    return {
      nodes,
      meshes: this.meshes.list,
      materials: looks.list,
      images: looks.collector.images,
      cameras,
      skins,
      clips,
      variantSets,
    }
  }

  private addNode(name: string, parent: number | null, motion: AnimatedTransform, isHidden: boolean): number {
    checkLimit(this.nodes.length + 1, MAX_NODES, 'nodes')
    const node =
      this.nodes.push({
        name,
        parent,
        parentFromNode: motion.at(this.stage.startTimeCode),
        mesh: null,
        ...(isHidden && { isHidden }),
      }) - 1
    this.channels.push(...bakeChannels(this.stage, node, motion))
    return node
  }

  private addPrim(prim: Prim, above: InheritedState): void {
    const { typeName, path } = prim
    for (const set of prim.variantSets)
      if (set.choices.length > 1 && this.variantSets.size < MAX_VARIANT_SETS)
        this.variantSets.set(`${path}{${set.name}}`, { path, ...set })
    if (TYPES_WITHOUT_NODE.test(typeName)) return
    if (prim.metadata('clips')) this.stage.warn('USD value clips are not read.')
    if (prim.number('model:applyDrawMode', 0) && /^(cards|bounds|origin)$/.test(prim.text('model:drawMode')))
      this.stage.warn('USD draw modes are not applied: models are shown in full.')

    const motion = readTransform(prim)
    const purpose = prim.text('purpose', above.purpose)
    const isOff =
      prim.text('visibility') === 'invisible' || (purpose !== above.purpose && /^(proxy|guide)$/.test(purpose))
    const node = this.addNode(
      prim.name,
      motion.resets ? null : above.node,
      motion,
      isOff || (motion.resets && above.isHidden),
    )
    const own = { node, purpose, isHidden: above.isHidden || isOff }
    checkLimit(++this.depth, MAX_DEPTH, 'levels of nesting')
    if (typeName === 'PointInstancer') this.addInstances(prim, own)
    else {
      this.addContent(prim, node)
      const key = prim.instanceKey
      const addChildren = (): void => prim.children().forEach((child) => this.addPrim(child, own))
      if (key)
        this.instantiate([key, purpose, bindingKey(prim), this.meshes.primvarKey(prim)].join('|'), node, addChildren)
      else addChildren()
    }
    this.depth--
  }

  private addContent(prim: Prim, node: number): void {
    const { typeName } = prim
    if (typeName === 'Mesh' || typeName === 'Points' || isShape(typeName)) {
      const binding = readSkinBinding(prim)
      const mesh = this.meshes.indexOf(prim, binding?.joints.length ?? 0)
      const { weights, channel } = readBlendShapeWeights(prim, node)
      Object.assign(this.nodes[node], { mesh }, weights && { weights })
      if (channel) this.channels.push(channel)
      if (binding && mesh !== null) this.pendingSkins.push({ node, mesh: prim, binding })
    } else if (typeName === 'Skeleton') this.jointNodes.set(prim, addJoints(prim, node, this.nodes, this.channels))
    else if (typeName === 'Camera') {
      const lens = readLens(prim)
      if (lens) this.cameras.push({ name: prim.name, node, lens })
    } else if (!GROUP_TYPES.test(typeName)) this.stage.warn(`USD ${typeName} prims are not shown.`)
  }

  /** Its children are not drawn where they are: they are there to be its prototypes. */
  private addInstances(instancer: Prim, above: InheritedState): void {
    if (this.openInstancers.has(instancer.path))
      return this.stage.warn(`${instancer.path} is among its own prototypes, in a cycle.`)
    if (
      instancer
        .propertyNames()
        .some((name) => name.startsWith('primvars:display') && instancer.propertyMetadata(name, 'interpolation'))
    )
      this.stage.warn('The colours that a USD point instancer gives each instance are not shown.')
    this.openInstancers.add(instancer.path)
    for (const instance of readInstances(instancer)) {
      const { prototype, id, isHidden } = instance
      const node = this.addNode(`${prototype.name} [${id}]`, above.node, instance, isHidden)
      this.instantiate(`${prototype.path}|${above.purpose}`, node, () => this.addPrim(prototype, { ...above, node }))
    }
    this.openInstancers.delete(instancer.path)
  }

  /** Makes what lies under an instance the first time, and copies that after. */
  private instantiate(key: string, parent: number, make: () => void): void {
    const { nodes, channels, pendingSkins: unbound } = this
    const known = this.templates.get(key)
    if (!known) {
      const firstNode = nodes.length
      const firstChannel = channels.length
      const skins = this.skins.length
      const waiting = unbound.length
      make()
      this.bindSkins(waiting, firstNode)
      // A skin names its joints' nodes, so it is made anew for each instance.
      if (this.skins.length === skins && unbound.length === waiting)
        this.templates.set(key, { parent, nodes: [firstNode, nodes.length], channels: [firstChannel, channels.length] })
      return
    }
    const shift = nodes.length - known.nodes[0]
    checkLimit(known.nodes[1] + shift, MAX_NODES, 'nodes')
    for (const node of nodes.slice(...known.nodes))
      nodes.push({
        ...node,
        parent: node.parent === known.parent ? parent : node.parent === null ? null : node.parent + shift,
      })
    for (const channel of channels.slice(...known.channels)) channels.push({ ...channel, node: channel.node + shift })
  }

  /** Of the meshes from `first` on. With `firstNode`, one whose skeleton has no joints from there on waits. */
  private bindSkins(first: number, firstNode?: number): void {
    for (const entry of this.pendingSkins.splice(first)) {
      const joints = this.jointNodes.get(entry.binding.skeleton)
      if (firstNode !== undefined && !(joints && joints[0] >= firstNode)) this.pendingSkins.push(entry)
      else this.nodes[entry.node].skin = this.skins.push(createSkin(entry.mesh, entry.binding, joints)) - 1
    }
  }
}
