import { setUniforms } from 'twgl.js'
import { WEIGHT_COLORS } from '@core/light/shading'
import { resumeDepthTest } from '../depth-mode'
import type { Device } from '../device'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { computeOverlayBias, rampUniforms } from '../uniforms'
import { drawEach } from './draw-each'
import { frameInputs, setPartUniforms, type FrameContext } from './frame-context'

/** Paints the meshes that a bone is a joint of, by its share in each vertex. The bound target holds the model's depth. */
export function* drawBoneWeights(
  device: Device,
  { scene, partDrawables: singles, hidden, deformations }: PosedModel,
  frame: FrameContext,
  bone: number,
): GpuTask {
  const { gl } = device
  const { liftedFromWorld, u_depthBias } = computeOverlayBias(frame.camera)
  const jointIn = (node: number): number => scene.skins[scene.nodes[node].skin ?? -1]?.joints.indexOf(bone) ?? -1
  const skinned = singles.filter(
    ({ part: { node, source } }) =>
      !hidden?.[node] && source.mode === 'triangles' && source.influences && jointIn(node) >= 0,
  )
  const weights = new Map(skinned.map(({ part }) => [part.source, deformations.weightUniforms(part.source)]))
  yield* drawEach(device, skinned, {
    program: 'weights',
    inputs: [frameInputs(frame), { uniforms: { u_depthBias, ...rampUniforms(WEIGHT_COLORS) } }],
    begin() {
      frame.bindTarget()
      resumeDepthTest(device, frame.depthMode.setup)
      gl.disable(gl.CULL_FACE)
      gl.depthMask(false)
    },
    setUpPart(program, { part }) {
      setPartUniforms(program, frame.camera, part, liftedFromWorld)
      setUniforms(program, { ...weights.get(part.source), u_joint: jointIn(part.node) })
    },
  })
  gl.disable(gl.DEPTH_TEST)
}
