// COLLADA 1.4 and 1.5.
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
/** Whatever these hold is drawn, so any child of theirs that was never asked for is reported. */
const DRAWN_ELEMENTS = ['visual_scene', 'node', 'geometry', 'mesh', 'controller']
const IGNORED_ELEMENTS = ['asset', 'extra', 'source', 'vertices', 'evaluate_scene']
const ELEMENT_LABELS: Record<string, string> = { instance_light: 'lights', spline: 'splines', brep: 'exact surfaces' }

const readUnitAndUpAxis = (asset: XmlElement | undefined): { unit?: number; up?: string } => ({
  unit: parseNumber(asset?.child('unit')?.attributes.meter ?? '') || undefined,
  up: asset?.child('up_axis')?.text.trim().toUpperCase(),
})

function reportUnused({ root, warn }: DaeDocument, unit: number, up: string): void {
  for (const element of root.walk()) {
    const { name, parent, isRead } = element
    if (isRead || !parent?.isRead || !DRAWN_ELEMENTS.includes(parent.name)) continue
    const own = name === 'asset' ? readUnitAndUpAxis(element) : {}
    if ((own.unit ?? unit) !== unit || (own.up ?? up) !== up)
      warn(`"${nameOf(parent)}" has a unit or an up axis of its own, which is not applied.`)
    if (!IGNORED_ELEMENTS.includes(name))
      warn(
        `DAE ${Object.hasOwn(ELEMENT_LABELS, name) ? ELEMENT_LABELS[name] : `<${toPrintable(name)}> elements`} are not shown.`,
      )
  }
}

export function readDae(bytes: Uint8Array, context: ImportContext): SceneContent {
  const document = new DaeDocument(bytes, context.warn)
  context.progress(0.3)
  const { unit = 1, up = 'Y_UP' } = readUnitAndUpAxis(document.root.child('asset'))
  const all = document.library('visual_scenes', 'visual_scene')
  const usual = document.root.child('scene', 'instance_visual_scene')?.attributes.url?.replace('#', '')
  const shown =
    context.scene ??
    Math.max(
      0,
      all.findIndex(({ attributes }) => attributes.id === usual),
    )
  const scene = all.at(shown)?.markRead()
  const builder = new SceneBuilder(document, context)
  const { nodes, meshes, skins, cameras, materials, animationTargets: cast } = builder
  if (up === 'X_UP') nodes.push({ name: 'Turned to Y up', parent: null, parentFromNode: Y_UP_FROM_X_UP, mesh: null })
  if (scene) builder.addScene(scene, up === 'X_UP' ? 0 : null)
  if (meshes.length === 0 && document.library('geometries', 'geometry').some(({ isRead }) => !isRead))
    context.warn('It has geometry that no node of its scene places.')
  const clips = readClips(document, scene, cast)
  reportUnused(document, unit, up)
  return {
    nodes,
    meshes,
    skins,
    cameras,
    clips,
    materials: materials.list,
    images: materials.textures.images.images,
    scenes: { names: all.map((each, i) => nameOf(each) || `Scene ${i + 1}`), shown },
    upAxis: up === 'Z_UP' ? 'z' : 'y',
    metresPerUnit: unit,
  }
}
