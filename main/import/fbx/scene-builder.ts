// Makes a scene node of each FBX model, and gives it its meshes, skins, blend shape weights and camera.
import { column, IDENTITY, multiply, type Mat4 } from '@core/math/mat4'
import { subtract, type Vec3 } from '@core/math/vec3'
import { lineageOf, worldMatrices } from '@core/scene/parts'
import type { SceneCamera, SceneNode, Skin } from '@core/scene/scene'
import type { ImportContext } from '../context'
import type { AnimationTargets } from './animation/clips'
import { findTarget, isSceneCamera, modelFromCamera, readLens } from './cameras'
import { readMorphs, readSkin, type FbxSkin } from './deformers'
import type { FbxDocument, FbxObject } from './document'
import { FbxMeshes } from './meshes'
import { findChild } from './record'
import { geometricMatrix, LocalTransform, parentOf } from './transform'
import { findNonPropagatingModels, inheritsVisibility, isHiddenInViewport, isInvisible } from './visibility'

const BONE_SUBTYPES = /^(Limb|LimbNode|Root)$/

/** Lists the Geometry objects of a model. In version 6 a model holds its geometry itself. */
const geometriesOf = (model: FbxObject): FbxObject[] =>
  findChild(model.record, 'Vertices') ? [model] : model.sourcesOf('Geometry')

const isNearlyIdentity = (matrix: Mat4): boolean => matrix.every((value, i) => Math.abs(value - IDENTITY[i]) < 1e-3)

export class FbxSceneBuilder {
  readonly nodes: SceneNode[] = []
  readonly skins: Skin[] = []
  readonly cameras: SceneCamera[] = []
  readonly animationTargets: AnimationTargets = { models: new Map(), morphsByNode: new Map(), visibilitySwitches: [] }
  readonly meshes: FbxMeshes
  /** The world matrices in the saved pose, by node index. The nodes that `addContent` adds have none. */
  private readonly worldFromNode: Mat4[]
  /** The models whose Visibility must not hide their own nodes, since it does not reach all that is below them. */
  private readonly nonPropagatingModels: Set<FbxObject>

  /** Creates the hierarchy of nodes. Each model must come after its parent in `models`. */
  constructor(
    private readonly document: FbxDocument,
    models: readonly FbxObject[],
    /** A node to put above all the models, if one is needed to turn them upright. */
    private readonly uprightRoot: SceneNode | null,
    /** Tells whether any animation stack has a curve node for a property. */
    private readonly isAnimated: (model: FbxObject, property: string) => boolean,
    private readonly context: ImportContext,
  ) {
    this.meshes = new FbxMeshes(document, context)
    this.nonPropagatingModels = findNonPropagatingModels(models, document, (model) => geometriesOf(model).length > 0)
    if (uprightRoot) this.nodes.push(uprightRoot)
    for (const model of models) this.addModelNode(model)
    this.worldFromNode = worldMatrices(this.nodes)
  }

  /** Adds a model's geometry or camera. `worldUp` is what a camera with a target keeps upright by default. */
  addContent(model: FbxObject, worldUp: Vec3): void {
    for (const geometry of geometriesOf(model)) this.addGeometry(model, geometry)
    if (isSceneCamera(model)) {
      this.addCamera(model, worldUp)
    } else if (findTarget(model) && geometriesOf(model).length + model.sourcesOf('Model').length > 0) {
      this.context.warn(`"${model.name}" is not turned to look at its target.`)
    }
  }

  private nodeOf(model: FbxObject | undefined): number | null {
    return (model && this.animationTargets.models.get(model)?.node) ?? null
  }

  private addModelNode(model: FbxObject): void {
    const { models } = this.animationTargets
    const parent = parentOf(model)
    const isScaled =
      this.isAnimated(model, 'Lcl Scaling') || model.vector('Lcl Scaling', [1]).some((factor) => factor !== 1)
    const transform = new LocalTransform(model, parent && models.get(parent)?.transform, isScaled)
    const node = this.nodes.length
    this.nodes.push({
      name: model.name,
      parent: this.nodeOf(parent) ?? (this.uprightRoot ? 0 : null),
      parentFromNode: transform.savedMatrix(),
      mesh: null,
      ...(parent?.subtype === 'LodGroup' && { level: parent.sourcesOf('Model').indexOf(model) }),
      ...(BONE_SUBTYPES.test(model.subtype) && { isBone: true }),
    })
    models.set(model, { node, transform })
    if (!this.nonPropagatingModels.has(model)) this.addVisibilitySwitch(node, model)
  }

  /** Lets a model's Visibility, as saved and as animated, show or hide a node. */
  private addVisibilitySwitch(node: number, model: FbxObject): void {
    if (isInvisible(model)) this.nodes[node].isHidden = true
    this.animationTargets.visibilitySwitches.push({ node, model })
  }

  /** Adds an extra node that has its parent's name, and returns its index. */
  private addChildNode(parent: number, parentFromNode: Mat4 = IDENTITY): number {
    return this.nodes.push({ name: this.nodes[parent].name, parent, parentFromNode, mesh: null }) - 1
  }

  /**
   * Returns the node that is to hold a model's geometry. A hidden node hides all its descendants, so whatever hides the
   * geometry without hiding the model's children gets an extra node between the model's node and the geometry.
   */
  private createGeometryHolder(model: FbxObject): number {
    let node = this.nodeOf(model) ?? 0
    let controller: FbxObject | undefined = model
    while (controller) {
      const mayHide = isInvisible(controller) || this.isAnimated(controller, 'Visibility')
      if (mayHide && this.nonPropagatingModels.has(controller)) {
        node = this.addChildNode(node)
        this.addVisibilitySwitch(node, controller)
      }
      controller = inheritsVisibility(controller, this.document) ? parentOf(controller) : undefined
    }
    if (!isHiddenInViewport(model)) return node
    if (model.sourcesOf('Model').length > 0 || this.isAnimated(model, 'Visibility')) node = this.addChildNode(node)
    this.nodes[node].isHidden = true
    return node
  }

  private addGeometry(model: FbxObject, geometry: FbxObject): void {
    if (geometry.subtype !== 'Line' && !findChild(geometry.record, 'Vertices')) {
      const isEmptyMesh = geometry.subtype === 'Mesh'
      if (!isEmptyMesh) this.context.warn(`FBX ${geometry.subtype} geometry is not shown. Export it as polygons.`)
      return
    }
    const holder = this.createGeometryHolder(model)
    const modelFromGeometry = geometricMatrix(model)
    // A node has room for one mesh, and the geometric transform must not move the model's children.
    const needsOwnNode = this.nodes[holder].mesh !== null || modelFromGeometry.some((value, i) => value !== IDENTITY[i])
    const nodeIndex = needsOwnNode ? this.addChildNode(holder, modelFromGeometry) : holder
    const node = this.nodes[nodeIndex]
    const skin = readSkin(geometry, this.context.warn)
    const morphs = readMorphs(model, geometry, this.document)
    node.mesh = this.meshes.indexFor(model, geometry, skin, morphs)
    if (skin) node.skin = this.skins.push(this.bindSkin(model, skin, modelFromGeometry)) - 1
    if (morphs.length === 0) return
    node.weights = morphs.map(({ savedPercent }) => savedPercent / 100)
    this.animationTargets.morphsByNode.set(nodeIndex, morphs)
  }

  private bindSkin(model: FbxObject, { bones, boneFromModel, boundFromWorld }: FbxSkin, modelFromGeometry: Mat4): Skin {
    const joints = bones.map((bone) => this.nodeOf(bone))
    const skin = { joints, jointFromBind: boneFromModel.map((matrix) => multiply(matrix, modelFromGeometry)) }
    const meshNode = this.nodeOf(model) ?? 0
    const rootOf = (node: number): number | undefined => lineageOf(this.nodes, node).at(-1)
    // In Maya, a mesh's own transform acts on top of its skin. Under a group that holds the skeleton too, artists
    // switch its inheritance off to stop that, which FBX does not record.
    const movesWithNode = this.document.exporter === 'maya' && rootOf(meshNode) !== rootOf(joints[0] ?? meshNode)
    if (!movesWithNode || !boundFromWorld || !isNearlyIdentity(modelFromGeometry)) return skin
    if (!isNearlyIdentity(multiply(boundFromWorld, this.worldFromNode[meshNode]))) {
      this.context.warn(
        `"${model.name}" was moved after its skin was bound. It is shown as in Maya; engines leave it with its bones.`,
      )
    }
    return { ...skin, boundFromWorld }
  }

  private worldPositionOf(model: FbxObject | undefined): Vec3 | null {
    const node = this.nodeOf(model)
    return node === null ? null : column(this.worldFromNode[node], 3)
  }

  private addCamera(model: FbxObject, worldUp: Vec3): void {
    const node = this.nodeOf(model) ?? 0
    const worldFromModel = this.worldFromNode[node]
    const lens = readLens(model, worldFromModel, this.document)
    if (!lens) return this.context.warn(`The camera "${model.name}" has no valid lens, and is left out.`)
    const target = findTarget(model)
    const targetPosition = this.worldPositionOf(target)
    const isAimAnimated = [model, target].some((end) => end && this.isAnimated(end, 'Lcl Translation'))
    if (targetPosition && isAimAnimated) {
      this.context.warn(`The camera "${model.name}" does not follow its target in a clip.`)
    }
    const upTargetPosition = this.worldPositionOf(findTarget(model, 'UpVectorProperty'))
    const up = upTargetPosition ? subtract(upTargetPosition, column(worldFromModel, 3)) : worldUp
    const cameraNode = this.addChildNode(node, modelFromCamera(worldFromModel, targetPosition, up))
    this.cameras.push({ name: model.name, node: cameraNode, lens })
  }
}
