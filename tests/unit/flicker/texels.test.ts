// Tests the decoding of images for the flicker finder without a window, and its measure of colour difference.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, test, vi } from 'vitest'
import { colorDifference } from '@core/flicker/color-sampler'
import { createTexelSource } from '@main/import/images/texels'
import { png } from '../../support/models'

const SIDE = 32
/** The test image is orange in its top half, and blue in its bottom half. */
const colorIn = (row) => (row < SIDE / 2 ? [230, 120, 20, 255] : [20, 60, 200, 255])
const ROWS = Array.from({ length: SIDE }, (_, row) => Array(SIDE).fill(colorIn(row)))

/** Encodes the test image with one of the jSquash codecs. */
async function encodeWith(name, wasm) {
  const { init, default: encode } = await import(`@jsquash/${name}/encode.js`)
  await init({
    wasmBinary: readFileSync(createRequire(import.meta.url).resolve(`@jsquash/${name}/codec/enc/${wasm}.wasm`)),
  })
  return new Uint8Array(
    await encode({ width: SIDE, height: SIDE, data: Uint8ClampedArray.from(ROWS.flat(2)) }, { quality: 95 }),
  )
}

/** Encodes the test image as a BMP: 24 bits a pixel, blue first, the bottom row first. */
function encodeBmp() {
  const header = Buffer.alloc(54)
  header.write('BM')
  // The fields are the file's size, the pixels' offset, the header's size, width, height, and planes with bit depth.
  for (const [at, value] of [
    [2, 54 + 3 * SIDE * SIDE],
    [10, 54],
    [14, 40],
    [18, SIDE],
    [22, SIDE],
    [26, 1 + (24 << 16)],
  ]) {
    header.writeUInt32LE(value, at)
  }
  return Buffer.concat([
    header,
    Buffer.from(
      ROWS.toReversed()
        .flat()
        .flatMap(([r, g, b]) => [b, g, r]),
    ),
  ])
}

test.each([
  ['image/png', () => Buffer.concat([png(ROWS), Buffer.from('trailing')])],
  ['image/bmp', encodeBmp],
  ['image/jpeg', () => encodeWith('jpeg', 'mozjpeg_enc')],
  ['image/webp', () => encodeWith('webp', 'webp_enc_simd')],
  ['image/avif', () => encodeWith('avif', 'avif_enc')],
])('%s is decoded the right way up, without a window', async (mimeType, write) => {
  const { width, height, bytes } = await createTexelSource(
    [{ name: 'a', mimeType, bytes: await write() }],
    expect.fail,
  )(0)
  expect([width, height]).toEqual([SIDE, SIDE])
  for (const row of [3, SIDE - 3]) {
    colorIn(row).forEach((value, k) => expect(Math.abs(bytes[4 * (row * SIDE + 5) + k] - value)).toBeLessThan(8))
  }
})

test('an image that cannot be decoded is named', async () => {
  const warn = vi.fn()
  expect(
    await createTexelSource([{ name: 'cut.png', mimeType: 'image/png', bytes: png(ROWS).subarray(0, 50) }], warn)(0),
  ).toBeNull()
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('"cut.png" could not be read'))
})

test('differences of colour are those of CIELAB', () => {
  // sRGB red is L 53.24, a 80.09, b 67.20.
  expect(colorDifference([1, 0, 0], [0, 0, 0])).toBeCloseTo(Math.hypot(53.24, 80.09, 67.2), 1)
  expect(colorDifference([1, 1, 1], [0.18, 0.18, 0.18])).toBeCloseTo(100 - 49.5, 1)
})
