// Reads glTF animations as clips, including the targets of KHR_animation_pointer.
import { sampleKeyframes, type Channel, type Clip, type Keyframes } from '@core/animation/clips'
import { appendToList, groupBy } from '@core/basics/collections'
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
/** A bad weight index in a pointer must not make a huge list. */
const MAX_MORPH_TARGETS = 0xffff

type GltfAnimation = Gltf['animations'][number]
type NodePath = keyof typeof COMPONENT_COUNTS

/** Links the things that a clip can animate to their copies in the Scene. */
export interface AnimationTargets {
  nodes: readonly SceneNode[]
  /** Each node's index in the file. */
  gltfNodeIndices: readonly number[]
  /** The materials and lights that the scene uses, by their JSON pointers. */
  pointerTargets: Map<string, PointerTarget>
}

/** A channel that animates just one of a node's morph weights. */
interface SingleWeightChannel {
  node: number
  morphTarget: number
  keys: Keyframes
}

/** Reads an animation sampler. `path` fixes the number of components. If it is null, the output accessor does. */
function readKeys(animation: GltfAnimation, sampler: number, path: NodePath | null, data: GltfData): Keyframes {
  const { input, output, interpolation } = itemAt(animation.samplers, sampler, 'animation sampler')
  const times = toFloats(data.readAccessor(input), 'key time', 1)
  const size = path ? COMPONENT_COUNTS[path] : data.readAccessor(output).size
  const values = toFloats(data.readAccessor(output), path ?? 'key', size)
  // A cubic spline has an in-tangent, a value and an out-tangent for each key.
  const valuesPerKey = values.length / times.length / (interpolation === 'CUBICSPLINE' ? 3 : 1)
  const fitsTimes = Number.isInteger(valuesPerKey) && (path === 'weights' || valuesPerKey === size)
  if (!fitsTimes || !times.every(Number.isFinite)) {
    throw new UserError(`It has ${times.length} key times for ${values.length / size} values.`)
  }
  return { interpolation: INTERPOLATIONS[interpolation], times, values }
}

/** Merges the channels that animate a node's weights one by one into a channel for all of them. */
function bakeWeightsChannel(
  node: number,
  savedWeights: readonly number[],
  channels: readonly SingleWeightChannel[],
): Channel {
  const neededCounts = channels.map(({ morphTarget }) => Math.min(morphTarget + 1, MAX_MORPH_TARGETS))
  const count = Math.max(savedWeights.length, ...neededCounts)
  function weightsAt(time: number): number[] {
    const weights = Array.from({ length: count }, (_, morphTarget) => savedWeights[morphTarget] ?? 0)
    for (const { morphTarget, keys } of channels) {
      if (morphTarget < count) weights[morphTarget] = sampleKeyframes(keys, time)[0]
    }
    return weights
  }
  const keyTimes = channels.flatMap(({ keys }) => [...keys.times])
  const jumps = channels.flatMap(({ keys }) => (keys.interpolation === 'step' ? [...keys.times] : []))
  return { node, path: 'weights', ...bakeNumbers(weightsAt, { keys: keyTimes, jumps }) }
}

/** Reads one animation. `copiesByGltfNode` maps a node's index in the file to its copies in the Scene. */
function readClip(
  animation: GltfAnimation,
  data: GltfData,
  { nodes, pointerTargets }: AnimationTargets,
  copiesByGltfNode: ReadonlyMap<number, number[]>,
  warn: (text: string) => void,
): Omit<Clip, 'name'> {
  const channels: Channel[] = []
  const weightChannels: SingleWeightChannel[] = []
  const pointerChannels: (PointerChannel & { owner: PointerTarget })[] = []
  const copiesOf = (gltfNode: string): number[] => copiesByGltfNode.get(Number(gltfNode)) ?? []
  for (const { sampler, target } of animation.channels) {
    // An ordinary channel is treated as the pointer that is equivalent to it.
    const pointer = target.extensions?.KHR_animation_pointer?.pointer ?? `/nodes/${target.node}/${target.path}`
    const [, gltfNode, nodeProperty] = NODE_POINTER.exec(pointer) ?? []
    const [, morphedGltfNode, weightIndex] = WEIGHT_POINTER.exec(pointer) ?? []
    const [, ownerPointer, restOfPointer = ''] = MATERIAL_OR_LIGHT_POINTER.exec(pointer) ?? []
    const owner = pointerTargets.get(ownerPointer)
    const propertyPath = restOfPointer.split('/')
    if (nodeProperty) {
      const path = Object.hasOwn(COMPONENT_COUNTS, nodeProperty) ? (nodeProperty as NodePath) : 'visibility'
      const keys = readKeys(animation, sampler, path, data)
      for (const node of copiesOf(gltfNode)) channels.push({ node, path, ...keys })
    } else if (weightIndex) {
      const keys = readKeys(animation, sampler, null, data)
      for (const node of copiesOf(morphedGltfNode)) {
        weightChannels.push({ node, morphTarget: Number(weightIndex), keys })
      }
    } else if (owner && hasProperty(owner, propertyPath)) {
      pointerChannels.push({ owner, path: propertyPath, keys: readKeys(animation, sampler, null, data) })
    } else {
      // The specification says to ignore a channel without a node. An unused material or light changes nothing.
      const hasNoEffect = pointer.startsWith('/nodes/undefined/') || (ownerPointer && !owner)
      if (!hasNoEffect) warn(`glTF animation of "${pointer.replace(/\/\d+/g, '')}" is not played.`)
    }
  }
  for (const group of groupBy(weightChannels, ({ node }) => node)) {
    const { node } = group[0]
    channels.push(bakeWeightsChannel(node, nodes[node].weights ?? [], group))
  }
  const groupsByOwner = groupBy(pointerChannels, ({ owner }) => owner)
  const tracks = groupsByOwner.flatMap((group) => bakePointerTracks(group[0].owner, group))
  const allKeys = [...channels, ...pointerChannels.map(({ keys }) => keys)]
  const duration = allKeys.reduce((latest, { times }) => Math.max(latest, times[times.length - 1]), 0)
  return { duration, channels, ...(tracks.length > 0 && { tracks }) }
}

/** Reads the animations that change something in the scene. A faulty one is left out with a warning. */
export function readClips(data: GltfData, targets: AnimationTargets, { warn }: ImportContext): Clip[] {
  if (data.gltf.animations.length === 0) return []
  const copiesByGltfNode = new Map<number, number[]>()
  targets.gltfNodeIndices.forEach((gltfNode, node) => appendToList(copiesByGltfNode, gltfNode, node))
  return data.gltf.animations.flatMap((animation, index) => {
    const name = animation.name || `Clip ${index + 1}`
    try {
      const clip = readClip(animation, data, targets, copiesByGltfNode, warn)
      return clip.channels.length > 0 || clip.tracks ? [{ name, ...clip }] : []
    } catch (error) {
      warn(`The clip "${name}" is left out. ${messageOf(error)}`)
      return []
    }
  })
}
