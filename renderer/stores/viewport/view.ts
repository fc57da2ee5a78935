import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { avoidFarClipping, avoidNearClipping } from '@core/camera/avoid-clipping'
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
import { extentOfParts, type Part } from '@core/scene/parts'
import { bridge } from '../../bridge'
import { useModel } from '../model/model'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'

const GLIDE_MS = 320
/** The corners that the overlays take, in CSS pixels. A model is framed before they are there to be measured. */
const MATRICES = { width: 272, height: 358 }
const READOUT = { width: 326, height: 208 }

/** The camera. */
export const useView = defineStore('view', () => {
  const layout = useLayout()
  const model = useModel()
  const notices = useNotices()
  /** What is drawn now. */
  const current = shallowRef(DEFAULT_VIEW)
  /** Where a glide will end, or else the current view. */
  const goal = shallowRef(DEFAULT_VIEW)
  /** Of the picture, in device pixels. */
  const size = shallowRef<Size>({ width: 1280, height: 720 })
  const pixelRatio = ref(1)
  /** Whether framing moves back from a near plane that would cut the model. */
  const keepsClear = ref(false)
  /** A long lens that the window has put on, and the user's own. It is over once the field of view is changed. */
  const loan = shallowRef<{ own: number; lent: number } | null>(null)
  /** The view of a model that is still on its way. The open model's own is kept, in case that one never comes. */
  const preview = shallowRef<{ view: View; bounds: Box | null; isSteered?: boolean } | null>(null)
  let glideFrame = 0

  const aspect = computed(() => aspectOf(goal.value.lens, size.value))
  /** What the mouse and the keys move. */
  const steered = computed(() => preview.value?.view ?? current.value)
  const camera = computed(() =>
    resolveCamera(steered.value, preview.value ? preview.value.bounds : model.enclosed, size.value),
  )
  const isGliding = computed(() => current.value !== goal.value)
  const ownFovOf = ({ lens }: View): number =>
    lens.fovYDegrees === loan.value?.lent ? loan.value.own : lens.fovYDegrees
  const ownFovYDegrees = computed(() => ownFovOf(goal.value))

  /** Notes that a view's lens is not the user's, which is that of `usual`. */
  function borrowing(view: View, usual = goal.value): View {
    loan.value = { own: ownFovOf(usual), lent: view.lens.fovYDegrees }
    return view
  }

  /** The same picture of the pivot, through the user's own lens. */
  const withOwnLens = (view: View): View => withFov(view, ownFovOf(view))

  /** A framed view, with room left for the overlays. */
  function withRoom(framed: View, parts: readonly Part[]): View {
    const width = size.value.width / pixelRatio.value
    const height = size.value.height / pixelRatio.value
    const overlays: Rectangle[] = [
      ...(layout.shows.matrices ? [{ left: 0, top: 0, right: MATRICES.width, bottom: MATRICES.height }] : []),
      ...(layout.shows.readout
        ? [{ left: width - READOUT.width, top: height - READOUT.height, right: width, bottom: height }]
        : []),
    ]
    return avoidOverlays(framed, parts, { width, height }, framed.lens.aspect ? [] : overlays)
  }

  function frameParts(parts: readonly Part[] = model.visibleParts): void {
    const extent = extentOfParts(parts)
    const framed = withRoom(frameExtent(withOwnLens(goal.value), extent, aspect.value), parts)
    glideTo(
      keepsClear.value
        ? borrowing(avoidFarClipping(avoidNearClipping(framed, extent(IDENTITY)), extent(IDENTITY)), framed)
        : framed,
    )
  }

  function set(view: View): void {
    cancelAnimationFrame(glideFrame)
    current.value = goal.value = view
  }

  function steer(view: View): void {
    if (preview.value) preview.value = { ...preview.value, view, isSteered: true }
    else set(view)
  }

  /** While another model is on its way, the open one is out of sight, and keeps its view. */
  function glideTo(view: View): void {
    if (preview.value) return
    if (matchMedia('(prefers-reduced-motion: reduce)').matches) return set(view)
    cancelAnimationFrame(glideFrame)
    goal.value = view
    const from = current.value
    const start = performance.now()
    function step(): void {
      const t = Math.min(1, (performance.now() - start) / GLIDE_MS)
      current.value = interpolateView(from, view, t * t * (3 - 2 * t))
      if (t < 1) glideFrame = requestAnimationFrame(step)
    }
    glideFrame = requestAnimationFrame(step)
  }

  /** Returns the reason if no camera can have the view, and then changes nothing. */
  function attempt(view: View): string | null {
    const problem = viewProblem(view)
    if (!problem) set(view)
    return problem
  }

  function setProjection(projection: Projection): void {
    const before = goal.value.lens
    set(withProjection(goal.value, projection))
    const reset = (['near', 'far'] as const).filter((plane) => goal.value.lens[plane] !== before[plane])
    if (reset.length > 0)
      notices.inform(`This lens cannot have the ${reset.join(' and ')} you typed, so it is automatic again.`)
  }

  watch(
    goal,
    (view) => model.file && bridge.request('rememberView', { loadId: model.file.loadId, view: withOwnLens(view) }),
  )

  return {
    current,
    preview,
    steered,
    steer,
    goal,
    size,
    pixelRatio,
    aspect,
    camera,
    isGliding,
    keepsClear,
    ownFovYDegrees,
    borrowing,
    withOwnLens,
    withRoom,
    set,
    attempt,
    glideTo,
    setProjection,
    setLens: (lens: Partial<Lens>): string | null => attempt({ ...goal.value, lens: { ...goal.value.lens, ...lens } }),
    setPose: (pose: Partial<CameraPose>): string | null =>
      attempt({ ...goal.value, pose: { ...goal.value.pose, ...pose } }),
    setDepth: (depth: Partial<DepthSetup>): void => set({ ...goal.value, depth: { ...goal.value.depth, ...depth } }),
    setUpAxis: (axis: UpAxis): void => glideTo(withUpAxis(goal.value, axis)),
    lookFrom: (side: Side): void =>
      preview.value ? steer(lookFrom(preview.value.view, side)) : glideTo(lookFrom(goal.value, side)),
    frame: frameParts,
  }
})
