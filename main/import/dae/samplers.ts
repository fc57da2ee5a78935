// A <sampler>: rows of numbers at key times, and the way from each key to the next.
import { hermite, keyIndexAt } from '@core/animation/clips'
import { solveBezierParameter } from '../motion/bake'
import type { XmlElement } from '../text/xml'
import type { DaeDocument, DaeSource } from './document'

export interface DaeSampler {
  times: Float64Array
  /** The times at which a step ends. */
  jumps: number[]
  evaluate(time: number): number[]
}

/** Null if it has no keys, or fewer rows than keys. */
export function readSampler(document: DaeDocument, sampler: XmlElement): DaeSampler | null {
  const [input, output, ways, incoming, outgoing] = [
    'INPUT',
    'OUTPUT',
    'INTERPOLATION',
    'IN_TANGENT',
    'OUT_TANGENT',
  ].map((semantic) => document.input(sampler, semantic))
  const times = input?.values ?? new Float64Array()
  if (times.length === 0 || !times.every(Number.isFinite) || !output || output.values.length < times.length) return null
  const { values } = output
  const size = Math.floor(values.length / times.length)
  const wayOf = (key: number): string => ways?.words[key * ways.stride] ?? ways?.words[0] ?? 'LINEAR'
  const unknown = ways?.words.find((way) => !/^(LINEAR|STEP|BEZIER|HERMITE)$/.test(way))
  if (unknown) document.warn(`DAE keys of the kind ${unknown.slice(0, 20)} are played in straight lines.`)

  /** A tangent's time and value. Older files give the value alone. */
  function handle(source: DaeSource, key: number, k: number): [number | null, number] {
    const isPair = source.values.length >= 2 * size * times.length
    const at = (key * size + k) * (isPair ? 2 : 1)
    return isPair ? [source.values[at], source.values[at + 1]] : [null, source.values[at]]
  }

  function at(time: number): number[] {
    const key = keyIndexAt(times, time + 1e-9)
    const row = [...values.subarray(key * size, (key + 1) * size)]
    const span = times[key + 1] - times[key]
    const share = (time - times[key]) / span
    const way = wayOf(key)
    if (!(share > 0) || way === 'STEP') return row
    return row.map((from, k) => {
      const to = values[(key + 1) * size + k]
      if (!incoming || !outgoing || (way !== 'BEZIER' && way !== 'HERMITE')) return from + share * (to - from)
      const [leavesAt, leaving = from] = handle(outgoing, key, k)
      const [arrivesAt, arriving = to] = handle(incoming, key + 1, k)
      if (way === 'HERMITE') return hermite(from, leaving, to, arriving, share)
      const along =
        leavesAt === null || arrivesAt === null
          ? share
          : solveBezierParameter(share, (leavesAt - times[key]) / span, (times[key + 1] - arrivesAt) / span)
      return hermite(from, 3 * (leaving - from), to, 3 * (to - arriving), along)
    })
  }
  return { times, jumps: [...times].filter((_, key) => key > 0 && wayOf(key - 1) === 'STEP'), evaluate: at }
}
