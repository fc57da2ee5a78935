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

/** In version 6, a model holds its geometry itself. */
const geometriesOf = (model: FbxObject): FbxObject[] =>
  findChild(model.record, 'Vertices') ? [model] : model.inputsOf('Geometry')

const areNearlyEqual = (a: Mat4, b: Mat4): boolean => a.every((value, i) => Math.abs(value - b[i]) < 1e-3)

export class FbxSceneBuilder {
  readonly nodes: SceneNode[] = []
  readonly skins: Skin[] = []
  readonly cameras: SceneCamera[] = []
  readonly targets: AnimationTargets = { models: new Map(), morphs: new Map(), switches: [] }
  readonly meshes: FbxMeshes
  /** Of the models' own nodes, as saved. */
  private readonly worldFromNode: Mat4[]
  private readonly nonPropagating: Set<FbxObject>

  /** `models` has parents first. `mayChange` tells whether a property is keyed in any clip. */
  constructor(
    private readonly document: FbxDocument,
    models: readonly FbxObject[],
    private readonly root: SceneNode | null,
    private readonly mayChange: (model: FbxObject, property: string) => boolean,
    private readonly context: ImportContext,
  ) {
    this.meshes = new FbxMeshes(document, context)
    this.nonPropagating = findNonPropagatingModels(models, document, (model) => geometriesOf(model).length > 0)
    if (root) this.nodes.push(root)
    for (const model of models) this.addNode(model)
    this.worldFromNode = worldMatrices(this.nodes)
  }

  /** Gives a model's node what it draws or sees. */
  addContent(model: FbxObject, up: Vec3): void {
    for (const geometry of geometriesOf(model)) this.addGeometry(model, geometry)
    if (isSceneCamera(model)) this.addCamera(model, up)
    else if (findTarget(model) && geometriesOf(model).length + model.inputsOf('Model').length > 0)
      this.context.warn(`"${model.name}" is not turned to look at its target.`)
  }

  private nodeOf(model: FbxObject | undefined): number | null {
    return (model && this.targets.models.get(model)?.node) ?? null
  }

  private addNode(model: FbxObject): void {
    const above = parentOf(model)
    const isScaled = this.mayChange(model, 'Lcl Scaling') || model.vector('Lcl Scaling', [1]).some((size) => size !== 1)
    const placement = new LocalTransform(model, above && this.targets.models.get(above)?.placement, isScaled)
    const node = this.nodes.length
    this.nodes.push({
      name: model.name,
      parent: this.nodeOf(above) ?? (this.root ? 0 : null),
      parentFromNode: placement.savedMatrix(),
      mesh: null,
      ...(above?.subtype === 'LodGroup' && { level: above.inputsOf('Model').indexOf(model) }),
      ...(/^(Limb|LimbNode|Root)$/.test(model.subtype) && { isBone: true }),
    })
    this.targets.models.set(model, { node, placement })
    if (!this.nonPropagating.has(model)) this.addVisibilitySwitch(node, model)
  }

  private addVisibilitySwitch(node: number, model: FbxObject): void {
    if (isInvisible(model)) this.nodes[node].isHidden = true
    this.targets.switches.push({ node, model })
  }

  private addChild(parent: number, parentFromNode: Mat4 = IDENTITY): number {
    return this.nodes.push({ name: this.nodes[parent].name, parent, parentFromNode, mesh: null }) - 1
  }

  /** Whatever hides a model's geometry without hiding all below the model gets a node between the two. */
  private createGeometryHolder(model: FbxObject): number {
    let node = this.nodeOf(model) ?? 0
    for (
      let at: FbxObject | undefined = model;
      at;
      at = inheritsVisibility(at, this.document) ? parentOf(at) : undefined
    )
      if (this.nonPropagating.has(at) && (isInvisible(at) || this.mayChange(at, 'Visibility')))
        this.addVisibilitySwitch((node = this.addChild(node)), at)
    if (!isHiddenInViewport(model)) return node
    if (model.inputsOf('Model').length > 0 || this.mayChange(model, 'Visibility')) node = this.addChild(node)
    this.nodes[node].isHidden = true
    return node
  }

  private addGeometry(model: FbxObject, geometry: FbxObject): void {
    if (geometry.subtype !== 'Line' && !findChild(geometry.record, 'Vertices')) {
      if (geometry.subtype !== 'Mesh')
        this.context.warn(`FBX ${geometry.subtype} geometry is not shown. Export it as polygons.`)
      return
    }
    let index = this.createGeometryHolder(model)
    const modelFromGeometry = geometricMatrix(model)
    if (this.nodes[index].mesh !== null || modelFromGeometry.some((value, i) => value !== IDENTITY[i]))
      index = this.addChild(index, modelFromGeometry)
    const node = this.nodes[index]
    const skin = readSkin(geometry, this.context.warn)
    const morphs = readMorphs(model, geometry, this.document)
    node.mesh = this.meshes.indexFor(model, geometry, skin, morphs)
    if (skin) node.skin = this.skins.push(this.bindSkin(model, skin, modelFromGeometry)) - 1
    if (morphs.length === 0) return
    node.weights = morphs.map(({ percent }) => percent / 100)
    this.targets.morphs.set(index, morphs)
  }

  private bindSkin(model: FbxObject, { bones, boneFromModel, boundFromWorld }: FbxSkin, modelFromGeometry: Mat4): Skin {
    const joints = bones.map((bone) => this.nodeOf(bone))
    const skin = { joints, jointFromBind: boneFromModel.map((m) => multiply(m, modelFromGeometry)) }
    const node = this.nodeOf(model) ?? 0
    const topOf = (each: number | null): number | undefined => lineageOf(this.nodes, each ?? node).at(-1)
    // In Maya, a mesh's own transform acts on top of its skin. Under a group that holds the skeleton too, artists switch
    // its inheritance off to stop that, which FBX does not record.
    const isFree = this.document.exporter === 'maya' && topOf(node) !== topOf(joints[0])
    if (!isFree || !boundFromWorld || !areNearlyEqual(modelFromGeometry, IDENTITY)) return skin
    if (!areNearlyEqual(multiply(boundFromWorld, this.worldFromNode[node]), IDENTITY))
      this.context.warn(
        `"${model.name}" was moved after its skin was bound. It is shown as in Maya; engines leave it with its bones.`,
      )
    return { ...skin, boundFromWorld }
  }

  private addCamera(model: FbxObject, up: Vec3): void {
    const node = this.nodeOf(model) ?? 0
    const worldFromModel = this.worldFromNode[node]
    const lens = readLens(model, worldFromModel, this.document)
    if (!lens) return this.context.warn(`The camera "${model.name}" has no valid lens, and is left out.`)
    const [target, above] = ['LookAtProperty', 'UpVectorProperty'].map((property) => {
      const other = this.nodeOf(findTarget(model, property))
      return other === null ? null : column(this.worldFromNode[other], 3)
    })
    if (target && [model, findTarget(model)].some((each) => each && this.mayChange(each, 'Lcl Translation')))
      this.context.warn(`The camera "${model.name}" does not follow its target in a clip.`)
    const turn = modelFromCamera(worldFromModel, target, above ? subtract(above, column(worldFromModel, 3)) : up)
    this.cameras.push({ name: model.name, node: this.addChild(node, turn), lens })
  }
}
