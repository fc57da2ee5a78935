import { distanceInFront, pixelOf, pointOnRay, rayThrough, type Pixel } from '@core/camera/camera'
import { lookAround } from '@core/camera/fly'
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
import { useToolOptions } from '../../stores/tools/tool-options'
import { useNavigation } from '../../stores/viewport/navigation'
import { useReadoutThrottle } from '../../stores/viewport/readout-throttle'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

const RADIANS_PER_PIXEL = 0.007
const ZOOM_PER_WHEEL_PIXEL = 0.0014
const ZOOM_PER_DRAG_PIXEL = 0.005
/** Looking around in flight is slowed by this factor, since it sweeps the picture faster than orbiting does. */
const LOOK_SENSITIVITY = 0.45
/** A trackpad's pinch arrives as small wheel steps with Ctrl held, which are multiplied by this. */
const PINCH_BOOST = 6
/** One wheel event counts for no more than this many pixels. */
const MAX_WHEEL_PIXELS = 600
/** An arrow key acts like a drag of this many pixels. */
const ARROW_PIXELS = 24
const ARROW_DIRECTIONS: Record<string, Pixel> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
}
const KEY_ZOOM_FACTORS: Record<string, number> = { '+': 0.85, '=': 0.85, '-': 1 / 0.85 }
/** The last point that was read back from the GPU counts as under the cursor within this many CSS pixels. */
const HOVER_RADIUS_PIXELS = 24

type Listeners = { [Name in keyof HTMLElementEventMap]?: (event: HTMLElementEventMap[Name]) => void }

/** Returns the viewport's mouse and keyboard listeners, for `v-on`. They steer the camera, hover and pick. */
export function useViewportInput(): Listeners {
  const list = useModelList()
  const measure = useMeasure()
  const navigation = useNavigation()
  const outline = useOutline()
  const probe = useProbe()
  const rig = useRig()
  const throttle = useReadoutThrottle()
  const toolOptions = useToolOptions()
  const view = useView()

  const pixelAt = ({ offsetX, offsetY }: MouseEvent): Pixel => [offsetX * view.pixelRatio, offsetY * view.pixelRatio]
  const centrePixel = (): Pixel => [view.size.width / 2, view.size.height / 2]

  /** The world point under a pixel: on the model if the cursor is over it, and otherwise as far off as the pivot. */
  function pointUnder(pixel: Pixel): Vec3 {
    const { camera } = view
    const hovered = probe.hovered
    const hoveredPixel = hovered && pixelOf(camera, hovered.world)
    const isUnderCursor =
      hoveredPixel &&
      Math.hypot(hoveredPixel[0] - pixel[0], hoveredPixel[1] - pixel[1]) < HOVER_RADIUS_PIXELS * view.pixelRatio
    return pointOnRay(rayThrough(camera, pixel), isUnderCursor ? hovered.distance : targetDistance(camera.view.pose))
  }

  /** Steers the camera as a drag of `dx` and `dy` CSS pixels would. A pan keeps pace with what is `depth` away. */
  function move(motion: CameraMove, dx: number, dy: number, depth?: number): void {
    const current = view.displayed
    const height = view.size.height / view.pixelRatio
    const yaw = -dx * RADIANS_PER_PIXEL
    const pitch = dy * RADIANS_PER_PIXEL
    if (motion === 'pan') view.steer(pan(current, dx / height, dy / height, depth))
    else if (motion === 'zoom') {
      view.steer(zoom(current, Math.exp((dy - dx) * ZOOM_PER_DRAG_PIXEL), current.pose.target))
    } else if (navigation.isFlying) view.steer(lookAround(current, yaw * LOOK_SENSITIVITY, pitch * LOOK_SENSITIVITY))
    else view.steer(orbit(current, yaw, pitch))
  }

  function hover(pixel: Pixel | null): void {
    probe.hover(pixel)
    measure.hover(pixel)
  }

  /** Acts on a click: adds a point to the measurement, selects a bone, or pins the surface. */
  function pick(pixel: Pixel): void {
    const bone = rig.findBoneAt(pixel)
    if (toolOptions.isMeasuring) measure.add(pixel)
    else if (bone !== null) outline.select(bone)
    else probe.pinAt(pixel)
  }

  return {
    pointerdown(down) {
      const motion = navigation.isFlying && down.button !== 1 ? 'orbit' : cameraMoveFor(navigation.scheme, down)
      const depth = distanceInFront(view.camera, pointUnder(pixelAt(down)))
      trackDrag(down, {
        move(dx, dy) {
          hover(null)
          throttle.step()
          if (motion) move(motion, dx, dy, depth)
        },
        click(up) {
          if (down.button === 0) pick(pixelAt(up))
        },
      })
    },
    dblclick(event) {
      if (!toolOptions.isMeasuring) probe.orbitAround(pixelAt(event))
    },
    pointermove(event) {
      if (event.buttons === 0) hover(pixelAt(event))
    },
    pointerup(event) {
      throttle.flush()
      hover(pixelAt(event))
    },
    keyup: () => throttle.flush(),
    pointerleave: () => hover(null),
    contextmenu: (event) => event.preventDefault(),
    wheel(event) {
      event.preventDefault()
      const { deltaX, deltaY, ctrlKey, shiftKey } = event
      if (navigation.usesTrackpad && !ctrlKey) return move(shiftKey ? 'pan' : 'orbit', -deltaX, -deltaY)
      const wheelPixels = ctrlKey ? deltaY * PINCH_BOOST : deltaY
      const factor = Math.exp(clamp(wheelPixels, -MAX_WHEEL_PIXELS, MAX_WHEEL_PIXELS) * ZOOM_PER_WHEEL_PIXEL)
      if (navigation.isFlying) navigation.speed /= factor
      else view.steer(zoom(view.displayed, factor, pointUnder(pixelAt(event))))
    },
    keydown(event) {
      const arrow = ARROW_DIRECTIONS[event.key]
      const factor = KEY_ZOOM_FACTORS[event.key]
      // With several models open, the plain left and right arrows step through them instead.
      const stepsThroughModels = arrow?.[0] && list.files.length > 1 && !event.shiftKey && !event.altKey
      if (stepsThroughModels) return
      if (arrow) {
        throttle.step()
        move(event.shiftKey ? 'pan' : 'orbit', arrow[0] * ARROW_PIXELS, arrow[1] * ARROW_PIXELS)
      } else if (factor) view.steer(zoom(view.displayed, factor, view.displayed.pose.target))
      else if (event.key === 'Enter') pick(centrePixel())
    },
  }
}
