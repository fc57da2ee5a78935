// The sample's textures and the app's icon, painted by formula.
import { PNG } from 'pngjs'

/** @typedef {number[]} Color Red, green and blue as sRGB bytes, and optionally alpha. */

const CREAM = [246, 236, 216]
const AMBER = [244, 172, 66]
const CORAL = [226, 92, 70]
const TEAL = [38, 122, 126]
const NAVY = [28, 48, 72]
const CHARCOAL = [38, 40, 45]

/**
 * Paints a PNG, anti-aliased by averaging a grid of 3×3 samples in each pixel.
 * @param {number} width
 * @param {number} height
 * @param {(x: number, y: number) => Color} colorAt Takes a position from 0 to 1, measured from the top left.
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
    for (let k = 0; k < 4; k++) {
      png.data[pixel * 4 + k] = Math.round(samples.reduce((sum, color) => sum + color[k], 0) / 9)
    }
  }
  return PNG.sync.write(png)
}

/** A travel poster: the sun setting behind mountains by the sea. */
export const poster = () =>
  paint(256, 384, (x, y) => {
    const isBorder = Math.min(x, 1 - x, y * 1.5, (1 - y) * 1.5) < 0.05
    if (isBorder) return CREAM
    if (y > 0.82) {
      // Two bars stand for the lines of a caption.
      const halfWidth = y < 0.89 ? 0.34 : 0.2
      const isCaption = Math.abs(x - 0.5) < halfWidth && [0.865, 0.915].some((line) => Math.abs(y - line) < 0.011)
      return isCaption ? CREAM : NAVY
    }
    if (y > 0.66) {
      const isSunOnWater = Math.sin(y * 190 + Math.sin(x * 22) * 1.4) > 0.55 && Math.abs(x - 0.58) < 0.2
      return isSunOnWater ? AMBER : TEAL
    }
    const skyline = Math.min(0.42 + Math.abs(x - 0.2) * 0.75, 0.55 + Math.abs(x - 0.93) * 0.6)
    if (y > skyline) return NAVY
    const isSun = Math.hypot(x - 0.58, (y - 0.42) * 1.5) < 0.22
    if (isSun) return CREAM
    // The sky goes from coral to amber in bands.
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
      y > 0.22 && y < 0.41 && [0.38, 0.47, 0.56].some((wispX) => Math.abs(x - wispX - 0.018 * Math.sin(y * 36)) < 0.014)
    const ring = Math.abs(Math.hypot(x - 0.5, y - 0.5) - 0.44) < 0.012
    return bowl || handle || saucer || steam || ring ? ink : ground
  })

export const sign = () => cup(NAVY, AMBER)
export const sticker = () => cup(CORAL, CREAM)

/** Paving stones, each a slightly different grey. */
export const paving = () =>
  paint(512, 512, (x, y) => {
    const row = Math.floor(y * 10)
    const column = x * 6 + (row % 2) / 2
    const shade = 150 + 9 * Math.sin(Math.floor(column) * 12.9 + row * 78.2)
    const isJoint = column % 1 < 0.02 || (y * 10) % 1 < 0.04
    return isJoint ? [112, 108, 104] : [shade + 6, shade + 1, shade - 6]
  })

const ICON_SLICES = [
  { left: 0.34, right: 0.41, color: CREAM },
  { left: 0.44, right: 0.56, color: [248, 204, 134] },
  { left: 0.59, right: 0.8, color: AMBER },
]

/** A camera's frustum, seen from the side, on a dark tile. */
export const icon = () =>
  paint(512, 512, (x, y) => {
    // The tile is a rounded square: the points within 0.19 of a smaller, sharp one.
    const [outsideX, outsideY] = [x, y].map((value) => Math.max(Math.abs(value - 0.5) - 0.28, 0))
    if (Math.hypot(outsideX, outsideY) > 0.19) return [...CHARCOAL, 0]
    const isEye = Math.hypot(x - 0.2, y - 0.5) < 0.05
    if (isEye) return CREAM
    const isInFrustum = Math.abs(y - 0.5) < (x - 0.17) * 0.47
    const slice = ICON_SLICES.find(({ left, right }) => x > left && x < right)
    return slice && isInFrustum ? slice.color : CHARCOAL
  })
