import { distanceInFront, pixelOf, pointOnRay, rayThrough, type Pixel } from '@core/camera/camera'
import { lookAround, pivotAt } from '@core/camera/fly'
import { orbit, pan, zoom } from '@core/camera/navigate'
import { cameraMoveFor, type CameraMove } from '@core/camera/navigation-schemes'
import { targetDistance } from '@core/camera/view'
import { clamp } from '@core/math/scalar'
import type { Vec3 } from '@core/math/vec3'
import { useProbe } from '../../stores/depth/probe'
import { useRig } from '../../stores/model/rig'
import { useOutline } from '../../stores/outline/outline'
import { useModelList } from '../../stores/sheet/model-list'
import { useMeasure } from '../../stores/tools/measure'
import { useNavigation } from '../../stores/viewport/navigation'
import { usePace } from '../../stores/viewport/pace'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

const RADIANS_PER_PIXEL = 0.007
const ZOOM_PER_WHEEL_PIXEL = 0.0014
const ZOOM_PER_DRAG_PIXEL = 0.005
/** Turning the head sweeps the picture faster than orbiting does. */
const LOOK_SHARE = 0.45
/** A trackpad's pinch arrives as small wheel steps with Ctrl held. */
const PINCH_BOOST = 6
/** An arrow key acts like a drag of this many pixels. */
const ARROW_PIXELS = 24
const ARROWS: Record<string, Pixel> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }
const ZOOM_KEYS: Record<string, number> = { '+': 0.85, '=': 0.85, '-': 1 / 0.85 }
/** A measured point counts as under the cursor within this many CSS pixels. */
const UNDER_CURSOR = 24

type Listeners = { [Name in keyof HTMLElementEventMap]?: (event: HTMLElementEventMap[Name]) => void }

/** The viewport's mouse and keys. */
export function useViewportInput(): Listeners {
  const list = useModelList()
  const measure = useMeasure()
  const navigation = useNavigation()
  const probe = useProbe()
  const view = useView()

  const outline = useOutline()
  const rig = useRig()
  const pace = usePace()

  const pixelAt = ({ offsetX, offsetY }: MouseEvent): Pixel => [offsetX * view.pixelRatio, offsetY * view.pixelRatio]
  const middle = (): Pixel => [view.size.width / 2, view.size.height / 2]

  /** On the model where the cursor is over it, and otherwise as far off as the pivot. */
  function pointUnder(pixel: Pixel): Vec3 {
    const { camera } = view
    const spot = probe.hovered
    const seenAt = spot && pixelOf(camera, spot.world)
    const isUnder = seenAt && Math.hypot(seenAt[0] - pixel[0], seenAt[1] - pixel[1]) < UNDER_CURSOR * view.pixelRatio
    return pointOnRay(rayThrough(camera, pixel), isUnder ? spot.distance : targetDistance(camera.view.pose))
  }

  function move(how: CameraMove, dx: number, dy: number, depth?: number): void {
    const { steered: current } = view
    const height = view.size.height / view.pixelRatio
    const yaw = -dx * RADIANS_PER_PIXEL
    const pitch = dy * RADIANS_PER_PIXEL
    if (how === 'pan') view.steer(pan(current, dx / height, dy / height, depth))
    else if (how === 'zoom') view.steer(zoom(current, Math.exp((dy - dx) * ZOOM_PER_DRAG_PIXEL), current.pose.target))
    else
      view.steer(
        navigation.isFlying ? lookAround(current, yaw * LOOK_SHARE, pitch * LOOK_SHARE) : orbit(current, yaw, pitch),
      )
  }

  function hover(pixel: Pixel | null): void {
    probe.hover(pixel)
    void measure.hover(pixel)
  }

  function pick(pixel: Pixel): void {
    const bone = rig.boneAt(pixel)
    if (measure.isOn) measure.add(pixel)
    else if (bone !== null) outline.select(bone)
    else void probe.pinAt(pixel)
  }

  return {
    pointerdown(down) {
      const how = navigation.isFlying && down.button !== 1 ? 'orbit' : cameraMoveFor(navigation.scheme, down)
      const depth = distanceInFront(view.camera, pointUnder(pixelAt(down)))
      trackDrag(down, {
        move(dx, dy) {
          hover(null)
          pace.step()
          if (how) move(how, dx, dy, depth)
        },
        click: (up) => down.button === 0 && pick(pixelAt(up)),
      })
    },
    async dblclick(event) {
      const hit = !measure.isOn && (await probe.measure(pixelAt(event)))
      if (hit) view.glideTo(pivotAt(view.goal, hit.world))
    },
    pointermove: (event) => event.buttons === 0 && hover(pixelAt(event)),
    pointerup(event) {
      pace.rest()
      hover(pixelAt(event))
    },
    keyup: () => pace.rest(),
    pointerleave: () => hover(null),
    contextmenu: (event) => event.preventDefault(),
    wheel(event) {
      event.preventDefault()
      const { deltaX, deltaY, ctrlKey, shiftKey } = event
      if (navigation.usesTrackpad && !ctrlKey) return move(shiftKey ? 'pan' : 'orbit', -deltaX, -deltaY)
      const factor = Math.exp(clamp(deltaY * (ctrlKey ? PINCH_BOOST : 1), -600, 600) * ZOOM_PER_WHEEL_PIXEL)
      if (navigation.isFlying) navigation.speed /= factor
      else view.steer(zoom(view.steered, factor, pointUnder(pixelAt(event))))
    },
    keydown(event) {
      const arrow = ARROWS[event.key]
      const factor = ZOOM_KEYS[event.key]
      const stepsThroughModels = arrow?.[0] && list.files.length > 1 && !event.shiftKey && !event.altKey
      if (stepsThroughModels) return
      if (arrow) pace.step()
      if (arrow) move(event.shiftKey ? 'pan' : 'orbit', arrow[0] * ARROW_PIXELS, arrow[1] * ARROW_PIXELS)
      else if (factor) view.steer(zoom(view.steered, factor, view.steered.pose.target))
      else if (event.key === 'Enter') pick(middle())
    },
  }
}
