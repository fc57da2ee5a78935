// Warns of the objects and records in a file that the reader never used, unless they are known not to affect the
// picture. Features that the reader has never heard of are thereby reported too.
import { toPrintable } from '../text/scanner'
import type { FbxDocument, FbxObject } from './document'
import { childNumbers, findChild, type FbxRecord } from './record'

const wordSet = (text: string): Set<string> => new Set(text.split(/\s+/))

/**
 * Objects of these kinds are book-keeping, have warnings of their own elsewhere, or show only through other objects.
 */
const HARMLESS_KINDS =
  wordSet(`GlobalSettings SceneInfo Pose Collection CollectionExclusive SelectionNode GroupSelection
  ObjectMetaData Document Implementation BindingTable BindingOperator Audio AudioLayer AnimationStack AnimationLayer
  AnimationCurveNode AnimationCurve Material Texture LayeredTexture Video Cache Container Folder Thumbnail
  ControlSetPlug KeyingGroup TimelineX Device Filter GlobalShading`)
/** Objects of these subtypes draw nothing. */
const HARMLESS_SUBTYPES = wordSet(`Null Root Limb LimbNode Camera CameraSwitcher CameraStereo LodGroup Marker Effector
  IKEffector FKEffector OpticalMarker Optical Character`)
/** These child records of a geometry need no warning when they go unread. */
const HARMLESS_RECORDS = wordSet(`Version GeometryVersion Properties60 Properties70 Edges Layer Type LineVersion
  LayerElementBinormal LayerElementTangent LayerElementPolygonGroup LayerElementUserData LayerElementVisibility
  LayerElementColor LayerElementEdgeCrease LayerElementVertexCrease PreviewDivisionLevels RenderDivisionLevels
  DisplaySubdivisions BoundaryRule PreserveBorders PreserveHardEdges PropagateEdgeHardness
  MultiLayer MultiTake Shading Culling Hidden NodeAttributeName TypeFlags Name`)

/** What a warning calls each feature that has a plainer name than its FBX one. */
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

/** Whether a geometry's child record of this name would change nothing, with the values that it has. */
function hasNoEffect(geometry: FbxRecord, name: string): boolean {
  const isAllZero = (valuesName: string): boolean => !childNumbers(findChild(geometry, name), valuesName).some(Boolean)
  if (name === 'Smoothness') return !childNumbers(geometry, name)[0]
  if (name === 'LayerElementHole') return isAllZero('Hole')
  // Smoothing groups matter only where the file gives no normals.
  if (name === 'LayerElementSmoothing') {
    return Boolean(findChild(geometry, 'LayerElementNormal')) || isAllZero('Smoothing')
  }
  return /^LayerElement.*UV$/.test(name)
}

/** Lists the names of the child records of a geometry that were not used, and that would have changed the picture. */
function listUnreadRecords({ record }: FbxObject): string[] {
  const unreadNames = record.children.filter(({ isRead }) => !isRead).map(({ name }) => name)
  return unreadNames.filter((name) => !HARMLESS_RECORDS.has(name) && !hasNoEffect(record, name))
}

/** Returns the feature that an object stands for if it should be reported, or else null. */
function nameUnreadObject({ kind, subtype, record, destinations }: FbxObject): string | null {
  // Every model in the scene is read for its transform, but a light among them does not shine.
  if (kind === 'Model') return subtype === 'Light' && record.isRead ? subtype : null
  const isHarmless = HARMLESS_KINDS.has(kind) || HARMLESS_SUBTYPES.has(subtype) || kind.startsWith('MotionBuilder')
  if (record.isRead || isHarmless) return null
  const belongsToAnotherObject = kind === 'NodeAttribute' || kind === 'Deformer' || kind === 'Geometry'
  if (!belongsToAnotherObject) return kind
  // Such an object matters only if the one that it belongs to is in the scene.
  const isInScene = destinations.some(({ object }) => object.record.isRead && object.kind !== 'Deformer')
  return isInScene ? subtype : null
}

/** Gives one warning for each feature that is not shown. Call it last, once everything else has been read. */
export function warnOfUnread(
  { objects }: FbxDocument,
  drawnGeometries: Iterable<FbxObject>,
  warn: (text: string) => void,
): void {
  const unreadObjects = objects.flatMap((object) => nameUnreadObject(object) ?? [])
  const unreadRecords = [...drawnGeometries].flatMap(listUnreadRecords)
  for (const name of new Set([...unreadObjects, ...unreadRecords])) warn(`FBX ${describeFeature(name)} are not shown.`)
}
