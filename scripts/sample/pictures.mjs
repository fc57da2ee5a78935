// The sample's textures and the app's icon, painted by formula.
import { PNG } from 'pngjs'

/** @typedef {number[]} Color sRGB bytes, with an optional alpha */

const CREAM = [246, 236, 216]
const AMBER = [244, 172, 66]
const CORAL = [226, 92, 70]
const TEAL = [38, 122, 126]
const NAVY = [28, 48, 72]

/**
 * @param {number} width @param {number} height
 * @param {(x: number, y: number) => Color} colorAt takes 0..1 from the top left, and is sampled nine times a pixel
 */
function paint(width, height, colorAt) {
  const png = new PNG({ width, height })
  for (let pixel = 0; pixel < width * height; pixel++) {
    const samples = Array.from({ length: 9 }, (_, i) => {
      const [red, green, blue, alpha = 255] = colorAt(
        ((pixel % width) + ((i % 3) + 0.5) / 3) / width,
        (Math.floor(pixel / width) + (Math.floor(i / 3) + 0.5) / 3) / height,
      )
      return [red, green, blue, alpha]
    })
    for (let k = 0; k < 4; k++)
      png.data[pixel * 4 + k] = Math.round(samples.reduce((sum, color) => sum + color[k], 0) / 9)
  }
  return PNG.sync.write(png)
}

/** A travel poster: the sun setting behind mountains by the sea. */
export const poster = () =>
  paint(256, 384, (x, y) => {
    if (Math.min(x, 1 - x, y * 1.5, (1 - y) * 1.5) < 0.05) return CREAM
    if (y > 0.82)
      return Math.abs(x - 0.5) < (y < 0.89 ? 0.34 : 0.2) && [0.865, 0.915].some((line) => Math.abs(y - line) < 0.011)
        ? CREAM
        : NAVY
    if (y > 0.66) return Math.sin(y * 190 + Math.sin(x * 22) * 1.4) > 0.55 && Math.abs(x - 0.58) < 0.2 ? AMBER : TEAL
    if (y > Math.min(0.42 + Math.abs(x - 0.2) * 0.75, 0.55 + Math.abs(x - 0.93) * 0.6)) return NAVY
    if (Math.hypot(x - 0.58, (y - 0.42) * 1.5) < 0.22) return CREAM
    const band = Math.floor(y * 9) / 5
    return CORAL.map((value, k) => value + (AMBER[k] - value) * band)
  })

/** A steaming cup on a plain ground. @param {Color} ground @param {Color} ink */
const cup = (ground, ink) =>
  paint(256, 256, (x, y) => {
    const bowl = y > 0.46 && Math.hypot(x - 0.47, (y - 0.46) * 0.85) < 0.21
    const handle = Math.abs(Math.hypot(x - 0.69, y - 0.55) - 0.065) < 0.018 && x > 0.65
    const saucer = Math.abs(y - 0.745) < 0.016 && Math.abs(x - 0.48) < 0.24
    const steam =
      y > 0.22 && y < 0.41 && [0.38, 0.47, 0.56].some((at) => Math.abs(x - at - 0.018 * Math.sin(y * 36)) < 0.014)
    const ring = Math.abs(Math.hypot(x - 0.5, y - 0.5) - 0.44) < 0.012
    return bowl || handle || saucer || steam || ring ? ink : ground
  })

export const sign = () => cup(NAVY, AMBER)
export const sticker = () => cup(CORAL, CREAM)

/** Paving stones, each a slightly different grey. */
export const paving = () =>
  paint(512, 512, (x, y) => {
    const row = Math.floor(y * 10)
    const along = x * 6 + (row % 2) / 2
    const shade = 150 + 9 * Math.sin(Math.floor(along) * 12.9 + row * 78.2)
    return along % 1 < 0.02 || (y * 10) % 1 < 0.04 ? [112, 108, 104] : [shade + 6, shade + 1, shade - 6]
  })

/** A camera's frustum, seen from the side, on a dark tile. */
export const icon = () =>
  paint(512, 512, (x, y) => {
    const [across, down] = [x, y].map((value) => Math.max(Math.abs(value - 0.5) - 0.28, 0))
    if (Math.hypot(across, down) > 0.19) return [38, 40, 45, 0]
    if (Math.hypot(x - 0.2, y - 0.5) < 0.05) return CREAM
    const slice = [
      [0.34, 0.41],
      [0.44, 0.56],
      [0.59, 0.8],
    ].findIndex(([from, to]) => x > from && x < to)
    return slice >= 0 && Math.abs(y - 0.5) < (x - 0.17) * 0.47 ? [CREAM, [248, 204, 134], AMBER][slice] : [38, 40, 45]
  })
