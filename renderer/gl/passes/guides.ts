// Draws the lines that show how a model is built: its creases, edges, n-gons, normals and tangents.
import { heightAt, targetDistance } from '@core/camera/view'
import { buildGuideLines, type Guide } from '@core/scene/guides'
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
  /** As 0xRRGGBB. */
  color: number
  opacity: number
}

const GUIDE_STYLES: Record<Guide, GuideStyle> = {
  creases: { color: 0x101114, opacity: 0.85 },
  edges: { color: 0x101114, opacity: 0.4 },
  ngons: { color: 0xff3d8b, opacity: 1 },
  normals: { color: 0x4fc3ff, opacity: 1 },
  tangents: { color: 0xff6b6b, opacity: 1 },
}
/** The length of a normal or a tangent, as a share of the picture's height at the pivot. */
const VECTOR_LENGTH_SHARE = 0.018

/** Whether a guide's lines join the part's own vertices, so that they can be posed just as the part is. */
const followsVertices = (guide: Guide): boolean => guide === 'edges' || guide === 'ngons'

const linesByPrimitive = new WeakMap<Primitive, Map<Guide, Primitive | null>>()

/** A guide's lines for a primitive, which may be a posed copy of `source`. They are cached. Null means it has none. */
function getGuideLines(primitive: Primitive, source: Primitive, guide: Guide): Primitive | null {
  const linesByGuide = linesByPrimitive.get(primitive) ?? new Map<Guide, Primitive | null>()
  linesByPrimitive.set(primitive, linesByGuide)
  const cached = linesByGuide.get(guide)
  if (cached !== undefined) return cached
  // Deforming a part leaves its edges between the same vertices, so the indices of the saved shape serve.
  const atRest = followsVertices(guide) && primitive !== source ? getGuideLines(source, source, guide) : null
  const lines = atRest ? { ...atRest, positions: primitive.positions.slice() } : buildGuideLines(primitive, guide)
  linesByGuide.set(guide, lines)
  return lines
}

/** The drawable for one part's guide, or none. */
function createGuideDrawables(model: PosedModel, drawable: Drawable, guide: Guide): Drawable[] {
  const { index, deformation } = drawable
  const bufferKey = `${guide} ${index}`
  // Creases would have to be found anew for each pose of a part in motion.
  if (deformation && guide === 'creases') return []
  if (deformation && followsVertices(guide)) {
    const { part } = drawable
    const lines = getGuideLines(part.source, part.source, guide)
    if (!lines) return []
    const primitive = { ...lines, bounds: part.primitive.bounds }
    return [{ ...drawable, part: { ...part, source: lines, primitive }, bufferKey }]
  }

  // The GPU cannot pose normals and tangents that are drawn as lines, so they take the part as the CPU poses it.
  const part = deformation ? model.parts[index] : drawable.part
  const lines = getGuideLines(part.primitive, part.source, guide)
  if (!lines) return []
  // Only lines that differ from their source get buffers that each pose refills.
  const source = part.primitive === part.source ? lines : part.source
  return [{ ...drawable, part: { ...part, source, primitive: lines }, deformation: undefined, bufferKey }]
}

/** Draws one guide over the model. The frame's target must hold the model's depth, which is left as it is. */
export function* drawGuide(
  device: Device,
  model: PosedModel,
  frame: FrameContext,
  guide: Guide,
  { color, opacity }: GuideStyle = GUIDE_STYLES[guide],
): GpuTask {
  const { gl } = device
  const { camera } = frame
  const { biasedViewFromWorld, u_depthBias } = computeOverlayBias(camera)
  const vectorLength = VECTOR_LENGTH_SHARE * heightAt(camera.view.lens, targetDistance(camera.view.pose))
  const uniforms = {
    u_depthBias,
    u_ndcOffset: [0, 0],
    u_color: premultipliedFromHex(color, opacity),
    u_isNormal: guide === 'normals',
    u_vectorLength: followsVertices(guide) ? 0 : vectorLength,
  }
  const drawables = model.drawables.flatMap((drawable) => createGuideDrawables(model, drawable, guide))
  yield* drawEach(device, drawables, {
    program: guide === 'creases' ? 'crease' : 'guide',
    inputs: [frameInputs(frame), { uniforms }],
    begin() {
      frame.bindTarget()
      resumeDepthTest(device, frame.depthMode.setup)
      gl.enable(gl.BLEND)
      gl.depthMask(false)
    },
    setUpPart: (program, { part }) => setPartUniforms(program, camera, part, biasedViewFromWorld),
  })
  gl.disable(gl.BLEND)
  gl.disable(gl.DEPTH_TEST)
}
