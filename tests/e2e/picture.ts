import { PNG } from 'pngjs'

/** The names of pure colours, by a number whose bits 4, 2 and 1 say that red, green and blue are on. */
const COLOR_NAMES = [null, 'blue', 'green', null, 'red', null, 'yellow', 'white']

/** 1 for a channel that is nearly full, 0 for one that is nearly off, and NaN for one between. */
function channelBit(byte) {
  if (byte > 200) return 1
  return byte < 60 ? 0 : NaN
}

/** The name of a nearly pure, mostly opaque colour, or null. */
function colorName(pixel) {
  const bits = 4 * channelBit(pixel[0]) + 2 * channelBit(pixel[1]) + channelBit(pixel[2])
  return pixel[3] < 128 || Number.isNaN(bits) ? null : COLOR_NAMES[bits]
}

/** The pixels of a PNG file, as RGBA bytes in rows from the top. */
export class Picture {
  width
  height
  data

  constructor(file) {
    const { width, height, data } = PNG.sync.read(file, { checkCRC: false })
    Object.assign(this, { width, height, data })
  }

  /** Cuts the picture down to a box in CSS pixels, each of which is `pixelRatio` pixels wide. */
  crop(box, pixelRatio) {
    const [x, y, width, height] = [box.x, box.y, box.width, box.height].map((value) => Math.round(value * pixelRatio))
    const rows = Array.from({ length: height }, (_, row) => {
      const start = 4 * ((y + row) * this.width + x)
      return this.data.subarray(start, start + 4 * width)
    })
    return Object.assign(this, { width, height, data: Buffer.concat(rows) })
  }

  /** The RGBA bytes of the pixel at a position from the top left. */
  at(x, y) {
    const { data } = this
    const start = 4 * (Math.floor(y) * this.width + Math.floor(x))
    return [data[start], data[start + 1], data[start + 2], data[start + 3]]
  }

  /** The RGBA bytes of the pixel at an offset from the middle. */
  atOffset(dx = 0, dy = 0) {
    return this.at(this.width / 2 + dx, this.height / 2 + dy)
  }

  /** The name of the colour at an offset from the middle, or null if it is not a pure one. */
  colorNear(dx = 0, dy = 0) {
    return colorName(this.atOffset(dx, dy))
  }

  /** Counts the pixels in which red, green or blue is more than `tolerance` from the other picture's. */
  countDifferences(other, tolerance = 0) {
    const differs = (i) => Math.abs(other.data[i] - this.data[i]) > tolerance
    let count = 0
    for (let i = 0; i < other.data.length; i += 4) {
      if (differs(i) || differs(i + 1) || differs(i + 2)) count++
    }
    return count
  }

  /** Counts the pixels that have a named colour, or pass a test of their RGBA bytes, and finds the box round them. */
  patch(color) {
    const matches = typeof color === 'string' ? (pixel) => colorName(pixel) === color : color
    const { data, width, height } = this
    const found = { count: 0, left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity }
    const pixel = [0, 0, 0, 0]
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        for (let channel = 0; channel < 4; channel++) pixel[channel] = data[4 * (y * width + x) + channel]
        if (!matches(pixel)) continue
        found.count++
        found.left = Math.min(found.left, x)
        found.top = Math.min(found.top, y)
        found.right = Math.max(found.right, x + 1)
        found.bottom = Math.max(found.bottom, y + 1)
      }
    }
    return { ...found, width: found.right - found.left, height: found.bottom - found.top }
  }
}
