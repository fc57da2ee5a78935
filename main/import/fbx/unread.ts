// Names whatever in a file was never asked for, unless it is known to leave the picture alone.
import { toPrintable } from '../text/scanner'
import type { FbxDocument, FbxObject } from './document'
import { childNumbers, findChild } from './record'

const wordSet = (text: string): Set<string> => new Set(text.split(/\s+/))

/** Book-keeping; what a reader reports in its own words; and what shows only through another object. */
const HARMLESS_KINDS =
  wordSet(`GlobalSettings SceneInfo Pose Collection CollectionExclusive SelectionNode GroupSelection
  ObjectMetaData Document Implementation BindingTable BindingOperator Audio AudioLayer AnimationStack AnimationLayer
  AnimationCurveNode AnimationCurve Material Texture LayeredTexture Video Cache Container Folder Thumbnail
  ControlSetPlug KeyingGroup TimelineX Device Filter GlobalShading`)
const HARMLESS_SUBTYPES = wordSet(`Null Root Limb LimbNode Camera CameraSwitcher CameraStereo LodGroup Marker Effector
  IKEffector FKEffector OpticalMarker Optical Character`)
const HARMLESS_RECORDS = wordSet(`Version GeometryVersion Properties60 Properties70 Edges Layer Type LineVersion
  LayerElementBinormal LayerElementTangent LayerElementPolygonGroup LayerElementUserData LayerElementVisibility
  LayerElementColor LayerElementEdgeCrease LayerElementVertexCrease PreviewDivisionLevels RenderDivisionLevels
  DisplaySubdivisions BoundaryRule PreserveBorders PreserveHardEdges PropagateEdgeHardness
  MultiLayer MultiTake Shading Culling Hidden NodeAttributeName TypeFlags Name`)

const FEATURE_NAMES: Record<string, string> = {
  Light: 'lights',
  Constraint: 'constraints',
  VertexCacheDeformer: 'vertex caches',
  LayerElementHole: 'holes',
  LayerElementSmoothing: 'smoothing groups without normals',
  Smoothness: 'subdivision levels',
}

const describeFeature = (name: string): string =>
  Object.hasOwn(FEATURE_NAMES, name) ? FEATURE_NAMES[name] : `"${toPrintable(name)}" records`

function listUnreadRecords({ record }: FbxObject): string[] {
  const unread = record.children.filter(({ isRead, name }) => !isRead && !HARMLESS_RECORDS.has(name))
  const isIdle = (name: string): boolean =>
    /^LayerElement.*UV$/.test(name) ||
    (name === 'Smoothness' && !childNumbers(record, name)[0]) ||
    (name === 'LayerElementHole' && !childNumbers(findChild(record, name), 'Hole').some(Boolean)) ||
    (name === 'LayerElementSmoothing' &&
      (Boolean(findChild(record, 'LayerElementNormal')) ||
        !childNumbers(findChild(record, name), 'Smoothing').some(Boolean)))
  return unread.map(({ name }) => name).filter((name) => !isIdle(name))
}

function nameUnreadObject({ kind, subtype, record, owners }: FbxObject): string[] {
  if (kind === 'Model') return subtype === 'Light' && record.isRead ? [subtype] : []
  if (record.isRead || HARMLESS_KINDS.has(kind) || HARMLESS_SUBTYPES.has(subtype) || kind.startsWith('MotionBuilder'))
    return []
  // A part of something is of no account unless that is in the scene.
  const isPart = kind === 'NodeAttribute' || kind === 'Deformer' || kind === 'Geometry'
  if (isPart) return owners.some(({ object }) => object.record.isRead && object.kind !== 'Deformer') ? [subtype] : []
  return [kind]
}

export function warnOfUnread({ objects }: FbxDocument, drawn: Iterable<FbxObject>, warn: (text: string) => void): void {
  for (const name of new Set([...objects.flatMap(nameUnreadObject), ...[...drawn].flatMap(listUnreadRecords)]))
    warn(`FBX ${describeFeature(name)} are not shown.`)
}
