import { isUvShading } from '@core/light/shading'
import type { Guide } from '@core/scene/guides'
import type { Device } from '../device'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import type { RenderRequest } from '../render-request'
import { UvColoringPass } from '../uv/uv-coloring'
import { drawBoneWeights } from './bone-weights'
import type { FrameContext } from './frame-context'
import { drawGuide } from './guides'
import { HighlightPass } from './highlights'
import { MarkPass } from './marks'

/** The guides to draw over a request's picture. N-gons are marked wherever edges are shown. */
function chooseGuides({ guides = [], shading, isDraft }: RenderRequest): Set<Guide> {
  const isWireframe = shading === 'wireframe'
  const chosen = new Set(guides)
  if (isWireframe || chosen.has('edges')) chosen.add('ngons')
  // A wireframe has all its edges already.
  if (isWireframe) chosen.delete('edges')
  // A draft has no creases either, since a proxy's are not the model's.
  if (isWireframe || isDraft) chosen.delete('creases')
  return chosen
}

/** Draws all that lies on a model's surface: UV colours, bone weights, guides, marks and highlights, in that order. */
export class OverlayPass {
  private readonly marks: MarkPass
  private readonly highlights: HighlightPass
  private readonly uvColoring: UvColoringPass

  constructor(private readonly device: Device) {
    this.marks = new MarkPass(device)
    this.highlights = new HighlightPass(device)
    this.uvColoring = new UvColoringPass(device)
  }

  /** The frame's target must be bound, and hold the model's depth. */
  *draw(request: RenderRequest, model: PosedModel, frame: FrameContext): GpuTask {
    const { shading = 'lit', marks, highlights = [], bone = null } = request
    if (isUvShading(shading)) yield* this.uvColoring.draw(model, frame, shading, request)
    else this.uvColoring.release()
    if (bone !== null && shading !== 'wireframe') yield* drawBoneWeights(this.device, model, frame, bone)
    for (const guide of chooseGuides(request)) yield* drawGuide(this.device, model, frame, guide)
    if (marks) this.marks.draw(marks, frame)
    this.highlights.draw(highlights, frame)
  }
}
