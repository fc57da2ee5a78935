// FBX has a reader of our own. Assimp takes half a minute for a million triangles, rounds coordinates to float32
// before they can be re-centred, and names no cause when it fails.
import { UserError } from '@core/basics/errors'
import { fromRows } from '@core/math/mat4'
import type { SceneContent, SceneNode } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { checkLimit, MAX_NODES } from '../limits'
import { readClips } from './animation/clips'
import { readAnimationStacks } from './animation/stacks'
import { readDocument, type FbxDocument, type FbxObject } from './document'
import { FbxSceneBuilder } from './scene-builder'
import { parentOf } from './transform'
import { warnOfUnread } from './unread'

const PARSING_PROGRESS_SHARE = 0.5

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
    ordered.add(model.markRead())
    for (const each of model.inputsOf('Model').reverse()) if (parentOf(each) === model) pending.push(each)
  }
  checkLimit(ordered.size, MAX_NODES, 'nodes')
  return [...ordered]
}

/** The rare file whose up is X, or negative, gets a root that turns it to +Y. */
function createUprightRoot({ settings }: FbxDocument): SceneNode | null {
  const axis = settings.number('UpAxis', 1)
  const sign = settings.number('UpAxisSign', 1) < 0 ? -1 : 1
  if ((axis !== 0 && sign > 0) || ![0, 1, 2].includes(axis)) return null
  const unit = (k: number, length: number): number[] => [0, 1, 2, 3].map((c) => (c === k % 3 ? length : 0))
  const parentFromNode = fromRows([unit(axis + 2, sign), unit(axis, sign), unit(axis + 1, 1), [0, 0, 0, 1]])
  return { name: 'Turned to Y up', parent: null, parentFromNode, mesh: null }
}

export function readFbx(bytes: Uint8Array, context: ImportContext): SceneContent {
  const document = readDocument(bytes, (fraction) => context.progress(PARSING_PROGRESS_SHARE * fraction))
  const models = orderModels(document)
  const root = createUprightRoot(document)
  const isZUp = document.settings.number('UpAxis', 1) === 2 && !root
  const takes = readAnimationStacks(document, context.warn)
  const layers = takes.flatMap((take) => take.layers)
  const mayChange = (model: FbxObject, property: string): boolean =>
    layers.some(({ drivers }) => drivers.get(model)?.has(property))
  const builder = new FbxSceneBuilder(document, models, root, mayChange, context)
  models.forEach((model, done) => {
    builder.addContent(model, isZUp ? [0, 0, 1] : [0, 1, 0])
    context.progress(PARSING_PROGRESS_SHARE + ((1 - PARSING_PROGRESS_SHARE) * done) / models.length)
  })
  const { nodes, meshes, skins, cameras, targets } = builder
  const clips = readClips(document, takes, targets, context.warn)
  warnOfUnread(document, meshes.indicesByGeometry.keys(), context.warn)
  return {
    nodes,
    meshes: meshes.list,
    skins,
    cameras,
    clips,
    materials: meshes.materials.list,
    images: meshes.materials.textures.images.images,
    upAxis: isZUp ? 'z' : 'y',
    // The unit is given in centimetres.
    metresPerUnit: Number((Math.abs(document.settings.number('UnitScaleFactor', 1)) / 100).toPrecision(6)) || 0.01,
  }
}
