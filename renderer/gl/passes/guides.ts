import { heightAt, targetDistance } from '@core/camera/view'
import { buildGuideLines, type Guide } from '@core/scene/guides'
import type { Part } from '@core/scene/parts'
import type { Primitive } from '@core/scene/scene'
import { resumeDepthTest } from '../depth-mode'
import type { Device } from '../device'
import type { Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { computeOverlayBias, premultipliedFromHex } from '../uniforms'
import { drawEach } from './draw-each'
import { frameInputs, setPartUniforms, type FrameContext } from './frame-context'

interface GuideStyle {
  color: number
  opacity: number
}

export const GUIDE_STYLES: Record<Guide, GuideStyle> = {
  creases: { color: 0x101114, opacity: 0.85 },
  edges: { color: 0x101114, opacity: 0.4 },
  ngons: { color: 0xff3d8b, opacity: 1 },
  normals: { color: 0x4fc3ff, opacity: 1 },
  tangents: { color: 0xff6b6b, opacity: 1 },
}
/** As a share of the picture's height at the pivot. */
const VECTOR_LENGTH_SHARE = 0.018

const followsVertices = (guide: Guide): boolean => guide === 'edges' || guide === 'ngons'

const linesByPrimitive = new WeakMap<Primitive, Partial<Record<Guide, Primitive | null>>>()

function getGuideLines({ primitive, source }: Pick<Part, 'primitive' | 'source'>, guide: Guide): Primitive | null {
  const guides = linesByPrimitive.get(primitive) ?? {}
  linesByPrimitive.set(primitive, guides)
  if (guide in guides) return guides[guide] ?? null
  // Deforming a part leaves its edges between the same vertices.
  const atRest = followsVertices(guide) && primitive !== source && getGuideLines({ primitive: source, source }, guide)
  return (guides[guide] = atRest
    ? { ...atRest, positions: primitive.positions.slice() }
    : buildGuideLines(primitive, guide))
}

/** Edges join a part's own vertices, and so can be posed by the GPU. Whiskers need the pose worked out. */
function createGuideDrawables(model: PosedModel, drawable: Drawable, guide: Guide): Drawable[] {
  const { index, deformation: deforming } = drawable
  if (deforming && guide === 'creases') return []
  const isUnposed = deforming && followsVertices(guide)
  const part = deforming && !isUnposed ? model.parts[index] : drawable.part
  const lines = getGuideLines(isUnposed ? { source: part.source, primitive: part.source } : part, guide)
  if (!lines) return []
  const primitive = isUnposed ? { ...lines, bounds: part.primitive.bounds } : lines
  const source = isUnposed || part.primitive === part.source ? lines : part.source
  return [
    {
      ...drawable,
      part: { ...part, source, primitive },
      deformation: isUnposed ? deforming : undefined,
      bufferKey: `${guide} ${index}`,
    },
  ]
}

/** Draws lines over the model whose depth the bound target holds. They leave that depth as it is. */
export function* drawGuide(
  device: Device,
  model: PosedModel,
  frame: FrameContext,
  guide: Guide,
  { color, opacity }: GuideStyle,
): GpuTask {
  const { gl } = device
  const { camera } = frame
  const { liftedFromWorld, u_depthBias } = computeOverlayBias(camera)
  const uniforms = {
    u_depthBias,
    u_ndcOffset: [0, 0],
    u_color: premultipliedFromHex(color, opacity),
    u_isNormal: guide === 'normals',
    u_vectorLength: followsVertices(guide)
      ? 0
      : VECTOR_LENGTH_SHARE * heightAt(camera.view.lens, targetDistance(camera.view.pose)),
  }
  yield* drawEach(
    device,
    model.drawables.flatMap((drawable) => createGuideDrawables(model, drawable, guide)),
    {
      program: guide === 'creases' ? 'crease' : 'guide',
      inputs: [frameInputs(frame), { uniforms }],
      begin() {
        frame.bindTarget()
        resumeDepthTest(device, frame.depthMode.setup)
        gl.enable(gl.BLEND)
        gl.depthMask(false)
      },
      setUpPart: (program, { part }) => setPartUniforms(program, camera, part, liftedFromWorld),
    },
  )
  gl.disable(gl.BLEND)
  gl.disable(gl.DEPTH_TEST)
}
