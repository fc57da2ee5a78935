import type { Camera, Size } from '@core/camera/camera'
import type { UvShading } from '@core/light/shading'
import { clamp } from '@core/math/scalar'
import { isSrgbIn, type TextureSlot } from '@core/scene/material'
import { borderIndices } from '@core/scene/polygons'
import type { Primitive } from '@core/scene/scene'
import { usualEdge, type Sheet } from '@core/uv/layout'
import { pixelsPerUnit, type UvWindow } from '@core/uv/window'
import { readImage } from '../capturer'
import { drawScreen, type Device } from '../device'
import type { Drawable } from '../drawable'
import { useProgram } from '../frame'
import { screenCost, type Work } from '../frames/work'
import type { PosedModel } from '../gpu-scene'
import { PictureTarget } from '../picture-target'
import { Target } from '../target'
import { channelsOf } from '../uniforms'
import { coloringShader, countCovers, drawFlat, laidOut, sheetShader } from './flat'

/** What the UV view shows. */
export interface UvShot {
  model: PosedModel
  camera: Camera
  material: number
  sheet: Sheet
  slot: TextureSlot | null
  /** Null is its colours. */
  channel: number | null
  showsLayout: boolean
  coloring: UvShading | null
  /** 1 for each selected node. */
  selected: Uint8Array | null
  window: UvWindow
  size: Size
  /** Round the image, as 0xRRGGBB. */
  paper: number
}

const LAYOUT_COLOR = 0x4fc3ff
const SELECTED_COLOR = 0xf0a63c
/** Edges that are fewer pixels long than the first would only hide the image. From the second on, they are solid. */
const EDGE_PIXELS = [2, 24]

const wires = new WeakMap<Primitive, Primitive>()

function wired(drawable: Drawable): Drawable {
  const { source } = drawable.part
  const lines = wires.get(source) ?? { ...source, mode: 'lines', indices: borderIndices(source) }
  wires.set(source, lines)
  return { ...drawable, part: { ...drawable.part, source: lines, primitive: lines } }
}

export class UvPainter {
  private readonly picture: PictureTarget
  private readonly covers: Target

  constructor(private readonly device: Device) {
    this.picture = new PictureTarget(device.gl, Math.min(4, device.gl.getParameter(device.gl.MAX_SAMPLES)))
    this.covers = new Target(device.gl)
  }

  *paint(shot: UvShot): Work<ImageData> {
    const { device, picture } = this
    const { model, camera, material, sheet, coloring, window, size, selected } = shot
    const [across, down] = pixelsPerUnit(window, size)
    const onSheet = sheetShader(sheet, [...window.middle, (2 * across) / size.width, (-2 * down) / size.height])
    const flat = laidOut(model, material, sheet)
    if (coloring === 'uv-overlap') yield* countCovers(device, this.covers, size, flat, camera, onSheet)
    yield screenCost(size)
    picture.begin(size, 0)
    this.drawSheet(shot, onSheet.uniforms)

    const draw = (drawables: readonly Drawable[], color: number, opacity: number, more = {}): Work =>
      drawFlat(
        device,
        drawables,
        camera,
        [onSheet, { uniforms: { u_color: [...channelsOf(color), opacity] } }, more],
        () => picture.resume(),
      )
    if (coloring) {
      const { defines, uniforms } = coloringShader(coloring, model)
      yield* draw(flat, 0, 1, { defines, uniforms: { ...uniforms, u_covers: this.covers.textures.color ?? null } })
    }
    const chosen = new Set(model.parts.flatMap(({ node, source }) => (selected?.[node] ? source : [])))
    for (const drawable of shot.showsLayout ? flat : []) {
      const isChosen = chosen.has(drawable.part.source)
      const pixels = usualEdge(drawable.part.source, sheet) * Math.sqrt(across * down)
      const strength = clamp((pixels - EDGE_PIXELS[0]) / (EDGE_PIXELS[1] - EDGE_PIXELS[0]), 0, 1) ** 0.6
      if (!coloring) yield* draw([drawable], isChosen ? SELECTED_COLOR : LAYOUT_COLOR, 0.08 + 0.27 * (1 - strength))
      if (strength > 0)
        yield* draw(
          [wired(drawable)],
          coloring ? 0x101114 : isChosen ? SELECTED_COLOR : LAYOUT_COLOR,
          (coloring ? 0.45 : 0.9) * strength,
        )
    }
    return yield* readImage(device, picture.resolve(0), size)
  }

  release(): void {
    this.picture.dispose()
    this.covers.dispose()
  }

  private drawSheet({ model, material, slot, channel, paper }: UvShot, onSheet: Record<string, unknown>): void {
    const use = slot && model.scene.materials[material].textures[slot]
    const binding = use && model.textures.binding(use, slot)
    const uniforms = {
      ...onSheet,
      u_map: binding || null,
      u_hasMap: Boolean(binding),
      u_isSrgb: Boolean(use && isSrgbIn(use, slot)),
      u_repeats: use ? use.wrap.map((mode) => Number(mode !== 'clamp')) : [0, 0],
      u_channel: channel ?? -1,
      u_paper: channelsOf(paper),
      u_depth: 0.5,
    }
    useProgram(this.device, 'uvSheet', { uniforms })
    drawScreen(this.device)
  }
}
