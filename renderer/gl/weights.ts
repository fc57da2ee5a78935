import { setUniforms } from 'twgl.js'
import { WEIGHT_COLORS } from '@core/light/shading'
import { resumeDepthTest } from './depth-mode'
import type { Device } from './device'
import { drawEach } from './draw-each'
import { frameShader, place, type Frame } from './frame'
import type { Work } from './frames/work'
import type { PosedModel } from './gpu-scene'
import { lifted, rampUniforms } from './uniforms'

/** Paints the meshes that a bone is a joint of, by its share in each vertex. The bound target holds the model's depth. */
export function* drawWeights(
  device: Device,
  { scene, singles, hidden, deformations }: PosedModel,
  frame: Frame,
  bone: number,
): Work {
  const { gl } = device
  const { liftedFromWorld, u_lift } = lifted(frame.camera)
  const jointIn = (node: number): number => scene.skins[scene.nodes[node].skin ?? -1]?.joints.indexOf(bone) ?? -1
  const skinned = singles.filter(
    ({ part: { node, source } }) =>
      !hidden?.[node] && source.mode === 'triangles' && source.influences && jointIn(node) >= 0,
  )
  const weights = new Map(skinned.map(({ part }) => [part.source, deformations.weightsOf(part.source)]))
  yield* drawEach(device, skinned, {
    program: 'weights',
    shaders: [frameShader(frame), { uniforms: { u_lift, ...rampUniforms(WEIGHT_COLORS) } }],
    begin() {
      frame.resume()
      resumeDepthTest(device, frame.depthMode.setup)
      gl.disable(gl.CULL_FACE)
      gl.depthMask(false)
    },
    place(program, { part }) {
      place(program, frame.camera, part, liftedFromWorld)
      setUniforms(program, { ...weights.get(part.source), u_joint: jointIn(part.node) })
    },
  })
  gl.disable(gl.DEPTH_TEST)
}
