import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { avoidOverlays, type Rectangle } from '@core/camera/avoid-overlays'
import { resolveCamera, type Size } from '@core/camera/camera'
import { interpolateView } from '@core/camera/interpolate-view'
import { frameExtent, lookFrom, withFov, withProjection, withUpAxis, type Side } from '@core/camera/navigate'
import {
  aspectOf,
  DEFAULT_VIEW,
  viewProblem,
  type CameraPose,
  type Lens,
  type Projection,
  type UpAxis,
  type View,
} from '@core/camera/view'
import type { DepthSetup } from '@core/depth/setup'
import type { Box } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { frameForEngine } from '@core/policy/drawing'
import { extentOfParts, type Part } from '@core/scene/parts'
import { bridge } from '../../bridge'
import { useDocument } from '../document/document-store'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'

const GLIDE_MS = 320
/** The sizes of the overlays in CSS pixels. They are constants because a model is framed before they are laid out. */
const MATRICES_SIZE = { width: 272, height: 358 }
const READOUT_SIZE = { width: 326, height: 208 }

const smoothstep = (t: number): number => t * t * (3 - 2 * t)

/** The viewport's camera. */
export const useView = defineStore('view', () => {
  const doc = useDocument()
  const layout = useLayout()
  const notices = useNotices()
  /** The view of the open model at this moment, which is between two others during a glide. */
  const current = shallowRef(DEFAULT_VIEW)
  /** Where a glide will end, or else the current view. */
  const goal = shallowRef(DEFAULT_VIEW)
  /** The view of a model that is still loading. The open model's view is left alone, in case the load fails. */
  const preview = shallowRef<{ view: View; bounds: Box | null; isSteered?: boolean } | null>(null)
  /** The size of the picture in device pixels. */
  const size = shallowRef<Size>({ width: 1280, height: 720 })
  const pixelRatio = ref(1)
  /**
   * Whether framing backs away from a near plane that would cut the model, as it must when an engine fixes the planes.
   */
  const avoidsClipping = ref(false)
  /**
   * A narrow field of view that the window has put in place of the user's. It lapses when the user changes the lens.
   */
  const fovOverride = shallowRef<{ userDegrees: number; temporaryDegrees: number } | null>(null)
  let glideFrameRequest = 0

  const aspect = computed(() => aspectOf(goal.value.lens, size.value))
  /** The view that is on screen, and that the mouse and the keys move. */
  const displayed = computed(() => preview.value?.view ?? current.value)
  const camera = computed(() => {
    const bounds = preview.value ? preview.value.bounds : doc.model.planeBounds
    return resolveCamera(displayed.value, bounds, size.value)
  })

  function userFovOf({ lens }: View): number {
    const override = fovOverride.value
    return lens.fovYDegrees === override?.temporaryDegrees ? override.userDegrees : lens.fovYDegrees
  }

  /** Notes that the field of view of `view` is the window's doing, and that the user's own is that of `userView`. */
  function markFovTemporary(view: View, userView = goal.value): void {
    fovOverride.value = { userDegrees: userFovOf(userView), temporaryDegrees: view.lens.fovYDegrees }
  }

  /** The same picture of the pivot, through the user's own field of view. */
  const withUserFov = (view: View): View => withFov(view, userFovOf(view))

  /** Adjusts a framed view so that the overlays that are showing do not cover the parts. */
  function leaveRoomForOverlays(framed: View, parts: readonly Part[]): View {
    const width = size.value.width / pixelRatio.value
    const height = size.value.height / pixelRatio.value
    const overlays: Rectangle[] = []
    if (layout.shows.matrices) {
      overlays.push({ left: 0, top: 0, right: MATRICES_SIZE.width, bottom: MATRICES_SIZE.height })
    }
    if (layout.shows.readout) {
      overlays.push({
        left: width - READOUT_SIZE.width,
        top: height - READOUT_SIZE.height,
        right: width,
        bottom: height,
      })
    }
    // A lens with a shape of its own is letterboxed, so the overlays are not in its corners.
    return avoidOverlays(framed, parts, { width, height }, framed.lens.aspect ? [] : overlays)
  }

  function frameParts(parts: readonly Part[] = doc.model.visibleParts): void {
    const extent = extentOfParts(parts)
    const framed = leaveRoomForOverlays(frameExtent(withUserFov(goal.value), extent, aspect.value), parts)
    if (!avoidsClipping.value) return glideTo(framed)
    const unclipped = frameForEngine(framed, extent(IDENTITY)).view
    markFovTemporary(unclipped, framed)
    glideTo(unclipped)
  }

  /** Jumps to a view of the open model. */
  function set(view: View): void {
    cancelAnimationFrame(glideFrameRequest)
    goal.value = view
    current.value = view
  }

  /** Moves whichever view is on screen, as the mouse and the keys do. */
  function steer(view: View): void {
    if (preview.value) preview.value = { ...preview.value, view, isSteered: true }
    else set(view)
  }

  /** Animates to a view. While another model is loading, the open one is out of sight, and keeps its view. */
  function glideTo(view: View): void {
    if (preview.value) return
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) return set(view)
    cancelAnimationFrame(glideFrameRequest)
    goal.value = view
    const from = current.value
    const start = performance.now()
    function step(): void {
      const t = Math.min(1, (performance.now() - start) / GLIDE_MS)
      current.value = interpolateView(from, view, smoothstep(t))
      if (t < 1) glideFrameRequest = requestAnimationFrame(step)
    }
    glideFrameRequest = requestAnimationFrame(step)
  }

  /** Sets a view that the user has typed. If no camera can have it, this changes nothing and returns the reason. */
  function trySet(view: View): string | null {
    const problem = viewProblem(view)
    if (!problem) set(view)
    return problem
  }

  function setProjection(projection: Projection): void {
    const oldLens = goal.value.lens
    set(withProjection(goal.value, projection))
    const resetPlanes = (['near', 'far'] as const).filter((plane) => goal.value.lens[plane] !== oldLens[plane])
    if (resetPlanes.length > 0) {
      notices.inform(`This lens cannot have the ${resetPlanes.join(' and ')} you typed, so it is automatic again.`)
    }
  }

  function lookFromSide(side: Side): void {
    if (preview.value) steer(lookFrom(preview.value.view, side))
    else glideTo(lookFrom(goal.value, side))
  }

  // Main stores each model's last view, for the next time that it is opened.
  watch(goal, (view) => {
    if (doc.file) void bridge.request('rememberView', { loadId: doc.file.loadId, view: withUserFov(view) })
  })

  return {
    current,
    goal,
    preview,
    displayed,
    size,
    pixelRatio,
    aspect,
    camera,
    avoidsClipping,
    isGliding: computed(() => current.value !== goal.value),
    userFovYDegrees: computed(() => userFovOf(goal.value)),
    markFovTemporary,
    withUserFov,
    leaveRoomForOverlays,
    set,
    steer,
    trySet,
    glideTo,
    setProjection,
    setLens: (lens: Partial<Lens>): string | null => trySet({ ...goal.value, lens: { ...goal.value.lens, ...lens } }),
    setPose: (pose: Partial<CameraPose>): string | null =>
      trySet({ ...goal.value, pose: { ...goal.value.pose, ...pose } }),
    setDepth: (depth: Partial<DepthSetup>): void => set({ ...goal.value, depth: { ...goal.value.depth, ...depth } }),
    setUpAxis: (axis: UpAxis): void => glideTo(withUpAxis(goal.value, axis)),
    lookFrom: lookFromSide,
    frame: frameParts,
  }
})
