// Reads COLLADA animations. A <channel> can drive any number in any element. Those that drive transforms, morph weights
// and visibility are baked into a clip's channels, and the others are reported.
import type { Channel, Clip } from '@core/animation/clips'
import { getOrCreate, groupBy } from '@core/basics/collections'
import { decompose, type AffineFactors } from '@core/math/decompose'
import { bakeNumbers, bakeTransform, bakeVisibility, type BakeTimes } from '../motion/bake'
import type { XmlElement } from '../text/xml'
import { findExtra, nameOf, readNumber, type DaeDocument } from './document'
import { readSampler, resolveTargetAddress, type DaeSampler, type TargetAddress } from './samplers'
import { composeTransforms, readTransforms } from './transforms'

/** Links the elements that a clip can animate to the nodes of the Scene. */
export interface AnimationTargets {
  /** Maps a <node> to its copies in the Scene. */
  nodes: Map<XmlElement, number[]>
  /** Maps the <source> of a morph's weights to the saved weights, and to the nodes that the morph deforms. */
  morphs: Map<XmlElement, { weights: number[]; nodes: number[] }>
}

/** A <channel>, which writes a sampler's output into the numbers of its target. */
interface DaeChannel extends TargetAddress {
  sampler: DaeSampler
}

/** The part of the file's timeline that a clip covers, in seconds. */
interface TimeRange {
  start: number
  end: number
}

/** Returns null, with a warning, if the channel's sampler or target cannot be found. */
function readChannel(document: DaeDocument, channel: XmlElement): DaeChannel | null {
  const { source, target = '' } = channel.attributes
  const samplerElement = document.find(source, ['sampler'], channel)
  const sampler = samplerElement && readSampler(document, samplerElement)
  const address = resolveTargetAddress(document, target)
  if (sampler && address) return { ...address, sampler }
  document.warn(`DAE animation of "${target.split('/').at(-1)}" is not played.`)
  return null
}

/** Collects the channels' key times, in seconds from the clip's start. */
function collectBakeTimes(channels: readonly DaeChannel[], { start, end }: TimeRange): BakeTimes {
  const toClipTimes = (times: number[]): number[] =>
    times.filter((time) => time >= start && time <= end).map((time) => time - start)
  // Blending two matrices number by number would shrink what they rotate. So no keys are added between matrix keys, and
  // playback blends their rotations and translations instead.
  const areAllMatrices = channels.every(({ target }) => target.name === 'matrix')
  return {
    keys: [0, end - start, ...toClipTimes(channels.flatMap(({ sampler }) => [...sampler.times]))],
    jumps: toClipTimes(channels.flatMap(({ sampler }) => sampler.jumps)),
    ...(areAllMatrices && { finest: Infinity }),
  }
}

/** Returns an element's numbers at a time on the file's timeline: the saved ones, overwritten by its channels. */
function applyChannels(savedValues: readonly number[], channels: readonly DaeChannel[], time: number): number[] {
  const values = [...savedValues]
  for (const { offset, sampler } of channels) {
    sampler.evaluate(time).forEach((value, k) => {
      if (offset + k < values.length) values[offset + k] = value
    })
  }
  return values
}

const copyToNodes = (nodes: readonly number[], channels: Channel[]): Channel[] =>
  nodes.flatMap((node) => channels.map((channel) => ({ ...channel, node })))

function bakeVisibilityChannel(channel: DaeChannel, range: TimeRange, targets: AnimationTargets): Channel[] {
  let node: XmlElement | null = channel.target
  while (node && node.name !== 'node') node = node.parent
  const isVisible = (time: number): boolean => channel.sampler.evaluate(range.start + time)[0] > 0
  const baked = bakeVisibility(0, isVisible, collectBakeTimes([channel], range).keys)
  return copyToNodes((node && targets.nodes.get(node)) ?? [], [baked])
}

/** Bakes the channels that drive a <node>'s stack of transforms into translation, rotation, scale and shear. */
function bakeNodeTransform(node: XmlElement, channels: readonly DaeChannel[], range: TimeRange): Channel[] {
  const stack = readTransforms(node).map((transform) => ({
    ...transform,
    channels: channels.filter(({ target }) => target === transform.element),
  }))
  function factorsAt(time: number): AffineFactors {
    const animatedStack = stack.map((transform) => ({
      element: transform.element,
      values: applyChannels(transform.values, transform.channels, range.start + time),
    }))
    return decompose(composeTransforms(animatedStack))
  }
  return bakeTransform(0, factorsAt, collectBakeTimes(channels, range))
}

/** Converts a clip's <channel>s into the Scene's channels. Those of one node, or of one morph, are baked together. */
function bakeChannels(
  channels: readonly DaeChannel[],
  range: TimeRange,
  targets: AnimationTargets,
  warn: (text: string) => void,
): Channel[] {
  const drivesVisibility = ({ target }: DaeChannel): boolean => target.name === 'visibility'
  const ownerOf = ({ target }: DaeChannel): XmlElement =>
    targets.morphs.has(target) ? target : (target.parent ?? target)

  function bakeGroup(group: readonly DaeChannel[]): Channel[] {
    const owner = ownerOf(group[0])
    const morph = targets.morphs.get(owner)
    if (morph) {
      const weightsAt = (time: number): number[] => applyChannels(morph.weights, group, range.start + time)
      const keyframes = bakeNumbers(weightsAt, collectBakeTimes(group, range))
      return copyToNodes(morph.nodes, [{ node: 0, path: 'weights', ...keyframes }])
    }
    if (owner.name === 'node') {
      return copyToNodes(targets.nodes.get(owner) ?? [], bakeNodeTransform(owner, group, range))
    }
    const { target } = group[0]
    warn(`DAE animation of "${target.attributes.sid ?? nameOf(target)}" is not played.`)
    return []
  }

  const otherChannels = channels.filter((channel) => !drivesVisibility(channel))
  return [
    ...channels.filter(drivesVisibility).flatMap((channel) => bakeVisibilityChannel(channel, range, targets)),
    ...groupBy(otherChannels, ownerOf).flatMap(bakeGroup),
  ]
}

/** Uses the start and end that a clip states where they are valid, and otherwise its first and last keys. */
function findTimeRange(channels: readonly DaeChannel[], statedStart: number, statedEnd: number): TimeRange {
  const keyTimes = channels.map(({ sampler }) => sampler.times)
  const firstKey = keyTimes.reduce((earliest, times) => Math.min(earliest, times[0]), Infinity)
  const start = Number.isFinite(statedStart) ? statedStart : firstKey
  const lastKey = keyTimes.reduce((latest, times) => Math.max(latest, times[times.length - 1]), start)
  return { start, end: statedEnd > start && statedEnd < Infinity ? statedEnd : lastKey }
}

/** Reads each <animation_clip>. The animations that belong to none are gathered into one more clip. */
export function readClips(document: DaeDocument, scene: XmlElement | undefined, targets: AnimationTargets): Clip[] {
  const channelByElement = new Map<XmlElement, DaeChannel | null>()
  const readChannels = (animation: XmlElement): DaeChannel[] =>
    [...animation.walk()]
      .filter(({ name }) => name === 'channel')
      .flatMap((element) => getOrCreate(channelByElement, element, () => readChannel(document, element)) ?? [])

  const animations = document.library('animations', 'animation')
  const namedClips = document.library('animation_clips', 'animation_clip').map((clip, i) => ({
    name: nameOf(clip) || `Clip ${i + 1}`,
    statedStart: Number(clip.attributes.start),
    statedEnd: Number(clip.attributes.end),
    channels: clip.childrenNamed('instance_animation').flatMap((instance) => {
      const animation = document.follow(instance, ['animation'])
      return animation ? readChannels(animation) : []
    }),
  }))
  const channelsInClips = new Set(namedClips.flatMap(({ channels }) => channels))
  const isOnlyAnimation = animations.length === 1 && namedClips.length === 0
  const remainder = {
    name: (isOnlyAnimation && animations[0].attributes.name) || 'Animation',
    statedStart: NaN,
    statedEnd: NaN,
    channels: animations.flatMap(readChannels).filter((channel) => !channelsInClips.has(channel)),
  }
  const framesPerSecond = readNumber(findExtra(scene, 'frame_rate'))

  return [...namedClips, remainder].flatMap((clip) => {
    const range = findTimeRange(clip.channels, clip.statedStart, clip.statedEnd)
    const channels = bakeChannels(clip.channels, range, targets, document.warn)
    if (channels.length === 0) return []
    return { name: clip.name, duration: range.end - range.start, channels, ...(framesPerSecond && { framesPerSecond }) }
  })
}
