// Opens each model of the reference corpus, and compares it with the counts and bounds in the manifest.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { importModel } from '@main/import/import-model'
import { REFERENCE } from '../../support/files'
import { readReference } from './read-reference'

const cases = readReference('corpus/manifest.json', [])

test.each(cases)('$file', async (expected) => {
  const scene = await importModel(join(REFERENCE, 'corpus', expected.file))
  expect(scene.bounds).not.toBeNull()
  for (const count of ['triangles', 'points', 'lines']) {
    if (count in expected) expect(scene[count], count).toBe(expected[count])
  }
  expect(scene.format).toBe(expected.format)
  const extents = scene.bounds.max.map((value, k) => value - scene.bounds.min[k]).sort((a, b) => b - a)
  expected.proportions?.forEach((share, i) => {
    expect(Math.abs(extents[i] / extents[0] - share)).toBeLessThanOrEqual(expected.format === 'step' ? 0.01 : 0.001)
  })
  if (!expected.bounds) return
  const { min, max } = expected.bounds
  const errors = [...scene.bounds.min, ...scene.bounds.max].map((value, i) => Math.abs(value - [...min, ...max][i]))
  expect(Math.max(...errors)).toBeLessThanOrEqual(1e-4 * Math.hypot(...max.map((value, k) => value - min[k])))
})
