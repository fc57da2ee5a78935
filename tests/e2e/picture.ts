import { PNG } from 'pngjs'

const NAMES = { 4: 'red', 2: 'green', 1: 'blue', 6: 'yellow', 7: 'white' }
const bit = (value) => (value > 200 ? 1 : value < 60 ? 0 : NaN)

/** The name of a nearly pure colour, or null. */
function colorName([r, g, b, a = 255]) {
  return a < 128 ? null : (NAMES[4 * bit(r) + 2 * bit(g) + bit(b)] ?? null)
}

/** A PNG file's pixels. */
export class Picture {
  width
  height
  data

  constructor(file) {
    const { width, height, data } = PNG.sync.read(file)
    Object.assign(this, { width, height, data })
  }

  /** Keeps a box that is given in CSS pixels. */
  crop(box, ratio) {
    const [x, y, width, height] = [box.x, box.y, box.width, box.height].map((value) => Math.round(value * ratio))
    const row = (i) => this.data.subarray(4 * ((y + i) * this.width + x), 4 * ((y + i) * this.width + x + width))
    return Object.assign(this, { width, height, data: Buffer.concat(Array.from({ length: height }, (_, i) => row(i))) })
  }

  at(x, y) {
    const { data } = this
    const start = 4 * (Math.floor(y) * this.width + Math.floor(x))
    return [data[start], data[start + 1], data[start + 2], data[start + 3]]
  }

  /** The number of pixels in which a channel is more than `slack` from the other picture's. */
  differsFrom({ data }, slack = 0) {
    let count = 0
    for (let at = 0; at < data.length; at += 4)
      if ([0, 1, 2].some((k) => Math.abs(data[at + k] - this.data[at + k]) > slack)) count++
    return count
  }

  /** The colour's name at an offset from the middle. */
  colorNear(dx = 0, dy = 0) {
    return colorName(this.at(this.width / 2 + dx, this.height / 2 + dy))
  }

  /** The number of pixels of a named colour (or that pass a test), and the rectangle around them. */
  patch(color) {
    const found = { count: 0, left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity }
    for (let y = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++) {
        const pixel = this.at(x, y)
        if (typeof color === 'string' ? colorName(pixel) !== color : !color(pixel)) continue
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
