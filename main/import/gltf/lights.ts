// Reads KHR_lights_punctual. Lights are validated here, so that a bad one does not fail the file.
import { z } from 'zod'
import { getOrCreate } from '@core/basics/collections'
import { scale } from '@core/math/vec3'
import { MAX_LIGHTS, type SceneLight } from '@core/scene/scene'
import type { ImportContext } from '../context'
import type { AnimationTargets } from './clips'
import type { Gltf } from './schema'
import { vec3 } from './schema-parts'

const lightSchema = z.object({
  type: z.enum(['directional', 'point', 'spot']),
  color: vec3.default([1, 1, 1]),
  intensity: z.number().nonnegative().default(1),
  range: z.number().positive().catch(Infinity),
  spot: z
    .object({ innerConeAngle: z.number().default(0), outerConeAngle: z.number().default(Math.PI / 4) })
    .prefault({}),
})

type GltfLight = z.infer<typeof lightSchema>

const convertLight = ({ type, color, intensity, range, spot }: GltfLight): Omit<SceneLight, 'node'> => ({
  kind: type,
  color: scale(color, intensity),
  range,
  cone: [spot.innerConeAngle, spot.outerConeAngle],
})

/**
 * Reads the lights of the scene's nodes, up to MAX_LIGHTS, and adds them to `pointerTargets` so that clips can animate
 * them. A faulty light is left out with a warning.
 */
export function readLights(
  gltf: Gltf,
  { nodes, gltfNodeIndices, pointerTargets }: AnimationTargets,
  { warn }: ImportContext,
): SceneLight[] {
  const lights: SceneLight[] = []
  gltfNodeIndices.forEach((gltfNodeIndex, node) => {
    const index = gltf.nodes[gltfNodeIndex].extensions?.KHR_lights_punctual?.light
    if (index === undefined) return
    const light = lightSchema.safeParse(gltf.extensions.KHR_lights_punctual?.lights[index]).data
    if (!light) return warn(`The light of "${nodes[node].name}" is not valid, and is left out.`)
    const pointerTarget = getOrCreate(pointerTargets, `/extensions/KHR_lights_punctual/lights/${index}`, () => ({
      list: 'lights' as const,
      indices: [],
      source: light,
      convert: convertLight,
    }))
    if (lights.length < MAX_LIGHTS) pointerTarget.indices.push(lights.length)
    lights.push({ node, ...convertLight(light) })
  })
  if (lights.length > MAX_LIGHTS) warn(`Of its ${lights.length} lights, only the first ${MAX_LIGHTS} shine.`)
  return lights.slice(0, MAX_LIGHTS)
}
