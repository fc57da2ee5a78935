// Reads COLLADA 1.4 and 1.5 (.dae) files.
import { fromRows } from '@core/math/mat4'
import type { SceneContent } from '@core/scene/scene'
import { parseNumber } from '@core/text/numbers'
import type { ImportContext } from '../context'
import { toPrintable } from '../text/scanner'
import type { XmlElement } from '../text/xml'
import { readClips } from './clips'
import { DaeDocument, nameOf } from './document'
import { SceneBuilder } from './scene-builder'

const Y_UP_FROM_X_UP = fromRows([
  [0, -1, 0, 0],
  [1, 0, 0, 0],
  [0, 0, 1, 0],
  [0, 0, 0, 1],
])
/** What these elements hold is meant to be drawn, so any child of theirs that was never read is reported. */
const DRAWN_ELEMENTS = ['visual_scene', 'node', 'geometry', 'mesh', 'controller']
/** These children draw nothing themselves, and are not reported. */
const IGNORED_ELEMENTS = ['asset', 'extra', 'source', 'vertices', 'evaluate_scene']
/** The words by which a warning names an unsupported element. */
const ELEMENT_LABELS: Record<string, string> = { instance_light: 'lights', spline: 'splines', brep: 'exact surfaces' }

const readUnitAndUpAxis = (asset: XmlElement | undefined): { metresPerUnit?: number; upAxis?: string } => ({
  metresPerUnit: parseNumber(asset?.child('unit')?.attributes.meter ?? '') || undefined,
  upAxis: asset?.child('up_axis')?.text.trim().toUpperCase(),
})

/** Warns of the elements that would change the picture, and that were not read. */
function reportUnused({ root, warn }: DaeDocument, metresPerUnit: number, upAxis: string): void {
  for (const element of root.walk()) {
    const { name, parent, isRead } = element
    if (isRead || !parent?.isRead || !DRAWN_ELEMENTS.includes(parent.name)) continue
    if (name === 'asset') {
      const local = readUnitAndUpAxis(element)
      if ((local.metresPerUnit ?? metresPerUnit) !== metresPerUnit || (local.upAxis ?? upAxis) !== upAxis) {
        warn(`"${nameOf(parent)}" has a unit or an up axis of its own, which is not applied.`)
      }
    }
    if (IGNORED_ELEMENTS.includes(name)) continue
    const label = Object.hasOwn(ELEMENT_LABELS, name) ? ELEMENT_LABELS[name] : `<${toPrintable(name)}> elements`
    warn(`DAE ${label} are not shown.`)
  }
}

/** Returns the index of the visual scene that the file's <scene> names, or else 0. */
function findDefaultScene({ root }: DaeDocument, visualScenes: readonly XmlElement[]): number {
  const id = root.child('scene', 'instance_visual_scene')?.attributes.url?.replace('#', '')
  const index = visualScenes.findIndex(({ attributes }) => attributes.id === id)
  return Math.max(0, index)
}

/** Reads one visual scene of a COLLADA file, in the file's own unit. */
export function readDae(bytes: Uint8Array, context: ImportContext): SceneContent {
  const document = new DaeDocument(bytes, context.warn)
  context.progress(0.3)
  const { metresPerUnit = 1, upAxis = 'Y_UP' } = readUnitAndUpAxis(document.root.child('asset'))
  const visualScenes = document.library('visual_scenes', 'visual_scene')
  const sceneIndex = context.scene ?? findDefaultScene(document, visualScenes)
  const scene = visualScenes.at(sceneIndex)?.markRead()
  const builder = new SceneBuilder(document, context)
  const { nodes, meshes, skins, cameras, materials, animationTargets } = builder
  // A Scene has Y or Z up, so a file with X up goes under a root that rotates it.
  const isXUp = upAxis === 'X_UP'
  if (isXUp) nodes.push({ name: 'Turned to Y up', parent: null, parentFromNode: Y_UP_FROM_X_UP, mesh: null })
  if (scene) builder.addScene(scene, isXUp ? 0 : null)
  if (meshes.length === 0 && document.library('geometries', 'geometry').some(({ isRead }) => !isRead)) {
    context.warn('It has geometry that no node of its scene places.')
  }
  const clips = readClips(document, scene, animationTargets)
  reportUnused(document, metresPerUnit, upAxis)
  return {
    nodes,
    meshes,
    skins,
    cameras,
    clips,
    materials: materials.list,
    images: materials.textures.images.images,
    scenes: { names: visualScenes.map((element, i) => nameOf(element) || `Scene ${i + 1}`), shown: sceneIndex },
    upAxis: upAxis === 'Z_UP' ? 'z' : 'y',
    metresPerUnit,
  }
}
