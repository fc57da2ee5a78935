import { setUniforms } from 'twgl.js'
import { WEIGHT_COLORS } from '@core/light/shading'
import { resumeDepthTest } from '../depth-mode'
import type { Device } from '../device'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { computeOverlayBias, rampUniforms } from '../uniforms'
import { drawEach } from './draw-each'
import { frameInputs, setPartUniforms, type FrameContext } from './frame-context'

/**
 * Paints each mesh that the node `bone` is a joint of, by that joint's share in each vertex. The frame's target must
 * hold the model's depth.
 */
export function* drawBoneWeights(
  device: Device,
  { scene, partDrawables, hidden, deformations }: PosedModel,
  frame: FrameContext,
  bone: number,
): GpuTask {
  const { gl } = device
  const { biasedViewFromWorld, u_depthBias } = computeOverlayBias(frame.camera)
  /** The bone's index in a node's skin, or −1. */
  const jointIndexIn = (node: number): number => scene.skins[scene.nodes[node].skin ?? -1]?.joints.indexOf(bone) ?? -1
  const skinned = partDrawables.filter(
    ({ part: { node, source } }) =>
      !hidden?.[node] && source.mode === 'triangles' && source.influences && jointIndexIn(node) >= 0,
  )
  // These may upload textures, which must not happen between the binding of a program's textures and its draw call.
  const weightUniforms = new Map(skinned.map(({ part }) => [part.source, deformations.weightUniforms(part.source)]))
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
      setPartUniforms(program, frame.camera, part, biasedViewFromWorld)
      setUniforms(program, { ...weightUniforms.get(part.source), u_joint: jointIndexIn(part.node) })
    },
  })
  gl.disable(gl.DEPTH_TEST)
}
