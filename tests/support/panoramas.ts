// HDR panoramas, built in code. `lightAt(across, down)` takes fractions of the picture and gives linear [r, g, b].

const WIDTH = 64
const HEIGHT = 32

const rowsOf = (lightAt) =>
  Array.from({ length: HEIGHT }, (_, y) =>
    Array.from({ length: WIDTH }, (_, x) => lightAt((x + 0.5) / WIDTH, (y + 0.5) / HEIGHT)),
  )

/** A Radiance .hdr file, without run-length encoding. */
export function hdr(lightAt) {
  const texels = rowsOf(lightAt)
    .flat()
    .flatMap((light) => {
      const exponent = Math.ceil(Math.log2(Math.max(...light, 1e-9)))
      return [...light.map((value) => Math.round((255 * value) / 2 ** exponent)), exponent + 128]
    })
  return Buffer.concat([
    Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${HEIGHT} +X ${WIDTH}\n`),
    Buffer.from(texels),
  ])
}

const EXR_MAGIC = 20000630
const EXR_VERSION = 2

const ints = (...values) => Buffer.from(new Int32Array(values).buffer)
const floats = (values) => Buffer.from(new Float32Array(values).buffer)

/** An OpenEXR file of scan lines of 32-bit floats, without compression. */
export function exr(lightAt) {
  const attribute = (name, type, value) => [Buffer.from(`${name}\0${type}\0`), ints(value.length), value]
  // Each channel has its type (2 is float), four reserved or flag bytes, and its sampling in x and y.
  const channels = Buffer.concat([
    ...[...'BGR'].flatMap((name) => [Buffer.from(`${name}\0`), ints(2, 0, 1, 1)]),
    Buffer.of(0),
  ])
  const header = Buffer.concat([
    ints(EXR_MAGIC, EXR_VERSION),
    ...attribute('channels', 'chlist', channels),
    ...attribute('compression', 'compression', Buffer.of(0)),
    ...['dataWindow', 'displayWindow'].flatMap((name) => attribute(name, 'box2i', ints(0, 0, WIDTH - 1, HEIGHT - 1))),
    ...attribute('lineOrder', 'lineOrder', Buffer.of(0)),
    Buffer.of(0),
  ])
  const lines = rowsOf(lightAt).map((row, y) =>
    Buffer.concat([ints(y, 12 * WIDTH), ...[2, 1, 0].map((k) => floats(row.map((light) => light[k])))]),
  )
  const offsets = lines.map((line, y) => ints(header.length + 8 * HEIGHT + y * line.length, 0))
  return Buffer.concat([header, ...offsets, ...lines])
}
