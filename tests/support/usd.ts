// Small USD layers, built in code.

export const usdaLayer = (body, metadata = '') => `#usda 1.0\n(\n${metadata}\n)\n${body}\n`

/** The unit square in the XY plane. */
export const SQUARE = `int[] faceVertexCounts = [4]
  int[] faceVertexIndices = [0, 1, 2, 3]
  point3f[] points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]\n`

export const UVS = `texCoord2f[] primvars:st = [(0, 0), (1, 0), (1, 1), (0, 1)] (interpolation = "vertex")\n`

/** Transform ops, each as its declaration. */
export const xformOps = (...declarations) =>
  `${declarations.join('\n')}\nuniform token[] xformOpOrder = ${JSON.stringify(declarations.map((each) => /xformOp:[\w:]+/.exec(each)[0]))}\n`

/** The material /Paint: a preview surface with these inputs, and other nodes beside it. */
export const paintMaterial = (inputs, nodes = '') => `def Material "Paint" {
  token outputs:surface.connect = </Paint/Surface.outputs:surface>
  def Shader "Surface" { uniform token info:id = "UsdPreviewSurface"\n${inputs} }
  ${nodes}
}\n`

const uint32s = (...values) => Buffer.from(Int32Array.from(values).buffer)
const int64 = (value) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer)
const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer)
const withSize = (...pieces) => Buffer.concat([int64(Buffer.concat(pieces).length), ...pieces])

/** As one LZ4 block of literals. */
function compressBytes(bytes) {
  const rest = bytes.length - 15
  const length = rest < 0 ? [bytes.length << 4] : [0xf0, ...Array(Math.floor(rest / 255)).fill(255), rest % 255]
  return withSize(Buffer.from([0, ...length]), bytes)
}

/** Each step at its full width. */
const compressIntegers = (values) =>
  compressBytes(
    Buffer.concat([
      uint32s(0),
      Buffer.alloc(Math.ceil(values.length / 4), 255),
      uint32s(...values.map((value, i) => value - (values[i - 1] ?? 0))),
    ]),
  )

/**
 * A binary layer of version 0.8. A spec is `{ name, fields, under }`, where a property's name begins with a dot, and
 * `describe` makes the fields' values with the functions that it is given.
 */
export function writeCrate(describe) {
  const tokens = ['']
  const strings = []
  const data = [Buffer.alloc(88)]
  const indexIn = (list, item) => (list.includes(item) ? list.indexOf(item) : list.push(item) - 1)
  const token = (text) => indexIn(tokens, text)
  const string = (text) => indexIn(strings, token(text))
  const paths = ['/', '']
  const word = (type, flags, payload) => Buffer.concat([uint32s(payload), Buffer.from([0, 0, type, flags])])
  function stored(type, ...pieces) {
    const start = Buffer.concat(data).length
    data.push(...pieces)
    return word(type, 0, start)
  }
  const list = (items) => [int64(items.length), ...items]
  const PREPENDED = Buffer.from([32])
  const arc = ([asset, path, offset = 0]) =>
    Buffer.concat([uint32s(string(asset), indexIn(paths, path)), doubles(offset, 1)])
  const root = describe({
    def: word(42, 64, 0),
    class: word(42, 64, 2),
    token: (text) => word(11, 64, token(text)),
    double: (value) => stored(9, doubles(value)),
    inherits: (path) => stored(34, PREPENDED, ...list([uint32s(indexIn(paths, path))])),
    references: (...arcs) => stored(35, PREPENDED, ...list(arcs.map((each) => Buffer.concat([arc(each), int64(0)])))),
    payload: (...arcs) => stored(55, PREPENDED, ...list(arcs.map(arc))),
    names: (name) => stored(33, PREPENDED, ...list([uint32s(string(name))])),
    selection: (set, name) => stored(45, ...list([uint32s(string(set), string(name))])),
    strings: (...texts) => stored(50, ...list(texts.map((text) => uint32s(string(text))))),
    offset: (offset) => stored(49, ...list([doubles(offset, 1)])),
  })

  const fields = []
  const fieldSets = []
  const rows = []
  function add({ name, fields: own = {}, under = [] }, parent, hasSibling) {
    const path = !parent ? '/' : /^[.{]/.test(name) ? parent + name : `${parent.replace(/\/$/, '')}/${name}`
    const row = {
      place: indexIn(paths, path),
      name: name[0] === '.' ? -token(name.slice(1)) : token(name),
      set: fieldSets.length,
    }
    const at = rows.push(row) - 1
    fieldSets.push(...Object.entries(own).map(([field, value]) => fields.push([token(field), value]) - 1), -1)
    under.forEach((child, i) => add(child, path, i < under.length - 1))
    row.jump = under.length > 0 ? (hasSibling ? rows.length - at : -1) : hasSibling ? 0 : -2
  }
  add({ name: '', ...root }, null, false)

  const column = (key) => compressIntegers(rows.map((row) => row[key] ?? 0))
  const text = Buffer.from(`${tokens.join('\0')}\0`)
  const sections = {
    TOKENS: [int64(tokens.length), int64(text.length), compressBytes(text)],
    STRINGS: list(strings.map((index) => uint32s(index))),
    FIELDS: [
      int64(fields.length),
      compressIntegers(fields.map(([name]) => name)),
      compressBytes(Buffer.concat(fields.map(([, value]) => value))),
    ],
    FIELDSETS: [int64(fieldSets.length), compressIntegers(fieldSets)],
    PATHS: [int64(paths.length), int64(rows.length), column('place'), column('name'), column('jump')],
    SPECS: [int64(rows.length), column('place'), column('set'), column('type')],
  }
  const contents = Object.entries(sections).map(([name, pieces]) => {
    const start = Buffer.concat(data).length
    data.push(...pieces)
    return Buffer.concat([Buffer.concat([Buffer.from(name)], 16), int64(start), int64(Buffer.concat(pieces).length)])
  })
  Buffer.concat([Buffer.from('PXR-USDC\0\x08\0\0\0\0\0\0'), int64(Buffer.concat(data).length)]).copy(data[0])
  return Buffer.concat([...data, ...list(contents)])
}

/** It has each kind of arc, and names the layers sub.usda and b.usda. */
export const CRATE_WITH_ARCS = writeCrate((a) => {
  const cube = (name, fields = {}, under = []) => ({
    name,
    fields: { specifier: a.def, typeName: a.token('Cube'), ...fields },
    under,
  })
  const size = (value) => [{ name: '.size', fields: { typeName: a.token('double'), default: a.double(value) } }]
  return {
    fields: { subLayers: a.strings('sub.usda'), subLayerOffsets: a.offset(10) },
    under: [
      { name: 'Class', fields: { specifier: a.class }, under: size(4) },
      // The path that a reference names must be in the tree too.
      { name: 'B' },
      cube('Heir', { inheritPaths: a.inherits('/Class') }),
      cube('Chosen', { variantSetNames: a.names('v'), variantSelection: a.selection('v', 'big') }, [
        { name: '{v=}' },
        { name: '{v=small}', under: size(1) },
        { name: '{v=big}', under: size(6) },
      ]),
      cube('Referring', { references: a.references(['b.usda', '/B']) }),
      cube('Loaded', { payload: a.payload(['b.usda', '']) }),
    ],
  }
})
