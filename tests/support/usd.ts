// Builds small USD layers in code: fragments of text layers, and a writer of binary ones.

/** Writes a text layer from its statements and its metadata. */
export const usdaLayer = (body, metadata = '') => `#usda 1.0\n(\n${metadata}\n)\n${body}\n`

/** These attributes make a Mesh the unit square in the XY plane. */
export const SQUARE = `int[] faceVertexCounts = [4]
  int[] faceVertexIndices = [0, 1, 2, 3]
  point3f[] points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]\n`

/** This primvar gives `SQUARE` UVs that equal its x and y. */
export const UVS = `texCoord2f[] primvars:st = [(0, 0), (1, 0), (1, 1), (0, 1)] (interpolation = "vertex")\n`

/** Writes the declarations of some transform ops, and an `xformOpOrder` that lists them. */
export function xformOps(...declarations) {
  const names = declarations.map((declaration) => /xformOp:[\w:]+/.exec(declaration)[0])
  return `${declarations.join('\n')}\nuniform token[] xformOpOrder = ${JSON.stringify(names)}\n`
}

/**
 * Writes the material /Paint, with a preview surface that has these inputs, and with further shader nodes beside it.
 */
export const paintMaterial = (inputs, nodes = '') => `def Material "Paint" {
  token outputs:surface.connect = </Paint/Surface.outputs:surface>
  def Shader "Surface" { uniform token info:id = "UsdPreviewSurface"\n${inputs} }
  ${nodes}
}\n`

const CRATE_HEADER_BYTES = 88
const SECTION_NAME_BYTES = 16
/** The ids of value types in a crate. */
const TYPES = {
  double: 9,
  token: 11,
  stringListOp: 33,
  pathListOp: 34,
  referenceListOp: 35,
  specifier: 42,
  variantSelectionMap: 45,
  layerOffsetVector: 49,
  stringVector: 50,
  payloadListOp: 55,
}
/** This flag in the last byte of a ValueRep says that its payload is the value itself. */
const IS_INLINED = 64
/** This header starts a list op that only prepends. */
const PREPEND_HEADER = Buffer.from([32])

const int32s = (...values) => Buffer.from(Int32Array.from(values).buffer)
const int64 = (value) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer)
const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer)
const withSize = (...pieces) => Buffer.concat([int64(Buffer.concat(pieces).length), ...pieces])
const withCount = (items) => Buffer.concat([int64(items.length), ...items])
const valueRep = (type, flags, payload) => Buffer.concat([int32s(payload), Buffer.from([0, 0, type, flags])])

/** Returns the index of an item in a table, after appending the item if it is new. */
const intern = (table, item) => (table.includes(item) ? table.indexOf(item) : table.push(item) - 1)

/** Encodes bytes as one LZ4 block that holds only literals, which is valid though it saves nothing. */
function compressBytes(bytes) {
  // The first nibble holds a length of up to 15, and the excess follows in bytes of up to 255.
  const excess = bytes.length - 15
  const lengthBytes =
    excess < 0 ? [bytes.length << 4] : [0xf0, ...Array(Math.floor(excess / 255)).fill(255), excess % 255]
  const chunkCount = 0
  return withSize(Buffer.from([chunkCount, ...lengthBytes]), bytes)
}

/** Delta-codes integers. All the two-bit codes are 3, so each delta is stored at its full width. */
function compressIntegers(values) {
  const commonDelta = int32s(0)
  const codes = Buffer.alloc(Math.ceil(values.length / 4), 255)
  const deltas = int32s(...values.map((value, i) => value - (values[i - 1] ?? 0)))
  return compressBytes(Buffer.concat([commonDelta, codes, deltas]))
}

/**
 * Writes a binary layer of version 0.8. `describeRoot` is given a `ValueRep` or a function that makes one for each kind
 * of value, and returns the pseudo-root's spec. A spec is `{ name, fields, children }`. The name of a property begins
 * with a dot, and that of a variant is "{set=name}".
 */
export function writeCrate(describeRoot) {
  const tokens = ['']
  const strings = []
  const paths = ['/', '']
  const tokenIndex = (text) => intern(tokens, text)
  const stringIndex = (text) => intern(strings, tokenIndex(text))

  const chunks = [Buffer.alloc(CRATE_HEADER_BYTES)]
  /** Appends pieces to the file, and returns the byte offset at which they start. */
  function append(...pieces) {
    const start = Buffer.concat(chunks).length
    chunks.push(...pieces)
    return start
  }
  const storeValue = (type, bytes) => valueRep(type, 0, append(bytes))
  const storeList = (type, items) => storeValue(type, withCount(items))
  const storeListOp = (type, items) => storeValue(type, Buffer.concat([PREPEND_HEADER, withCount(items)]))
  const encodeArc = ([asset, path, offset = 0]) =>
    Buffer.concat([int32s(stringIndex(asset), intern(paths, path)), doubles(offset, 1)])
  const encodeReference = (arc) => Buffer.concat([encodeArc(arc), withCount([])])
  const encodeString = (text) => int32s(stringIndex(text))

  const root = describeRoot({
    def: valueRep(TYPES.specifier, IS_INLINED, 0),
    class: valueRep(TYPES.specifier, IS_INLINED, 2),
    token: (text) => valueRep(TYPES.token, IS_INLINED, tokenIndex(text)),
    double: (value) => storeValue(TYPES.double, doubles(value)),
    inherits: (path) => storeListOp(TYPES.pathListOp, [int32s(intern(paths, path))]),
    references: (...arcs) => storeListOp(TYPES.referenceListOp, arcs.map(encodeReference)),
    payload: (...arcs) => storeListOp(TYPES.payloadListOp, arcs.map(encodeArc)),
    names: (name) => storeListOp(TYPES.stringListOp, [encodeString(name)]),
    selection: (set, name) => storeList(TYPES.variantSelectionMap, [int32s(stringIndex(set), stringIndex(name))]),
    strings: (...texts) => storeList(TYPES.stringVector, texts.map(encodeString)),
    offset: (offset) => storeList(TYPES.layerOffsetVector, [doubles(offset, 1)]),
  })

  const allFields = []
  const fieldSets = []
  /** Holds one entry for each spec, depth first, with its columns of both the PATHS and the SPECS section. */
  const entries = []
  function addSpec({ name, fields = {}, children = [] }, path, hasNextSibling) {
    const entry = {
      pathIndex: intern(paths, path),
      nameToken: name.startsWith('.') ? -tokenIndex(name.slice(1)) : tokenIndex(name),
      fieldSetStart: fieldSets.length,
    }
    const entryIndex = entries.push(entry) - 1
    for (const [fieldName, rep] of Object.entries(fields)) {
      fieldSets.push(allFields.length)
      allFields.push({ nameToken: tokenIndex(fieldName), rep })
    }
    fieldSets.push(-1)
    children.forEach((child, i) => {
      const childPath = /^[.{]/.test(child.name) ? path + child.name : `${path.replace(/\/$/, '')}/${child.name}`
      addSpec(child, childPath, i < children.length - 1)
    })
    // The jump says what follows: −2 nothing, −1 a child, 0 a sibling, or a child and then a sibling this far on.
    if (children.length > 0) entry.jump = hasNextSibling ? entries.length - entryIndex : -1
    else entry.jump = hasNextSibling ? 0 : -2
  }
  addSpec({ name: '', ...root }, '/', false)

  const column = (key) => compressIntegers(entries.map((entry) => entry[key]))
  // The reader ignores the type of a spec.
  const specTypes = compressIntegers(entries.map(() => 0))
  const tokenBytes = Buffer.from(`${tokens.join('\0')}\0`)
  const sections = {
    TOKENS: [int64(tokens.length), int64(tokenBytes.length), compressBytes(tokenBytes)],
    STRINGS: [withCount(strings.map((index) => int32s(index)))],
    FIELDS: [
      int64(allFields.length),
      compressIntegers(allFields.map(({ nameToken }) => nameToken)),
      compressBytes(Buffer.concat(allFields.map(({ rep }) => rep))),
    ],
    FIELDSETS: [int64(fieldSets.length), compressIntegers(fieldSets)],
    PATHS: [int64(paths.length), int64(entries.length), column('pathIndex'), column('nameToken'), column('jump')],
    SPECS: [int64(entries.length), column('pathIndex'), column('fieldSetStart'), specTypes],
  }
  const tableOfContents = Object.entries(sections).map(([name, pieces]) => {
    const paddedName = Buffer.concat([Buffer.from(name)], SECTION_NAME_BYTES)
    const start = append(...pieces)
    return Buffer.concat([paddedName, int64(start), int64(Buffer.concat(pieces).length)])
  })
  const tableStart = append(withCount(tableOfContents))
  Buffer.concat([Buffer.from('PXR-USDC\0\x08\0\0\0\0\0\0'), int64(tableStart)]).copy(chunks[0])
  return Buffer.concat(chunks)
}

/**
 * A binary layer with a sublayer, an inherit, a variant set, a reference and a payload. It names sub.usda and b.usda.
 */
export const CRATE_WITH_ARCS = writeCrate((values) => {
  const cube = (name, fields = {}, children = []) => ({
    name,
    fields: { specifier: values.def, typeName: values.token('Cube'), ...fields },
    children,
  })
  const sizeSpecs = (size) => [
    { name: '.size', fields: { typeName: values.token('double'), default: values.double(size) } },
  ]
  return {
    fields: { subLayers: values.strings('sub.usda'), subLayerOffsets: values.offset(10) },
    children: [
      { name: 'Class', fields: { specifier: values.class }, children: sizeSpecs(4) },
      // The path that a reference names must be in the tree too.
      { name: 'B' },
      cube('Heir', { inheritPaths: values.inherits('/Class') }),
      cube('Chosen', { variantSetNames: values.names('v'), variantSelection: values.selection('v', 'big') }, [
        { name: '{v=}' },
        { name: '{v=small}', children: sizeSpecs(1) },
        { name: '{v=big}', children: sizeSpecs(6) },
      ]),
      cube('Referring', { references: values.references(['b.usda', '/B']) }),
      cube('Loaded', { payload: values.payload(['b.usda', '']) }),
    ],
  }
})
