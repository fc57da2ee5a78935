import type { Camera, Size } from '@core/camera/camera'
import type { UvShading } from '@core/light/shading'
import { clamp } from '@core/math/scalar'
import { isSrgbIn, type TextureSlot } from '@core/scene/material'
import { borderIndices } from '@core/scene/polygons'
import type { Primitive } from '@core/scene/scene'
import { typicalUvEdgeLength, type UvMapping } from '@core/uv/layout'
import { pixelsPerUnit, type UvWindow } from '@core/uv/window'
import { readImage } from '../capturer'
import { drawFullScreen, FULL_SCREEN_DEPTH, type Device } from '../device'
import type { Drawable } from '../drawable'
import { fullScreenCost, type GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { useProgram } from '../passes/frame-context'
import { antialiasingSamples, PictureTarget } from '../picture-target'
import type { ShaderInputs } from '../programs'
import { RenderTarget } from '../render-target'
import { rgbFromHex } from '../uniforms'
import { coloringInputs, countCoverage, drawFlat, layoutDrawables, layoutInputs } from './draw-layout'

/** All that a picture of the UV view shows. */
export interface UvRenderRequest {
  model: PosedModel
  /** The viewport's camera, which only gives lengths on the surface their scale. */
  camera: Camera
  /** The index of the material whose layout is shown. */
  material: number
  /** The UV set and the transform by which the faces are laid out. */
  mapping: UvMapping
  /** The slot whose image lies under the layout. */
  slot: TextureSlot | null
  /** The index of the image's channel to show in grey, or null for its colours. */
  channel: number | null
  /** Whether the faces' edges are drawn. */
  showsLayout: boolean
  coloring: UvShading | null
  /** 1 for each selected node. */
  selected: Uint8Array | null
  window: UvWindow
  /** In device pixels. */
  size: Size
  /** The colour round the image, as 0xRRGGBB. */
  backgroundColor: number
}

const LAYOUT_COLOR = 0x4fc3ff
const SELECTED_COLOR = 0xf0a63c
/** The colour of edges over faces that a shading has coloured. */
const DARK_EDGE_COLOR = 0x101114
/**
 * Edges shorter than `hidden` would only hide the image, and are left out. From `solid` on, they have full strength.
 */
const EDGE_PIXELS = { hidden: 2, solid: 24 }

const wireframes = new WeakMap<Primitive, Primitive>()

/** A drawable with the edges of its faces, as they were authored, in the place of its triangles. */
function toWireframe(drawable: Drawable): Drawable {
  const { source } = drawable.part
  const lines = wireframes.get(source) ?? { ...source, mode: 'lines', indices: borderIndices(source) }
  wireframes.set(source, lines)
  return { ...drawable, part: { ...drawable.part, source: lines, primitive: lines } }
}

/** From 0 to 1: how strongly to draw edges that are typically this many pixels long. */
const edgeStrength = (pixels: number): number =>
  clamp((pixels - EDGE_PIXELS.hidden) / (EDGE_PIXELS.solid - EDGE_PIXELS.hidden), 0, 1) ** 0.6

/** Draws the UV view: one of a material's images, with its faces laid flat over it. */
export class UvRenderer {
  private readonly picture: PictureTarget
  private readonly coverage: RenderTarget

  constructor(private readonly device: Device) {
    this.picture = new PictureTarget(device.gl, antialiasingSamples(device.gl))
    this.coverage = new RenderTarget(device.gl)
  }

  /** Draws a picture offscreen, and returns its pixels. */
  *render(request: UvRenderRequest): GpuTask<ImageData> {
    const { device, picture } = this
    const { model, camera, material, mapping, coloring, window, size, selected } = request
    const [pixelsPerU, pixelsPerV] = pixelsPerUnit(window, size)
    // An image's v runs downward, and NDC's y upward.
    const ndcPerUv = [(2 * pixelsPerU) / size.width, (-2 * pixelsPerV) / size.height]
    const layout = layoutInputs(mapping, window.centre, ndcPerUv)
    const drawables = layoutDrawables(model, material, mapping)
    if (coloring === 'uv-overlap') yield* countCoverage(device, this.coverage, size, drawables, camera, layout)
    yield fullScreenCost(size)
    picture.begin(size, 0)
    this.drawImage(request, layout)

    function draw(
      list: readonly Drawable[],
      color: number,
      opacity: number,
      extra: Partial<ShaderInputs> = {},
    ): GpuTask {
      const uniforms = { u_color: [...rgbFromHex(color), opacity] }
      return drawFlat(device, list, camera, [layout, { uniforms }, extra], () => picture.rebind())
    }
    if (coloring) yield* draw(drawables, 0, 1, coloringInputs(coloring, model, this.coverage))

    const selectedSources = new Set(model.parts.flatMap(({ node, source }) => (selected?.[node] ? source : [])))
    for (const drawable of request.showsLayout ? drawables : []) {
      const { source } = drawable.part
      const color = selectedSources.has(source) ? SELECTED_COLOR : LAYOUT_COLOR
      const strength = edgeStrength(typicalUvEdgeLength(source, mapping) * Math.sqrt(pixelsPerU * pixelsPerV))
      // As the edges fade, the faces are tinted more, so that a dense layout still shows.
      if (!coloring) yield* draw([drawable], color, 0.08 + 0.27 * (1 - strength))
      if (!(strength > 0)) continue
      if (coloring) yield* draw([toWireframe(drawable)], DARK_EDGE_COLOR, 0.45 * strength)
      else yield* draw([toWireframe(drawable)], color, 0.9 * strength)
    }
    return yield* readImage(device, picture.resolve(0), size)
  }

  /** Frees the targets. The next picture makes them again. */
  release(): void {
    this.picture.dispose()
    this.coverage.dispose()
  }

  private drawImage({ model, material, slot, channel, backgroundColor }: UvRenderRequest, layout: ShaderInputs): void {
    const use = slot && model.scene.materials[material].textures[slot]
    const binding = use && model.textures.getBinding(use, slot)
    const uniforms = {
      ...layout.uniforms,
      u_map: binding || null,
      u_hasMap: Boolean(binding),
      u_isSrgb: Boolean(use && isSrgbIn(use, slot)),
      u_repeats: use ? use.wrap.map((mode) => Number(mode !== 'clamp')) : [0, 0],
      u_channel: channel ?? -1,
      u_backgroundColor: rgbFromHex(backgroundColor),
      u_ndcDepth: FULL_SCREEN_DEPTH,
    }
    useProgram(this.device, 'uvImage', { uniforms })
    drawFullScreen(this.device)
  }
}
