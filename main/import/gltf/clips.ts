import { sampleKeyframes, type Channel, type Clip, type Keyframes } from '@core/animation/clips'
import { groupBy } from '@core/basics/collections'
import { messageOf, UserError } from '@core/basics/errors'
import type { SceneNode } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { bakeNumbers } from '../motion/bake'
import { toFloats } from './accessors'
import { bakePointerTracks, hasProperty, type PointerChannel, type PointerTarget } from './animation-pointers'
import { itemAt } from './container'
import type { GltfData } from './primitives'
import type { Gltf } from './schema'

const INTERPOLATIONS = { STEP: 'step', LINEAR: 'linear', CUBICSPLINE: 'cubic' } as const
const COMPONENT_COUNTS = { translation: 3, rotation: 4, scale: 3, weights: 1, visibility: 1 }
const NODE_POINTER = /^\/nodes\/(\d+)\/(translation|rotation|scale|weights|extensions\/KHR_node_visibility\/visible)$/
const WEIGHT_POINTER = /^\/nodes\/(\d+)\/weights\/(\d+)$/
const MATERIAL_OR_LIGHT_POINTER = /^(\/materials\/\d+|\/extensions\/KHR_lights_punctual\/lights\/\d+)\/(.*)/

type GltfAnimation = Gltf['animations'][number]

/** What a file's clips can move. */
export interface AnimationTargets {
  nodes: readonly SceneNode[]
  /** Each node's index in the file. */
  gltfNodeIndices: readonly number[]
  /** By pointer. Those that are not in the scene have no copies. */
  pointerTargets: Map<string, PointerTarget>
}

function readKeys(
  animation: GltfAnimation,
  sampler: number,
  path: keyof typeof COMPONENT_COUNTS | null,
  data: GltfData,
): Keyframes {
  const { input, output, interpolation } = itemAt(animation.samplers, sampler, 'animation sampler')
  const times = toFloats(data.readAccessor(input), 'key time', 1)
  const size = path ? COMPONENT_COUNTS[path] : data.readAccessor(output).size
  const values = toFloats(data.readAccessor(output), path ?? 'key', size)
  const perKey = values.length / times.length / (interpolation === 'CUBICSPLINE' ? 3 : 1)
  if (!Number.isInteger(perKey) || (path !== 'weights' && perKey !== size) || !times.every(Number.isFinite))
    throw new UserError(`It has ${times.length} key times for ${values.length / size} values.`)
  return { interpolation: INTERPOLATIONS[interpolation], times, values }
}

/** Of a node whose weights are animated one by one. */
function bakeWeightsChannel(
  node: number,
  saved: readonly number[],
  singles: readonly { target: number; keys: Keyframes }[],
): Channel {
  const count = Math.max(saved.length, ...singles.map(({ target }) => Math.min(target + 1, 0xffff)))
  function at(time: number): number[] {
    const weights = Array.from({ length: count }, (_, target) => saved[target] ?? 0)
    for (const { target, keys } of singles) if (target < count) [weights[target]] = sampleKeyframes(keys, time)
    return weights
  }
  const jumps = singles.flatMap(({ keys }) => (keys.interpolation === 'step' ? [...keys.times] : []))
  return { node, path: 'weights', ...bakeNumbers(at, { keys: singles.flatMap(({ keys }) => [...keys.times]), jumps }) }
}

function readClip(
  animation: GltfAnimation,
  data: GltfData,
  { nodes, pointerTargets: subjects }: AnimationTargets,
  nodesOf: (source: string) => number[],
  warn: (text: string) => void,
): Omit<Clip, 'name'> {
  const channels: Channel[] = []
  const singles: { node: number; target: number; keys: Keyframes }[] = []
  const pointed: (PointerChannel & { subject: PointerTarget })[] = []
  for (const { sampler, target } of animation.channels) {
    const pointer = target.extensions?.KHR_animation_pointer?.pointer ?? `/nodes/${target.node}/${target.path}`
    const [, node, property] = NODE_POINTER.exec(pointer) ?? []
    const [, morphed, weight] = WEIGHT_POINTER.exec(pointer) ?? []
    const [, owner, way = ''] = MATERIAL_OR_LIGHT_POINTER.exec(pointer) ?? []
    const subject = subjects.get(owner)
    if (property) {
      const path = Object.hasOwn(COMPONENT_COUNTS, property)
        ? (property as keyof typeof COMPONENT_COUNTS)
        : 'visibility'
      const keys = readKeys(animation, sampler, path, data)
      for (const index of nodesOf(node)) channels.push({ node: index, path, ...keys })
    } else if (weight) {
      const keys = readKeys(animation, sampler, null, data)
      for (const index of nodesOf(morphed)) singles.push({ node: index, target: Number(weight), keys })
    } else if (subject && hasProperty(subject, way.split('/')))
      pointed.push({ subject, path: way.split('/'), keys: readKeys(animation, sampler, null, data) })
    // A channel without a node is to be ignored, and a subject that is not in the scene changes nothing.
    else if (!pointer.startsWith('/nodes/undefined/') && (subject || !owner))
      warn(`glTF animation of "${pointer.replace(/\/\d+/g, '')}" is not played.`)
  }
  for (const own of groupBy(singles, ({ node }) => node))
    channels.push(bakeWeightsChannel(own[0].node, nodes[own[0].node].weights ?? [], own))
  const tracks = groupBy(pointed, ({ subject }) => subject).flatMap((own) => bakePointerTracks(own[0].subject, own))
  const all = [...channels, ...pointed.map(({ keys }) => keys)]
  const duration = all.reduce((most, { times }) => Math.max(most, times[times.length - 1]), 0)
  return { duration, channels, ...(tracks.length > 0 && { tracks }) }
}

/** A faulty clip is left out with a warning. */
export function readClips(data: GltfData, cast: AnimationTargets, { warn }: ImportContext): Clip[] {
  const copies = new Map<number, number[]>()
  if (data.gltf.animations.length > 0)
    cast.gltfNodeIndices.forEach((source, index) => copies.get(source)?.push(index) ?? copies.set(source, [index]))
  return data.gltf.animations.flatMap((animation, index) => {
    const name = animation.name || `Clip ${index + 1}`
    try {
      const clip = readClip(animation, data, cast, (source) => copies.get(Number(source)) ?? [], warn)
      return clip.channels.length > 0 || clip.tracks ? [{ name, ...clip }] : []
    } catch (error) {
      warn(`The clip "${name}" is left out. ${messageOf(error)}`)
      return []
    }
  })
}
