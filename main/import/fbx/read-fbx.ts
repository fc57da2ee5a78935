// The entry point of the FBX reader. A file is parsed into node records, those become objects and connections
// (document.ts), and the objects become a scene. The reader is our own because Assimp takes half a minute for a million
// triangles, rounds coordinates to float32 before they can be re-centred, and names no cause when it fails.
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

/** Parsing counts as this share of the import's progress, and building the scene as the rest. */
const PARSING_PROGRESS_SHARE = 0.5
const CENTIMETRES_PER_METRE = 100

// The values of the UpAxis setting.
const X_AXIS = 0
const Y_AXIS = 1
const Z_AXIS = 2

/**
 * Lists the models of the scene depth first, so that each comes after its parent. A model that is connected to nothing
 * is not in the scene, unless the file connects no model to the scene at all.
 */
function orderModels({ scene, objects }: FbxDocument): FbxObject[] {
  const allModels = objects.filter(({ kind }) => kind === 'Model')
  const sceneModels = scene.sourcesOf('Model')
  const roots = (sceneModels.length > 0 ? sceneModels : allModels).filter((model) => !parentOf(model))
  if (roots.length === 0 && allModels.length > 0) throw new UserError('Its models form a cycle.')
  const ordered = new Set<FbxObject>()
  const pending = roots.reverse()
  for (let model = pending.pop(); model; model = pending.pop()) {
    if (ordered.has(model)) continue
    ordered.add(model.markRead())
    for (const child of model.sourcesOf('Model').reverse()) if (parentOf(child) === model) pending.push(child)
  }
  checkLimit(ordered.size, MAX_NODES, 'nodes')
  return [...ordered]
}

/** Returns a root node that turns the file's up axis to +Y, for the rare file whose up is X or is negative. */
function createUprightRoot({ settings }: FbxDocument): SceneNode | null {
  const upAxis = settings.number('UpAxis', Y_AXIS)
  const upSign = settings.number('UpAxisSign', 1) < 0 ? -1 : 1
  const isKnownAxis = [X_AXIS, Y_AXIS, Z_AXIS].includes(upAxis)
  if (!isKnownAxis || (upAxis !== X_AXIS && upSign > 0)) return null
  const rowForAxis = (axis: number, sign: number): number[] =>
    [0, 1, 2, 3].map((column) => (column === axis % 3 ? sign : 0))
  // The axes are permuted cyclically, and X is negated along with Y, so the matrix is a rotation and not a mirror.
  const rows = [rowForAxis(upAxis + 2, upSign), rowForAxis(upAxis, upSign), rowForAxis(upAxis + 1, 1), [0, 0, 0, 1]]
  return { name: 'Turned to Y up', parent: null, parentFromNode: fromRows(rows), mesh: null }
}

/** Returns the length of the file's unit in metres, rounded to six digits. The default is a centimetre. */
function readMetresPerUnit({ settings }: FbxDocument): number {
  const centimetresPerUnit = Math.abs(settings.number('UnitScaleFactor', 1))
  return Number((centimetresPerUnit / CENTIMETRES_PER_METRE).toPrecision(6)) || 1 / CENTIMETRES_PER_METRE
}

/** Reads an FBX file of version 6 or later, in either the binary or the ASCII format. */
export function readFbx(bytes: Uint8Array, context: ImportContext): SceneContent {
  const document = readDocument(bytes, (fraction) => context.progress(PARSING_PROGRESS_SHARE * fraction))
  const models = orderModels(document)
  const uprightRoot = createUprightRoot(document)
  const isZUp = document.settings.number('UpAxis', Y_AXIS) === Z_AXIS && !uprightRoot
  const stacks = readAnimationStacks(document, context.warn)
  const layers = stacks.flatMap((stack) => stack.layers)
  const isAnimated = (model: FbxObject, property: string): boolean =>
    layers.some(({ curveNodes }) => curveNodes.get(model)?.has(property))

  const builder = new FbxSceneBuilder(document, models, uprightRoot, isAnimated, context)
  models.forEach((model, index) => {
    builder.addContent(model, isZUp ? [0, 0, 1] : [0, 1, 0])
    context.progress(PARSING_PROGRESS_SHARE + ((1 - PARSING_PROGRESS_SHARE) * index) / models.length)
  })
  const { nodes, meshes, skins, cameras, animationTargets } = builder
  const clips = readClips(document, stacks, animationTargets, context.warn)
  warnOfUnread(document, meshes.indicesByGeometry.keys(), context.warn)
  return {
    nodes,
    meshes: meshes.list,
    skins,
    cameras,
    clips,
    materials: meshes.materials.list,
    images: meshes.materials.textures.imageCollector.images,
    upAxis: isZUp ? 'z' : 'y',
    metresPerUnit: readMetresPerUnit(document),
  }
}
