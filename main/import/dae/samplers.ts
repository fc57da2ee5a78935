// Reads the two ends of a COLLADA <channel>: the <sampler> that gives its values, and the address that they go to.
import { hermite, keyIndexAt } from '@core/animation/clips'
import { solveBezierParameter } from '../motion/bake'
import type { XmlElement } from '../text/xml'
import type { DaeDocument, DaeSource } from './document'

/** A curve through rows of numbers at key times. All times are in seconds. */
export interface DaeSampler {
  times: Float64Array
  /** The times at which the value jumps, because the key before has STEP interpolation. */
  jumps: number[]
  evaluate(time: number): number[]
}

export interface TargetAddress {
  target: XmlElement
  /** The index of the first of the target's numbers that the channel sets. */
  offset: number
}

const MEMBER_OFFSETS: Record<string, number> = { X: 0, Y: 1, Z: 2, ANGLE: 3, W: 3 }
/** Splits an address into its path, and either a member's name or one or two array indices. */
const MEMBER_SELECTION = /^(.*?)(?:\.(\w+)|\((\d+)\)(?:\((\d+)\))?)$/

/** Follows a path of the form "id/sid/sid". Each scoped id is sought among the children first, and then deeper. */
function findByPath(document: DaeDocument, path: string): XmlElement | undefined {
  const [id, ...sids] = path.split('/')
  let element = document.find(id, ['node']) ?? document.find(id, [])
  for (const sid of sids) {
    if (!element) return undefined
    const hasSid = ({ attributes }: XmlElement): boolean => attributes.sid === sid
    element = element.children.find(hasSid) ?? [...element.walk()].find(hasSid)
  }
  return element
}

/**
 * Resolves a channel's target, or returns null if there is no such thing. An address is a path, which may be followed
 * by a member such as ".X" or "(3)(0)". An id may hold dots itself, so the whole address is first tried as a path.
 */
export function resolveTargetAddress(document: DaeDocument, address: string): TargetAddress | null {
  let target = findByPath(document, address)
  let offset = 0
  if (!target) {
    const [, path = address, member, column, row = 0] = MEMBER_SELECTION.exec(address) ?? []
    target = findByPath(document, path)
    offset = member ? MEMBER_OFFSETS[member.toUpperCase()] : Number(column) + 4 * Number(row)
  }
  if (!target || !(offset >= 0)) return null
  // Morph weights are addressed either by their <source> or by the array in it.
  return { target: target.name === 'float_array' ? (target.parent ?? target) : target, offset }
}

/** Reads a <sampler>. Returns null if it has no keys, or fewer output values than keys. */
export function readSampler(document: DaeDocument, sampler: XmlElement): DaeSampler | null {
  const times = document.input(sampler, 'INPUT')?.values ?? new Float64Array()
  const output = document.input(sampler, 'OUTPUT')
  const interpolations = document.input(sampler, 'INTERPOLATION')
  const inTangents = document.input(sampler, 'IN_TANGENT')
  const outTangents = document.input(sampler, 'OUT_TANGENT')
  if (times.length === 0 || !times.every(Number.isFinite) || !output || output.values.length < times.length) return null
  const { values } = output
  const valuesPerKey = Math.floor(values.length / times.length)
  const interpolationAt = (key: number): string =>
    interpolations?.words[key * interpolations.stride] ?? interpolations?.words[0] ?? 'LINEAR'
  const unsupported = interpolations?.words.find((word) => !/^(LINEAR|STEP|BEZIER|HERMITE)$/.test(word))
  if (unsupported) document.warn(`DAE keys of the kind ${unsupported.slice(0, 20)} are played in straight lines.`)

  /** Returns a tangent's time and value. Older files give only the value, and the time is then null. */
  function readTangent(tangents: DaeSource, key: number, component: number): [number | null, number] {
    const hasTimes = tangents.values.length >= 2 * valuesPerKey * times.length
    const index = key * valuesPerKey + component
    return hasTimes ? [tangents.values[2 * index], tangents.values[2 * index + 1]] : [null, tangents.values[index]]
  }

  function evaluate(time: number): number[] {
    // The margin keeps rounding from putting a key's own time before that key.
    const key = keyIndexAt(times, time + 1e-9)
    const row = [...values.subarray(key * valuesPerKey, (key + 1) * valuesPerKey)]
    const duration = times[key + 1] - times[key]
    const fraction = (time - times[key]) / duration
    const interpolation = interpolationAt(key)
    if (!(fraction > 0) || interpolation === 'STEP') return row
    const isCubic = interpolation === 'BEZIER' || interpolation === 'HERMITE'
    return row.map((from, component) => {
      const to = values[(key + 1) * valuesPerKey + component]
      if (!isCubic || !inTangents || !outTangents) return from + fraction * (to - from)
      const [outTime, outValue = from] = readTangent(outTangents, key, component)
      const [inTime, inValue = to] = readTangent(inTangents, key + 1, component)
      if (interpolation === 'HERMITE') return hermite(from, outValue, to, inValue, fraction)
      // A Bézier's tangents are control points, which are turned into the slopes of the same curve in Hermite form.
      const t =
        outTime === null || inTime === null
          ? fraction
          : solveBezierParameter(fraction, (outTime - times[key]) / duration, (times[key + 1] - inTime) / duration)
      return hermite(from, 3 * (outValue - from), to, 3 * (to - inValue), t)
    })
  }
  const jumps = [...times].filter((_, key) => key > 0 && interpolationAt(key - 1) === 'STEP')
  return { times, jumps, evaluate }
}
