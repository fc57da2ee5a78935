// Runs `clipspace zfight` on the reference models, wherever they are placed, and compares it with the expected
// findings.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { clipspace } from '../../support/cli'
import { REFERENCE, writeFiles } from '../../support/files'
import { rotateAndMove } from '../../support/models'
import { expectWithin } from '../../support/numbers'
import { readReference } from './read-reference'

const PLACEMENTS = [
  ['as it is', 0, [0, 0, 0]],
  ['turned and moved', 1.1, [31, -7, 120]],
  ['turned and 5,000 km out', 2.7, [5e6, 4e5, -3e6]],
]

describe.each(readReference('depth/zfight.json', []))('$file $flags', ({ file, flags, findings }) => {
  test.each(PLACEMENTS)('%s', (_, angle, offset) => {
    const move = (_, line) =>
      `v ${rotateAndMove(line.split(' ').map(Number), [2 / 7, 3 / 7, 6 / 7], angle, offset)
        .map((value) => value.toFixed(6))
        .join(' ')}`
    const text = readFileSync(join(REFERENCE, 'depth', file), 'utf8').replace(/^v (.*)$/gm, move)
    const found = clipspace(['zfight --json', [writeFiles({ [file]: text })], flags]).results[0].findings
    expect(found).toMatchObject(findings.map(({ parts, kind }) => ({ parts, kind })))
    findings.forEach(({ gap, area, safeDistance }, i) => {
      expectWithin(found[i].gap, gap, 0.01)
      expectWithin(found[i].area, area, 0.01)
      if (safeDistance) expectWithin(found[i].safeDistance, safeDistance, 0.02)
    })
  })
})
