// Tells whether two requests give the same picture. Each request is flattened into a key: a list of the values that
// decide its picture, which are then compared by identity.
import type { Camera } from '@core/camera/camera'
import type { PosedModel } from '../gpu-scene'
import type { RenderRequest } from '../render-request'

export const areKeysEqual = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((value, i) => Object.is(value, b[i]))

const identities = new WeakMap<object, symbol>()

/**
 * A symbol that is unique to an object. A cached key holds it in the object's place, so a closed model can be freed.
 */
export function identityOf(object: object): symbol {
  const identity = identities.get(object) ?? Symbol()
  identities.set(object, identity)
  return identity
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

const modelKey = (model?: PosedModel | null): unknown[] => [
  model?.drawables ?? null,
  model?.nodes ?? null,
  model?.pose?.clip ? model.pose.time : null,
  Boolean(model?.isUntextured),
  model?.laterWinsTies ?? null,
  ...(model?.bounds ? [...model.bounds.min, ...model.bounds.max] : []),
]

function requestKey(request: RenderRequest): unknown[] {
  const { marks, highlights, wipe } = request
  const hasMarks = marks && (marks.shown.length > 0 || marks.chosen)
  return [
    ...cameraKey(request.camera),
    ...modelKey(request.model),
    request.pixelRatio,
    request.lightSetup,
    request.shading,
    request.guides?.join() ?? '',
    request.section ?? null,
    request.selected ?? null,
    request.uvMap ?? null,
    request.uvSet ?? null,
    request.bone ?? null,
    hasMarks ? marks : null,
    highlights?.length ? highlights : null,
    ...(wipe ? [wipe.edge, ...cameraKey(wipe.camera), ...modelKey(wipe.model)] : []),
  ]
}

export const isSameCamera = (a: Camera, b: Camera): boolean => areKeysEqual(cameraKey(a), cameraKey(b))

/** Whether two requests give one picture, so that a frame begun for the first may be finished for the second. */
export const isSameRequest = (a: RenderRequest, b: RenderRequest): boolean => areKeysEqual(requestKey(a), requestKey(b))

/** Whether the camera, the section plane or the nodes of one scene have moved between two requests. */
export const isInMotion = (from: RenderRequest, to: RenderRequest): boolean =>
  from.model?.scene === to.model?.scene &&
  (!isSameCamera(from.camera, to.camera) ||
    (from.section ?? null) !== (to.section ?? null) ||
    from.model?.nodes !== to.model?.nodes)
