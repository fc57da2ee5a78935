import type { Camera, Size } from '@core/camera/camera'
import type { UvShading } from '@core/light/shading'
import { clamp } from '@core/math/scalar'
import { isSrgbIn, type TextureSlot } from '@core/scene/material'
import { borderIndices } from '@core/scene/polygons'
import type { Primitive } from '@core/scene/scene'
import { typicalUvEdgeLength, type UvMapping } from '@core/uv/layout'
import { pixelsPerUnit, type UvWindow } from '@core/uv/window'
import { readImage } from '../capturer'
import { drawFullScreen, type Device } from '../device'
import type { Drawable } from '../drawable'
import { fullScreenCost, type GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { useProgram } from '../passes/frame-context'
import { PictureTarget } from '../picture-target'
import { RenderTarget } from '../render-target'
import { rgbFromHex } from '../uniforms'
import { coloringInputs, countCoverage, drawFlat, layoutDrawables, layoutInputs } from './draw-layout'

/** What the UV view shows. */
export interface UvRenderRequest {
  model: PosedModel
  camera: Camera
  material: number
  sheet: UvMapping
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

const wireframes = new WeakMap<Primitive, Primitive>()

function toWireframe(drawable: Drawable): Drawable {
  const { source } = drawable.part
  const lines = wireframes.get(source) ?? { ...source, mode: 'lines', indices: borderIndices(source) }
  wireframes.set(source, lines)
  return { ...drawable, part: { ...drawable.part, source: lines, primitive: lines } }
}

export class UvRenderer {
  private readonly picture: PictureTarget
  private readonly coverage: RenderTarget

  constructor(private readonly device: Device) {
    this.picture = new PictureTarget(device.gl, Math.min(4, device.gl.getParameter(device.gl.MAX_SAMPLES)))
    this.coverage = new RenderTarget(device.gl)
  }

  *render(shot: UvRenderRequest): GpuTask<ImageData> {
    const { device, picture } = this
    const { model, camera, material, sheet, coloring, window, size, selected } = shot
    const [across, down] = pixelsPerUnit(window, size)
    const onSheet = layoutInputs(sheet, [...window.centre, (2 * across) / size.width, (-2 * down) / size.height])
    const flat = layoutDrawables(model, material, sheet)
    if (coloring === 'uv-overlap') yield* countCoverage(device, this.coverage, size, flat, camera, onSheet)
    yield fullScreenCost(size)
    picture.begin(size, 0)
    this.drawImage(shot, onSheet.uniforms)

    const draw = (drawables: readonly Drawable[], color: number, opacity: number, more = {}): GpuTask =>
      drawFlat(
        device,
        drawables,
        camera,
        [onSheet, { uniforms: { u_color: [...rgbFromHex(color), opacity] } }, more],
        () => picture.rebind(),
      )
    if (coloring) {
      const { defines, uniforms } = coloringInputs(coloring, model)
      yield* draw(flat, 0, 1, { defines, uniforms: { ...uniforms, u_coverage: this.coverage.textures.color ?? null } })
    }
    const chosen = new Set(model.parts.flatMap(({ node, source }) => (selected?.[node] ? source : [])))
    for (const drawable of shot.showsLayout ? flat : []) {
      const isChosen = chosen.has(drawable.part.source)
      const pixels = typicalUvEdgeLength(drawable.part.source, sheet) * Math.sqrt(across * down)
      const strength = clamp((pixels - EDGE_PIXELS[0]) / (EDGE_PIXELS[1] - EDGE_PIXELS[0]), 0, 1) ** 0.6
      if (!coloring) yield* draw([drawable], isChosen ? SELECTED_COLOR : LAYOUT_COLOR, 0.08 + 0.27 * (1 - strength))
      if (strength > 0)
        yield* draw(
          [toWireframe(drawable)],
          coloring ? 0x101114 : isChosen ? SELECTED_COLOR : LAYOUT_COLOR,
          (coloring ? 0.45 : 0.9) * strength,
        )
    }
    return yield* readImage(device, picture.resolve(0), size)
  }

  release(): void {
    this.picture.dispose()
    this.coverage.dispose()
  }

  private drawImage(
    { model, material, slot, channel, paper }: UvRenderRequest,
    onSheet: Record<string, unknown>,
  ): void {
    const use = slot && model.scene.materials[material].textures[slot]
    const binding = use && model.textures.getBinding(use, slot)
    const uniforms = {
      ...onSheet,
      u_map: binding || null,
      u_hasMap: Boolean(binding),
      u_isSrgb: Boolean(use && isSrgbIn(use, slot)),
      u_repeats: use ? use.wrap.map((mode) => Number(mode !== 'clamp')) : [0, 0],
      u_channel: channel ?? -1,
      u_backgroundColor: rgbFromHex(paper),
      u_ndcDepth: 0.5,
    }
    useProgram(this.device, 'uvImage', { uniforms })
    drawFullScreen(this.device)
  }
}
