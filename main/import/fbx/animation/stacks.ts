// A file's takes, from version 7's stacks of layers or version 6's nested channels.
import { UserError } from '@core/basics/errors'
import type { FbxDocument, FbxObject } from '../document'
import { childNumbers, childrenNamed, findChild, textOf, type FbxRecord } from '../record'
import type { AnimationCurve } from './curve'
import { readCurve, readVersion6Curve } from './read-keys'

/** The components of one property in one layer: each a curve, a constant, or not given. */
export type CurveNode = (AnimationCurve | number | undefined)[]

export interface AnimationLayer {
  /** Where its weight and its way of blending are. Version 6 has none. */
  object?: FbxObject
  /** By object, and then by property. */
  drivers: Map<FbxObject, Map<string, CurveNode>>
}

export interface AnimationStack {
  name: string
  /** Seconds. Null where the file gives no range, and the keys decide. */
  span: [number, number] | null
  layers: AnimationLayer[]
}

const VERSION_6_PROPERTY_NAMES: Record<string, string> = { T: 'Lcl Translation', R: 'Lcl Rotation', S: 'Lcl Scaling' }

function setCurveNode({ drivers }: AnimationLayer, target: FbxObject, property: string, driver: CurveNode): void {
  drivers.set(target, (drivers.get(target) ?? new Map()).set(property, driver))
}

function readLayer(object: FbxObject, ticksPerSecond: number): AnimationLayer {
  const layer: AnimationLayer = { object, drivers: new Map() }
  for (const group of object.inputsOf('AnimationCurveNode')) {
    const driver: CurveNode = []
    const placeOf = (name: string): number => Math.max(0, ['X', 'Y', 'Z'].indexOf(name.replace('d|', '')))
    for (const name of group.properties.keys()) if (name !== 'd') driver[placeOf(name)] = group.number(name, undefined)
    for (const { object: input, property } of group.inputs) {
      const curve = input.kind === 'AnimationCurve' ? readCurve(input.record, ticksPerSecond) : null
      if (curve) driver[placeOf(property)] = curve
    }
    for (const { object: target, property } of group.owners) if (property) setCurveNode(layer, target, property, driver)
  }
  return layer
}

function readVersion6Layer(take: FbxRecord, { findObject: objectCalled, ticksPerSecond }: FbxDocument): AnimationLayer {
  const layer: AnimationLayer = { drivers: new Map() }
  const nameOf = ({ values }: FbxRecord): string => textOf(values[0])
  for (const owner of take.children) {
    const target = objectCalled(owner.values[0])
    for (const channel of target ? childrenNamed(owner, 'Channel') : []) {
      const isTransform = nameOf(channel) === 'Transform'
      for (const property of isTransform ? childrenNamed(channel, 'Channel') : [channel]) {
        const components = childrenNamed(property, 'Channel')
        const driver: CurveNode = []
        for (const [i, each] of (components.length > 0 ? components : [property]).entries()) {
          const place = components.length > 0 ? ['X', 'Y', 'Z'].indexOf(nameOf(each)) : 0
          driver[place < 0 ? i : place] = readVersion6Curve(each, ticksPerSecond) ?? childNumbers(each, 'Default')[0]
        }
        const name = nameOf(property)
        if (target) setCurveNode(layer, target, (isTransform && VERSION_6_PROPERTY_NAMES[name]) || name, driver)
      }
    }
  }
  return layer
}

/** A take that cannot be read is left out with a warning. */
export function readAnimationStacks(document: FbxDocument, warn: (text: string) => void): AnimationStack[] {
  const { root, objects, version, ticksPerSecond } = document
  const listed = childrenNamed(findChild(root, 'Takes'), 'Take')
  function takeOf(name: string, stack: FbxObject | null, readLayers: () => AnimationLayer[]): AnimationStack[] {
    const own = listed.find(({ values }) => textOf(values[0]) === name)
    const spans = ['Local', 'Reference'].flatMap((kind) => [
      ['Start', 'Stop'].map((end) => stack?.number(kind + end, 0) ?? 0),
      [...childNumbers(own, `${kind}Time`)],
    ])
    const [from, to] = spans.find((span) => span[1] > span[0] && Number.isFinite(span[1] - span[0])) ?? []
    try {
      const span: AnimationStack['span'] = to === undefined ? null : [from / ticksPerSecond, to / ticksPerSecond]
      return [{ name, span, layers: readLayers() }]
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      warn(`The clip "${name}" is left out. ${error.message}`)
      return []
    }
  }
  if (version < 7000)
    return listed.flatMap((take) => takeOf(textOf(take.values[0]), null, () => [readVersion6Layer(take, document)]))
  return objects
    .filter(({ kind }) => kind === 'AnimationStack')
    .flatMap((stack) =>
      takeOf(stack.name, stack, () => stack.inputsOf('AnimationLayer').map((each) => readLayer(each, ticksPerSecond))),
    )
}
