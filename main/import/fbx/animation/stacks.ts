// Reads a file's animation stacks, each of which becomes a clip. In version 7 a stack holds layers, a layer holds curve
// nodes, and a curve node holds the curves of one property. A version 6 take is read as a stack with one layer.
import { UserError } from '@core/basics/errors'
import type { FbxDocument, FbxObject } from '../document'
import { childNumbers, childrenNamed, findChild, textOf, type FbxRecord } from '../record'
import type { AnimationCurve } from './curve'
import { readCurve, readVersion6Curve } from './read-keys'

/** What one layer says about one property: for each component, a curve, a constant, or nothing. */
export type CurveNode = (AnimationCurve | number | undefined)[]

export interface AnimationLayer {
  /** The AnimationLayer object, which holds the layer's weight and blend mode. Version 6 has none. */
  object?: FbxObject
  /** The curve nodes, by the object and then by the property that they animate. */
  curveNodes: Map<FbxObject, Map<string, CurveNode>>
}

/** A range of the file's timeline, in seconds. */
export interface TimeSpan {
  start: number
  end: number
}

export interface AnimationStack {
  name: string
  /** The range to play, or null if the file states none. */
  span: TimeSpan | null
  /** The layers from the bottom up. The first is the base layer. */
  layers: AnimationLayer[]
}

const COMPONENT_NAMES = ['X', 'Y', 'Z']
/** The properties that the channels within a version 6 "Transform" channel stand for. */
const VERSION_6_PROPERTY_NAMES: Record<string, string> = { T: 'Lcl Translation', R: 'Lcl Rotation', S: 'Lcl Scaling' }

/** Returns the name of a Take or a Channel record, which is its first value. */
const labelOf = ({ values }: FbxRecord): string => textOf(values[0])

function setCurveNode({ curveNodes }: AnimationLayer, target: FbxObject, property: string, curveNode: CurveNode): void {
  const byProperty = curveNodes.get(target) ?? new Map<string, CurveNode>()
  byProperty.set(property, curveNode)
  curveNodes.set(target, byProperty)
}

/** Reads an AnimationCurveNode. Its properties, such as "d|X", hold constants, which a connected curve replaces. */
function readCurveNode(object: FbxObject, ticksPerSecond: number): CurveNode {
  const curveNode: CurveNode = []
  // A scalar's only component has some other name, and gets index 0.
  const componentIndex = (property: string): number => Math.max(0, COMPONENT_NAMES.indexOf(property.replace('d|', '')))
  for (const property of object.properties.keys()) {
    // "d" itself only groups the components.
    if (property !== 'd') curveNode[componentIndex(property)] = object.number(property, undefined)
  }
  for (const { object: source, property } of object.sources) {
    const curve = source.kind === 'AnimationCurve' ? readCurve(source.record, ticksPerSecond) : null
    if (curve) curveNode[componentIndex(property)] = curve
  }
  return curveNode
}

function readLayer(object: FbxObject, ticksPerSecond: number): AnimationLayer {
  const layer: AnimationLayer = { object, curveNodes: new Map() }
  for (const curveNodeObject of object.sourcesOf('AnimationCurveNode')) {
    const curveNode = readCurveNode(curveNodeObject, ticksPerSecond)
    for (const { object: target, property } of curveNodeObject.destinations) {
      if (property) setCurveNode(layer, target, property, curveNode)
    }
  }
  return layer
}

/** Reads the Channel record of one property. That of a vector has a nested Channel for each component. */
function readVersion6CurveNode(channel: FbxRecord, ticksPerSecond: number): CurveNode {
  const readComponent = (record: FbxRecord): CurveNode[number] =>
    readVersion6Curve(record, ticksPerSecond) ?? childNumbers(record, 'Default')[0]
  const components = childrenNamed(channel, 'Channel')
  if (components.length === 0) return [readComponent(channel)]
  const curveNode: CurveNode = []
  components.forEach((component, position) => {
    const namedIndex = COMPONENT_NAMES.indexOf(labelOf(component))
    curveNode[namedIndex < 0 ? position : namedIndex] = readComponent(component)
  })
  return curveNode
}

/** Reads a Take record of version 6, which has a child record for each animated object, with Channel records in it. */
function readVersion6Layer(take: FbxRecord, { findObject, ticksPerSecond }: FbxDocument): AnimationLayer {
  const layer: AnimationLayer = { curveNodes: new Map() }
  for (const objectRecord of take.children) {
    const target = findObject(objectRecord.values[0])
    if (!target) continue
    for (const channel of childrenNamed(objectRecord, 'Channel')) {
      const isTransform = labelOf(channel) === 'Transform'
      for (const propertyChannel of isTransform ? childrenNamed(channel, 'Channel') : [channel]) {
        const label = labelOf(propertyChannel)
        const property = isTransform ? (VERSION_6_PROPERTY_NAMES[label] ?? label) : label
        setCurveNode(layer, target, property, readVersion6CurveNode(propertyChannel, ticksPerSecond))
      }
    }
  }
  return layer
}

/** Returns the first valid range: the local one before the reference one, and the stack's before its Take record's. */
function readSpan(stack: FbxObject | undefined, take: FbxRecord | undefined, ticksPerSecond: number): TimeSpan | null {
  const candidates = ['Local', 'Reference'].flatMap((kind) => [
    [stack?.number(`${kind}Start`, 0) ?? 0, stack?.number(`${kind}Stop`, 0) ?? 0],
    [...childNumbers(take, `${kind}Time`)],
  ])
  const ticks = candidates.find(([start, end]) => end > start && Number.isFinite(end - start))
  return ticks ? { start: ticks[0] / ticksPerSecond, end: ticks[1] / ticksPerSecond } : null
}

/** Reads all the stacks of a file. One that is damaged is left out with a warning. */
export function readAnimationStacks(document: FbxDocument, warn: (text: string) => void): AnimationStack[] {
  const { root, objects, version, ticksPerSecond } = document
  // Version 7 has Take records too, but they hold only the ranges.
  const takes = childrenNamed(findChild(root, 'Takes'), 'Take')

  function tryReadStack(name: string, readLayers: () => AnimationLayer[], object?: FbxObject): AnimationStack | [] {
    const take = takes.find((record) => labelOf(record) === name)
    try {
      return { name, span: readSpan(object, take, ticksPerSecond), layers: readLayers() }
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      warn(`The clip "${name}" is left out. ${error.message}`)
      return []
    }
  }
  if (version < 7000) {
    return takes.flatMap((take) => tryReadStack(labelOf(take), () => [readVersion6Layer(take, document)]))
  }
  const readLayersOf = (stack: FbxObject): AnimationLayer[] =>
    stack.sourcesOf('AnimationLayer').map((layer) => readLayer(layer, ticksPerSecond))
  return objects
    .filter(({ kind }) => kind === 'AnimationStack')
    .flatMap((stack) => tryReadStack(stack.name, () => readLayersOf(stack), stack))
}
