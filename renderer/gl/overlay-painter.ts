import { isUvShading } from '@core/light/shading'
import type { Device } from './device'
import type { Frame } from './frame'
import type { Work } from './frames/work'
import type { PosedModel } from './gpu-scene'
import { drawGuide, GUIDE_STYLES } from './guides'
import { HighlightPainter } from './highlights'
import { MarkPainter } from './marks'
import type { Shot } from './shot'
import { UvColoring } from './uv/on-model'
import { drawWeights } from './weights'

/** Draws what lies on a model's surface, once its depths are in the bound target. */
export class OverlayPainter {
  private readonly marks: MarkPainter
  private readonly highlights: HighlightPainter
  private readonly uvColoring: UvColoring

  constructor(private readonly device: Device) {
    this.marks = new MarkPainter(device)
    this.highlights = new HighlightPainter(device)
    this.uvColoring = new UvColoring(device)
  }

  *paint(shot: Shot, model: PosedModel, frame: Frame): Work {
    const { shading = 'lit', guides = [], marks, highlights = [], isDraft, bone = null } = shot
    const isWire = shading === 'wireframe'
    const drawn = new Set([...guides, ...(isWire || guides.includes('edges') ? (['ngons'] as const) : [])])
    if (isWire) drawn.delete('edges')
    // A stand-in's creases are not the model's.
    if (isWire || isDraft) drawn.delete('creases')
    if (isUvShading(shading)) yield* this.uvColoring.draw(model, frame, shading, shot)
    else this.uvColoring.release()
    if (bone !== null && !isWire) yield* drawWeights(this.device, model, frame, bone)
    for (const guide of drawn) yield* drawGuide(this.device, model, frame, guide, GUIDE_STYLES[guide])
    if (marks) this.marks.draw(marks, frame)
    this.highlights.draw(highlights, frame)
  }
}
