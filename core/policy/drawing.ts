// How a model is drawn and framed where the user has not said otherwise. The window, the contact sheet and the command
// line all follow these rules.
import { avoidFarClipping, avoidNearClipping } from '../camera/avoid-clipping'
import type { View } from '../camera/view'
import type { ViewOptions } from '../camera/view-options'
import type { Shading } from '../light/shading'
import type { Box } from '../math/box'
import type { Guide } from '../scene/guides'

/** Returns whether a format's models show crease lines by default. CAD parts are hard to read without their edges. */
export const showsCreasesByDefault = (format: string | undefined): boolean => format === 'step'

/**
 * Returns the guide lines for a picture that is drawn without the window's switches: a tile, or `clipspace render`.
 * `creases` is the user's choice, if there is one. By default only a lit picture gets lines, since they would cover the
 * values that the other shadings show.
 */
export function guidesForPicture(format: string, shading: Shading = 'lit', creases?: boolean): Guide[] {
  const showsCreases = creases ?? (showsCreasesByDefault(format) && shading === 'lit')
  return showsCreases ? ['creases'] : []
}

/** A view that has been adjusted so that an engine's fixed planes do not cut the model. */
export interface EngineFraming {
  view: View
  /** The engine's far plane would have cut the model, so the view has an automatic one. */
  hasDroppedFarPlane: boolean
}

/**
 * Frames a model for a view that already has an engine's planes. The camera backs away until the near plane is clear
 * of `bounds`. A far plane that would then cut the model becomes automatic, unless `keepsFarPlane` is set.
 */
export function frameForEngine(view: View, bounds: Box | null, { keepsFarPlane = false } = {}): EngineFraming {
  const clearOfNear = avoidNearClipping(view, bounds)
  const framed = keepsFarPlane ? clearOfNear : avoidFarClipping(clearOfNear, bounds)
  return { view: framed, hasDroppedFarPlane: framed !== clearOfNear }
}

/**
 * Applies an engine's framing to the view that a command's flags resolved to. Flags are taken at their word, so the
 * far plane stays, and the camera moves only if an engine is named and no flag fixes the eye, the near plane or the
 * field of view.
 */
export function frameForCommand(view: View, { engine, eye, base, near, fov }: ViewOptions, bounds: Box | null): View {
  const isCameraFree = [eye, base, near, fov].every((option) => option === undefined)
  return engine && isCameraFree ? frameForEngine(view, bounds, { keepsFarPlane: true }).view : view
}
