import type { Camera } from '@core/camera/camera'
import type { PosedModel } from '../gpu-scene'
import type { Shot } from '../shot'

export const areEqual = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((value, i) => Object.is(value, b[i]))

const tokens = new WeakMap<object, symbol>()

/** It stands for a thing in what is remembered of it, so that a model that has been closed is not kept in memory. */
export function tokenOf(thing: object): symbol {
  const token = tokens.get(thing) ?? Symbol()
  tokens.set(thing, token)
  return token
}

const cameraFacts = ({ clipFromView, viewFromWorld, size, mapping, view }: Camera): unknown[] => [
  ...clipFromView,
  ...viewFromWorld,
  ...view.pose.target,
  size.width,
  size.height,
  mapping.format,
  mapping.range,
  view.upAxis,
  view.lens.fovYDegrees,
]

const modelFacts = (model?: PosedModel | null): unknown[] =>
  [
    model?.drawables,
    model?.nodes,
    model?.pose?.clip && model.pose.time,
    model?.isUntextured || undefined,
    model?.laterWinsTies,
    ...(model?.bounds ? [...model.bounds.min, ...model.bounds.max] : []),
  ].map((fact) => fact ?? null)

const shotFacts = (shot: Shot): unknown[] => [
  ...cameraFacts(shot.camera),
  ...modelFacts(shot.model),
  shot.pixelRatio,
  shot.stage,
  shot.shading,
  shot.guides?.join() ?? '',
  shot.section ?? null,
  shot.selected ?? null,
  shot.uvMap ?? null,
  shot.uvSet ?? null,
  shot.bone ?? null,
  shot.marks && (shot.marks.shown.length > 0 || shot.marks.chosen) ? shot.marks : null,
  shot.highlights?.length ? shot.highlights : null,
  ...(shot.wipe ? [shot.wipe.edge, ...cameraFacts(shot.wipe.camera), ...modelFacts(shot.wipe.model)] : []),
]

export const isSameCamera = (a: Camera, b: Camera): boolean => areEqual(cameraFacts(a), cameraFacts(b))

export const isSameModel = (a?: PosedModel | null, b?: PosedModel | null): boolean =>
  areEqual(modelFacts(a), modelFacts(b))

/** Whether two shots give one picture, so that a frame begun for the first may be finished for the second. */
export const isSameShot = (a: Shot, b: Shot): boolean => areEqual(shotFacts(a), shotFacts(b))
