import type { Camera } from '@core/camera/camera'
import type { PosedModel } from '../gpu-scene'
import type { RenderRequest } from '../render-request'

export const areKeysEqual = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((value, i) => Object.is(value, b[i]))

const identities = new WeakMap<object, symbol>()

/** It stands for a thing in what is remembered of it, so that a model that has been closed is not kept in memory. */
export function identityOf(thing: object): symbol {
  const token = identities.get(thing) ?? Symbol()
  identities.set(thing, token)
  return token
}

const cameraKey = ({ clipFromView, viewFromWorld, size, mapping, view }: Camera): unknown[] => [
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

const modelKey = (model?: PosedModel | null): unknown[] =>
  [
    model?.drawables,
    model?.nodes,
    model?.pose?.clip && model.pose.time,
    model?.isUntextured || undefined,
    model?.laterWinsTies,
    ...(model?.bounds ? [...model.bounds.min, ...model.bounds.max] : []),
  ].map((fact) => fact ?? null)

const requestKey = (shot: RenderRequest): unknown[] => [
  ...cameraKey(shot.camera),
  ...modelKey(shot.model),
  shot.pixelRatio,
  shot.lightSetup,
  shot.shading,
  shot.guides?.join() ?? '',
  shot.section ?? null,
  shot.selected ?? null,
  shot.uvMap ?? null,
  shot.uvSet ?? null,
  shot.bone ?? null,
  shot.marks && (shot.marks.shown.length > 0 || shot.marks.chosen) ? shot.marks : null,
  shot.highlights?.length ? shot.highlights : null,
  ...(shot.wipe ? [shot.wipe.edge, ...cameraKey(shot.wipe.camera), ...modelKey(shot.wipe.model)] : []),
]

export const isSameCamera = (a: Camera, b: Camera): boolean => areKeysEqual(cameraKey(a), cameraKey(b))

export const isSameModel = (a?: PosedModel | null, b?: PosedModel | null): boolean =>
  areKeysEqual(modelKey(a), modelKey(b))

/** Whether two shots give one picture, so that a frame begun for the first may be finished for the second. */
export const isSameRequest = (a: RenderRequest, b: RenderRequest): boolean => areKeysEqual(requestKey(a), requestKey(b))

/** Whether the camera, the section plane or the nodes of one scene have moved between two requests. */
export const isInMotion = (from: RenderRequest, to: RenderRequest): boolean =>
  from.model?.scene === to.model?.scene &&
  (!isSameCamera(from.camera, to.camera) ||
    (from.section ?? null) !== (to.section ?? null) ||
    from.model?.nodes !== to.model?.nodes)
