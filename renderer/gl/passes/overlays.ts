import { isUvShading } from '@core/light/shading'
import type { Device } from '../device'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import type { RenderRequest } from '../render-request'
import { UvColoringPass } from '../uv/uv-coloring'
import { drawBoneWeights } from './bone-weights'
import type { FrameContext } from './frame-context'
import { drawGuide, GUIDE_STYLES } from './guides'
import { HighlightPass } from './highlights'
import { MarkPass } from './marks'

/** Draws what lies on a model's surface, once its depths are in the bound target. */
export class OverlayPass {
  private readonly marks: MarkPass
  private readonly highlights: HighlightPass
  private readonly uvColoring: UvColoringPass

  constructor(private readonly device: Device) {
    this.marks = new MarkPass(device)
    this.highlights = new HighlightPass(device)
    this.uvColoring = new UvColoringPass(device)
  }

  *draw(shot: RenderRequest, model: PosedModel, frame: FrameContext): GpuTask {
    const { shading = 'lit', guides = [], marks, highlights = [], isDraft, bone = null } = shot
    const isWire = shading === 'wireframe'
    const drawn = new Set([...guides, ...(isWire || guides.includes('edges') ? (['ngons'] as const) : [])])
    if (isWire) drawn.delete('edges')
    // A stand-in's creases are not the model's.
    if (isWire || isDraft) drawn.delete('creases')
    if (isUvShading(shading)) yield* this.uvColoring.draw(model, frame, shading, shot)
    else this.uvColoring.release()
    if (bone !== null && !isWire) yield* drawBoneWeights(this.device, model, frame, bone)
    for (const guide of drawn) yield* drawGuide(this.device, model, frame, guide, GUIDE_STYLES[guide])
    if (marks) this.marks.draw(marks, frame)
    this.highlights.draw(highlights, frame)
  }
}
