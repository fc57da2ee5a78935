// COLLADA animates any number of any element. Those of transforms, morph weights and visibility become channels.
import type { Channel, Clip } from '@core/animation/clips'
import { groupBy } from '@core/basics/collections'
import { decompose } from '@core/math/decompose'
import { bakeNumbers, bakeTransform, bakeVisibility, type BakeTimes } from '../motion/bake'
import type { XmlElement } from '../text/xml'
import { findExtra, nameOf, readNumber, type DaeDocument } from './document'
import { readSampler, type DaeSampler } from './samplers'
import { composeTransforms, readTransforms } from './transforms'

const MEMBER_OFFSETS: Record<string, number> = { X: 0, Y: 1, Z: 2, ANGLE: 3, W: 3 }

/** What a clip can move. */
export interface AnimationTargets {
  /** By a <node>, its copies in the scene. */
  nodes: Map<XmlElement, number[]>
  /** By the <source> of a morph's weights, those as saved and the nodes that they deform. */
  morphs: Map<XmlElement, { weights: number[]; nodes: number[] }>
}

interface DaeChannel {
  target: XmlElement
  /** The first of the target's numbers that it sets. */
  offset: number
  sampler: DaeSampler
}

/** An address is an id, then scoped ids, and then a member such as ".X" or "(3)(0)". An id may hold dots itself. */
function resolveTargetAddress(document: DaeDocument, address: string): Pick<DaeChannel, 'target' | 'offset'> | null {
  function walk(path: string): XmlElement | undefined {
    const [id, ...sids] = path.split('/')
    return sids.reduce<XmlElement | undefined>(
      (at, sid) =>
        at?.children.find((each) => each.attributes.sid === sid) ??
        [...(at?.walk() ?? [])].find((each) => each.attributes.sid === sid),
      document.find(id, ['node']) ?? document.find(id, []),
    )
  }
  const [, path = address, member, across, down = 0] = /^(.*?)(?:\.(\w+)|\((\d+)\)(?:\((\d+)\))?)$/.exec(address) ?? []
  const whole = walk(address)
  const target = whole ?? walk(path)
  const first = whole ? 0 : member ? MEMBER_OFFSETS[member.toUpperCase()] : Number(across) + 4 * Number(down)
  return target && first >= 0
    ? { target: target.name === 'float_array' ? (target.parent ?? target) : target, offset: first }
    : null
}

function readChannels(
  document: DaeDocument,
  animation: XmlElement,
  known: Map<XmlElement, DaeChannel | null>,
): DaeChannel[] {
  return [...animation.walk()]
    .filter(({ name }) => name === 'channel')
    .flatMap((channel) => {
      if (!known.has(channel)) {
        const { source, target: address = '' } = channel.attributes
        const element = document.find(source, ['sampler'], channel)
        const sampler = element && readSampler(document, element)
        const place = resolveTargetAddress(document, address)
        if (!sampler || !place) document.warn(`DAE animation of "${address.split('/').at(-1)}" is not played.`)
        known.set(channel, sampler && place ? { ...place, sampler } : null)
      }
      return known.get(channel) ?? []
    })
}

function bakeChannels(
  drivers: readonly DaeChannel[],
  start: number,
  end: number,
  cast: AnimationTargets,
  warn: (text: string) => void,
): Channel[] {
  const ownerOf = ({ target }: DaeChannel): XmlElement => (cast.morphs.has(target) ? target : (target.parent ?? target))
  const isSwitch = ({ target }: DaeChannel): boolean => target.name === 'visibility'
  function timingOf(own: readonly DaeChannel[]): BakeTimes {
    const inClip = (times: number[]): number[] =>
      times.filter((time) => time >= start && time <= end).map((time) => time - start)
    // Between two matrices, their numbers would shrink what they turn. So they are blended as a turn and a move.
    const areMatrices = own.every(({ target }) => target.name === 'matrix')
    return {
      keys: [0, end - start, ...inClip(own.flatMap(({ sampler }) => [...sampler.times]))],
      jumps: inClip(own.flatMap(({ sampler }) => sampler.jumps)),
      ...(areMatrices && { finest: Infinity }),
    }
  }
  function driven(saved: readonly number[], own: readonly DaeChannel[], time: number): number[] {
    const values = [...saved]
    for (const { offset: first, sampler } of own)
      sampler.evaluate(start + time).forEach((value, k) => first + k < values.length && (values[first + k] = value))
    return values
  }
  const copied = (nodes: readonly number[], channels: Channel[]): Channel[] =>
    nodes.flatMap((node) => channels.map((channel) => ({ ...channel, node })))

  const switches = drivers.filter(isSwitch).flatMap((driver) => {
    let node: XmlElement | null = driver.target
    while (node && node.name !== 'node') node = node.parent
    const isShown = (time: number): boolean => driver.sampler.evaluate(start + time)[0] > 0
    return copied((node && cast.nodes.get(node)) ?? [], [bakeVisibility(0, isShown, timingOf([driver]).keys)])
  })
  const others = groupBy(
    drivers.filter((driver) => !isSwitch(driver)),
    ownerOf,
  ).flatMap((own) => {
    const owner = ownerOf(own[0])
    const morph = cast.morphs.get(owner)
    if (morph)
      return copied(morph.nodes, [
        { node: 0, path: 'weights', ...bakeNumbers((time) => driven(morph.weights, own, time), timingOf(own)) },
      ])
    if (owner.name !== 'node') {
      warn(`DAE animation of "${own[0].target.attributes.sid ?? nameOf(own[0].target)}" is not played.`)
      return []
    }
    const steps = readTransforms(owner).map((step) => ({
      ...step,
      own: own.filter(({ target }) => target === step.element),
    }))
    const at = (time: number): ReturnType<typeof decompose> =>
      decompose(composeTransforms(steps.map((step) => ({ ...step, values: driven(step.values, step.own, time) }))))
    return copied(cast.nodes.get(owner) ?? [], bakeTransform(0, at, timingOf(own)))
  })
  return [...switches, ...others]
}

/** Without a list of clips, all of a file's animations are one. */
export function readClips(document: DaeDocument, scene: XmlElement | undefined, cast: AnimationTargets): Clip[] {
  const known = new Map<XmlElement, DaeChannel | null>()
  const animations = document.library('animations', 'animation')
  const listed = document.library('animation_clips', 'animation_clip').map((clip, i) => ({
    name: nameOf(clip) || `Clip ${i + 1}`,
    span: [clip.attributes.start, clip.attributes.end].map(Number),
    drivers: clip.childrenNamed('instance_animation').flatMap((instance) => {
      const animation = document.follow(instance, ['animation'])
      return animation ? readChannels(document, animation, known) : []
    }),
  }))
  const inClips = new Set(listed.flatMap(({ drivers }) => drivers))
  const rest = animations
    .flatMap((each) => readChannels(document, each, known))
    .filter((driver) => !inClips.has(driver))
  const name = (animations.length === 1 && listed.length === 0 && animations[0].attributes.name) || 'Animation'
  const framesPerSecond = readNumber(findExtra(scene, 'frame_rate'))

  return [...listed, { name, span: [], drivers: rest }].flatMap(({ name, span: [from, to], drivers }) => {
    const times = drivers.map(({ sampler }) => sampler.times)
    const start = Number.isFinite(from) ? from : times.reduce((least, each) => Math.min(least, each[0]), Infinity)
    const end =
      to > start && to < Infinity ? to : times.reduce((most, each) => Math.max(most, each[each.length - 1]), start)
    const channels = bakeChannels(drivers, start, end, cast, document.warn)
    return channels.length > 0
      ? [{ name, duration: end - start, channels, ...(framesPerSecond && { framesPerSecond }) }]
      : []
  })
}
