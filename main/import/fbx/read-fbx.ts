// FBX has a reader of our own. Assimp takes half a minute for a million triangles, rounds coordinates to float32
// before they can be re-centred, and names no cause when it fails.
import { UserError } from '@core/errors'
import { fromRows, IDENTITY, multiply } from '@core/math/mat4'
import type { Mesh, SceneContent, SceneNode, Skin } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'
import { checkLimit, MAX_NODES } from '../limits'
import { readClips, type AnimationTargets } from './clips'
import { blendChannelsOf, readSkin, readTarget } from './deformers'
import { readDocument, type FbxDocument, type FbxObject } from './document'
import { readLine, readMesh } from './geometry'
import { FbxMaterials } from './materials'
import { child, childrenNamed } from './record'
import { geometricMatrix, localMatrix, parentOf, savedValue } from './transform'

const PARSING_SHARE = 0.5

/** Parents first. Models that are connected to nothing are not in the scene, unless none is. */
function orderModels({ scene, objects }: FbxDocument): FbxObject[] {
  const models = objects.filter(({ kind }) => kind === 'Model')
  const roots = (scene.inputsOf('Model').length > 0 ? scene.inputsOf('Model') : models).filter(
    (model) => !parentOf(model),
  )
  if (roots.length === 0 && models.length > 0) throw new UserError('Its models form a cycle.')
  const ordered = new Set<FbxObject>()
  const pending = roots.reverse()
  for (let model = pending.pop(); model; model = pending.pop()) {
    if (ordered.has(model)) continue
    ordered.add(model)
    for (const each of model.inputsOf('Model').reverse()) if (parentOf(each) === model) pending.push(each)
  }
  checkLimit(ordered.size, MAX_NODES, 'nodes')
  return [...ordered]
}

/** The rare file whose up is X, or negative, gets a root that turns it to +Y. */
function uprightRoot({ settings }: FbxDocument): SceneNode | null {
  const [axis, sign] = [settings.number('UpAxis', 1), settings.number('UpAxisSign', 1) < 0 ? -1 : 1]
  if ((axis !== 0 && sign > 0) || ![0, 1, 2].includes(axis)) return null
  const unit = (k: number, length: number): number[] => [0, 1, 2, 3].map((c) => (c === k % 3 ? length : 0))
  const parentFromNode = fromRows([unit(axis + 2, sign), unit(axis, sign), unit(axis + 1, 1), [0, 0, 0, 1]])
  return { name: 'Turned to Y up', parent: null, parentFromNode, mesh: null }
}

class Builder {
  readonly nodes: SceneNode[] = []
  readonly meshes: Mesh[] = []
  readonly skins: Skin[] = []
  readonly targets: AnimationTargets = { nodeOf: new Map(), morphs: new Map() }
  readonly materials: FbxMaterials
  /** Instances share a mesh where their materials agree too. */
  private readonly known = new Map<FbxObject, { materials: FbxObject[]; mesh: number }[]>()

  constructor(
    private readonly document: FbxDocument,
    private readonly context: ImportContext,
  ) {
    this.materials = new FbxMaterials(document, context)
  }

  build(): void {
    const { nodeOf } = this.targets
    const root = uprightRoot(this.document)
    if (root) this.nodes.push(root)
    const models = orderModels(this.document)
    for (const model of models) {
      const above = parentOf(model)
      const parent = (above && nodeOf.get(above)) ?? (root ? 0 : null)
      const node = { name: model.name, parent, parentFromNode: localMatrix(model, savedValue), mesh: null }
      const level = above?.subtype === 'LodGroup' && { level: above.inputsOf('Model').indexOf(model) }
      nodeOf.set(model, this.nodes.push({ ...node, ...level }) - 1)
    }
    models.forEach((model, done) => {
      // In version 6, a model holds its geometry itself.
      for (const geometry of child(model.record, 'Vertices') ? [model] : model.inputsOf('Geometry'))
        this.addGeometry(model, geometry)
      this.context.progress(PARSING_SHARE + ((1 - PARSING_SHARE) * done) / models.length)
    })
  }

  private addGeometry(model: FbxObject, geometry: FbxObject): void {
    if (geometry.subtype !== 'Line' && !child(geometry.record, 'Vertices')) {
      if (geometry.subtype !== 'Mesh')
        this.context.warn(`FBX ${geometry.subtype} geometry is not shown. Export it as polygons.`)
      return
    }
    let index = this.targets.nodeOf.get(model) ?? 0
    const modelFromGeometry = geometricMatrix(model)
    if (this.nodes[index].mesh !== null || modelFromGeometry.some((value, i) => value !== IDENTITY[i])) {
      index = this.nodes.push({ name: model.name, parent: index, parentFromNode: modelFromGeometry, mesh: null }) - 1
    }
    const node = this.nodes[index]
    const [skin, shapes] = [readSkin(geometry), blendChannelsOf(geometry)]
    node.mesh = this.meshFor(model, geometry, skin, shapes)
    if (skin) {
      const joints = skin.bones.map((bone) => (bone && this.targets.nodeOf.get(bone)) ?? null)
      node.skin =
        this.skins.push({ joints, jointFromBind: skin.boneFromModel.map((m) => multiply(m, modelFromGeometry)) }) - 1
    }
    if (shapes.length === 0) return
    node.weights = shapes.map((shape) => shape.number('DeformPercent', 0) / 100)
    this.targets.morphs.set(index, shapes)
  }

  private meshFor(
    model: FbxObject,
    geometry: FbxObject,
    skin: ReturnType<typeof readSkin>,
    shapes: FbxObject[],
  ): number {
    const materials = model.inputsOf('Material')
    const twins = this.known.get(geometry) ?? []
    const twin = twins.find(
      (each) =>
        each.materials.length === materials.length && each.materials.every((material, i) => material === materials[i]),
    )
    if (twin) return twin.mesh
    const modelTextures = model.inputsOf('Texture')
    const pieces = geometry.subtype === 'Line' ? readLine(geometry) : readMesh(geometry, this.context)
    const primitives = pieces.map(({ slot, geometry: piece, sources }) => {
      const material = this.materials.indexFor(
        materials[slot] ?? materials[0],
        modelTextures[slot] ?? modelTextures[0],
        Boolean(piece.colors),
      )
      const deformers = sources && {
        influences: skin?.influencesOf(sources),
        targets: shapes.map((shape) => readTarget(geometry, shape, sources)),
      }
      // Beside a texture, vertex colours are masks for an engine's own shaders, and would only blacken it.
      const colors = this.materials.materials[material].textures.baseColor ? null : piece.colors
      return createPrimitive({ ...piece, ...deformers, colors, material }, this.context)
    })
    const mesh = this.meshes.push({ name: geometry.name, primitives, targetNames: shapes.map(({ name }) => name) }) - 1
    this.known.set(geometry, [...twins, { materials, mesh }])
    return mesh
  }
}

export function readFbx(bytes: Uint8Array, context: ImportContext): SceneContent {
  const document = readDocument(bytes, (fraction) => context.progress(PARSING_SHARE * fraction))
  const builder = new Builder(document, context)
  builder.build()
  const takes = childrenNamed(child(document.root, 'Takes'), 'Take')
  if (document.version < 7000 && takes.some((take) => child(take, 'Model')))
    context.warn('Animation in FBX 6 files is not read.')
  const { nodes, meshes, skins, materials } = builder
  return {
    nodes,
    meshes,
    skins,
    clips: readClips(document, builder.targets),
    materials: materials.materials,
    images: materials.images.images,
    upAxis: document.settings.number('UpAxis', 1) === 2 && !uprightRoot(document) ? 'z' : 'y',
    // The unit is given in centimetres.
    metresPerUnit: Number((Math.abs(document.settings.number('UnitScaleFactor', 1)) / 100).toPrecision(6)) || 0.01,
  }
}
