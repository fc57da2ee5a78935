import { heightAt, targetDistance } from '@core/camera/view'
import { guideOf, type Guide } from '@core/scene/guides'
import type { Part } from '@core/scene/parts'
import type { Primitive } from '@core/scene/scene'
import { resumeDepthTest } from './depth-mode'
import type { Device } from './device'
import { drawEach } from './draw-each'
import type { Drawable } from './drawable'
import { frameShader, place, type Frame } from './frame'
import type { Work } from './frames/work'
import type { PosedModel } from './gpu-scene'
import { lifted, premultiplied } from './uniforms'

interface Style {
  color: number
  opacity: number
}

export const GUIDE_STYLES: Record<Guide, Style> = {
  creases: { color: 0x101114, opacity: 0.85 },
  edges: { color: 0x101114, opacity: 0.4 },
  ngons: { color: 0xff3d8b, opacity: 1 },
  normals: { color: 0x4fc3ff, opacity: 1 },
  tangents: { color: 0xff6b6b, opacity: 1 },
}
/** As a share of the picture's height at the pivot. */
const WHISKER = 0.018

const followsVertices = (guide: Guide): boolean => guide === 'edges' || guide === 'ngons'

const known = new WeakMap<Primitive, Partial<Record<Guide, Primitive | null>>>()

function linesOf({ primitive, source }: Pick<Part, 'primitive' | 'source'>, guide: Guide): Primitive | null {
  const guides = known.get(primitive) ?? {}
  known.set(primitive, guides)
  if (guide in guides) return guides[guide] ?? null
  // Deforming a part leaves its edges between the same vertices.
  const atRest = followsVertices(guide) && primitive !== source && linesOf({ primitive: source, source }, guide)
  return (guides[guide] = atRest ? { ...atRest, positions: primitive.positions.slice() } : guideOf(primitive, guide))
}

/** Edges join a part's own vertices, and so can be posed by the GPU. Whiskers need the pose worked out. */
function guideFor(model: PosedModel, drawable: Drawable, guide: Guide): Drawable[] {
  const { index, deforming } = drawable
  if (deforming && guide === 'creases') return []
  const isUnposed = deforming && followsVertices(guide)
  const part = deforming && !isUnposed ? model.parts[index] : drawable.part
  const lines = linesOf(isUnposed ? { source: part.source, primitive: part.source } : part, guide)
  if (!lines) return []
  const primitive = isUnposed ? { ...lines, bounds: part.primitive.bounds } : lines
  const source = isUnposed || part.primitive === part.source ? lines : part.source
  return [
    {
      ...drawable,
      part: { ...part, source, primitive },
      deforming: isUnposed ? deforming : undefined,
      owner: `${guide} ${index}`,
    },
  ]
}

/** Draws lines over the model whose depth the bound target holds. They leave that depth as it is. */
export function* drawGuide(
  device: Device,
  model: PosedModel,
  frame: Frame,
  guide: Guide,
  { color, opacity }: Style,
): Work {
  const { gl } = device
  const { camera } = frame
  const { liftedFromWorld, u_lift } = lifted(camera)
  const uniforms = {
    u_lift,
    u_nudge: [0, 0],
    u_color: premultiplied(color, opacity),
    u_isNormal: guide === 'normals',
    u_whisker: followsVertices(guide) ? 0 : WHISKER * heightAt(camera.view.lens, targetDistance(camera.view.pose)),
  }
  yield* drawEach(
    device,
    model.drawables.flatMap((drawable) => guideFor(model, drawable, guide)),
    {
      program: guide === 'creases' ? 'crease' : 'guide',
      shaders: [frameShader(frame), { uniforms }],
      begin() {
        frame.resume()
        resumeDepthTest(device, frame.depthMode.setup)
        gl.enable(gl.BLEND)
        gl.depthMask(false)
      },
      place: (program, { part }) => place(program, camera, part, liftedFromWorld),
    },
  )
  gl.disable(gl.BLEND)
  gl.disable(gl.DEPTH_TEST)
}
