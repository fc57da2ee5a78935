import { expect, test } from 'vitest'
import { ALBEDO_TABLE_SIZE, computeAlbedoTable } from '@core/light/albedo-table'
import { packEnvironment, packRgb9e5, sphericalHarmonics, unpackEnvironment } from '@core/light/environment'
import { prefilter } from '@core/light/prefilter'
import { readPanorama } from '@main/import/environment/read-panorama'
import { exr, hdr } from '../../support/panoramas'

const unpackRgb9e5 = (word) => [0, 9, 18].map((shift) => ((word >>> shift) & 511) * 2 ** ((word >>> 27) - 24))

test.each([0, 1e-4, 0.18, 0.9999, 1, 511.9, 60000])('a shared exponent keeps %d to nine bits', (value) => {
  const [red, green] = unpackRgb9e5(packRgb9e5(value, value / 2, 0))
  expect(Math.max(Math.abs(red - value), Math.abs(green - value / 2))).toBeLessThanOrEqual(value / 500)
})

test('under an even sky and over a black ground, a matt surface shows (1 + cos) / 2', () => {
  const environment = prefilter(readPanorama(exr((_, down) => (down < 0.5 ? [1, 1, 1] : [0, 0, 0]))))
  const { diffuse, levels } = unpackEnvironment(packEnvironment(environment))
  for (const normal of [
    [0, 1, 0],
    [0.6, 0.8, 0],
    [0, 0, 1],
    [0, -0.6, -0.8],
  ]) {
    const light = sphericalHarmonics(...normal).reduce((sum, value, term) => sum + value * diffuse[3 * term], 0)
    expect(light).toBeCloseTo((1 + normal[1]) / 2, 2)
  }
  // At full roughness GGX is even, so the reflection is that same mean. This texel is on the +X face, 7/8 up it.
  expect(unpackRgb9e5(levels.at(-1)[4])[0]).toBeCloseTo((1 + 0.875 / Math.hypot(1, 0.875, 0.125)) / 2, 1.5)
}, 30_000)

test('a mirror reflects all the light, and the roughest metal 1 − ln 2 of it head-on', () => {
  const table = computeAlbedoTable()
  const headOn = (row) =>
    table
      .subarray(4 * ((row + 1) * ALBEDO_TABLE_SIZE - 1))
      .slice(0, 2)
      .reduce((a, b) => a + b)
  expect(headOn(0)).toBeCloseTo(1, 3)
  expect(headOn(ALBEDO_TABLE_SIZE - 1)).toBeCloseTo(1 - Math.LN2, 2)
})

test.each([
  ['a PNG', Buffer.from('\x89PNG', 'latin1'), /neither a Radiance HDR nor an OpenEXR/],
  ['a cut HDR', hdr(() => [1, 1, 1]).subarray(0, 2000), /cut short/],
  ['a cut EXR', exr(() => [1, 1, 1]).subarray(0, 2000), /cut short/],
  ['a huge one', Buffer.from('#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 90000 +X 180000\n'), /more pixels than/],
])('%s is refused as a panorama', (_, bytes, cause) => {
  expect(() => readPanorama(bytes)).toThrow(cause)
})
