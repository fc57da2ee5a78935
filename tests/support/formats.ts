// Small files of the formats that need more than a line or two, written here from each format's description.
import { deflateSync } from 'node:zlib'
import { strToU8, zipSync } from 'fflate'

/** A zip archive from `{ path: text or bytes }`. */
export const zip = (files) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, data]) => [name, typeof data === 'string' ? strToU8(data) : data]),
    ),
    { mtime: '2020-01-01' },
  )

function fbxTextValue(value) {
  if (typeof value === 'string') return `"${value}"`
  if (value instanceof Uint8Array) return `, "${Buffer.from(value).toString('base64')}"`
  return value
}

/**
 * The text form of FBX records. A record is [name, values, children]. Among its values, a bigint is an identifier, a
 * list of numbers is an array, and a Uint8Array is embedded data.
 */
export function fbxText(records, indent = '') {
  const write = ([name, values, children]) => {
    if (Array.isArray(values[0])) return `${name}: *${values[0].length} {\n${indent}\ta: ${values[0]}\n${indent}}`
    const head = `${name}: ${values.map(fbxTextValue).join(', ')}`
    return children ? `${head} {\n${fbxText(children, `${indent}\t`)}${indent}}` : head
  }
  const header = indent ? '' : '; FBX 7.4.0 project file\n'
  return header + records.map((record) => `${indent}${write(record)}\n`).join('')
}

/** The binary form of the records that `fbxText` takes. `little` is the byte order. */
export function fbxBinary(records, { version = 7400, little = true } = {}) {
  const numberEncoder = (type, size) => (value) => {
    const view = new DataView(new ArrayBuffer(size))
    view[`set${type}`](0, value, little)
    return Buffer.from(view.buffer)
  }
  const uint32 = numberEncoder('Uint32', 4)
  const float64 = numberEncoder('Float64', 8)
  const int64 = numberEncoder('BigInt64', 8)
  const offset = (value) => (version >= 7500 ? int64(BigInt(value)) : uint32(value))
  const tagged = (tag, ...parts) => Buffer.concat([Buffer.from(tag), ...parts])

  function encodeValue(value) {
    if (Array.isArray(value)) {
      const deflated = deflateSync(Buffer.concat(value.map(float64)))
      return tagged('d', uint32(value.length), uint32(1), uint32(deflated.length), deflated)
    }
    if (typeof value === 'bigint') return tagged('L', int64(value))
    if (typeof value === 'number') return tagged('D', float64(value))
    if (typeof value !== 'string') return tagged('R', uint32(value.length), value)
    // What the text form writes as "Kind::Name", the binary form has as the name, the bytes 0 and 1, and the kind.
    const bytes = Buffer.from(value.replace(/^(\w+)::(.*)/, '$2\0\x01$1'))
    return tagged('S', uint32(bytes.length), bytes)
  }

  // A record's header is three offsets and its name's length. A header of zeros ends a list.
  const recordHeaderSize = 3 * offset(0).length + 1

  /** `start` is the list's position in the file, since each record says where in the file it ends. */
  function encodeRecords(list, start) {
    let bytes = Buffer.alloc(0)
    for (const [name, values, children] of list) {
      const data = Buffer.concat(values.map(encodeValue))
      const bodyStart = start + bytes.length + recordHeaderSize + name.length + data.length
      const body = children ? encodeRecords(children, bodyStart) : Buffer.alloc(0)
      const offsets = [bodyStart + body.length, values.length, data.length].map(offset)
      bytes = Buffer.concat([bytes, ...offsets, Buffer.from([name.length]), Buffer.from(name), data, body])
    }
    return Buffer.concat([bytes, Buffer.alloc(recordHeaderSize)])
  }

  const magic = Buffer.from('Kaydara FBX Binary  \0\x1a')
  const header = Buffer.concat([magic, Buffer.from([little ? 0 : 1]), uint32(version)])
  return Buffer.concat([header, encodeRecords(records, header.length)])
}

const fbxProperties = (properties) => [
  'Properties70',
  [],
  Object.entries(properties).map(([name, values]) => ['P', [name, '', '', '', ...[values].flat()]]),
]

/**
 * The records of an FBX scene. Each of `objects` is [id, kind, name, subtype, properties, records], and each of `links`
 * is [child id, parent id, property], where 0 is the root.
 */
export const fbxScene = (objects, links, settings = {}) => [
  ['GlobalSettings', [], [fbxProperties(settings)]],
  [
    'Objects',
    [],
    objects.map(([id, kind, name, subtype, properties = {}, records = []]) => [
      kind,
      [BigInt(id), `${kind}::${name}`, subtype],
      [fbxProperties(properties), ...records],
    ]),
  ],
  [
    'Connections',
    [],
    links.map(([from, to, property]) => [
      'C',
      [property ? 'OP' : 'OO', BigInt(from), BigInt(to), ...(property ? [property] : [])],
    ]),
  ],
]

/** The records of a geometry that is one triangle, with corners at the origin and 1 along X and Y. */
export const FBX_TRIANGLE = [
  ['Vertices', [[0, 0, 0, 1, 0, 0, 0, 1, 0]]],
  ['PolygonVertexIndex', [[0, 1, -3]]],
]

/** One second, in FBX's ticks. */
const SECOND = 46_186_158_000
const RIG_CLUSTER = [
  ['Indexes', [[1]]],
  ['Weights', [[1]]],
  ['Transform', [[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1]]],
]
const RIG_CURVE = [
  ['KeyTime', [[SECOND, 3 * SECOND]]],
  ['KeyValueFloat', [[0, 4]]],
]
const RIG_SHAPE = [
  ['Indexes', [[2]]],
  ['Vertices', [[0, 2, 0]]],
]

/**
 * A triangle whose second corner follows a bone, which a clip moves 4 along Z in 2 s, and whose third has a blend
 * shape.
 */
export const FBX_RIG = fbxScene(
  [
    [1, 'Model', 'Body', 'Mesh'],
    [2, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE],
    [3, 'Model', 'Bone', 'LimbNode', { 'Lcl Translation': [3, 0, 0] }],
    [4, 'Deformer', '', 'Skin'],
    [5, 'Deformer', '', 'Cluster', {}, RIG_CLUSTER],
    [6, 'AnimationStack', 'Reach', ''],
    [7, 'AnimationLayer', '', ''],
    [8, 'AnimationCurveNode', 'T', ''],
    [9, 'AnimationCurve', '', '', {}, RIG_CURVE],
    [10, 'Deformer', '', 'BlendShape'],
    [11, 'Deformer', 'Tall', 'BlendShapeChannel', { DeformPercent: 50 }],
    [12, 'Geometry', '', 'Shape', {}, RIG_SHAPE],
  ],
  [
    [1, 0],
    [3, 0],
    [2, 1],
    [4, 2],
    [5, 4],
    [3, 5],
    [7, 6],
    [8, 7],
    [8, 3, 'Lcl Translation'],
    [9, 8, 'd|Z'],
    [10, 2],
    [11, 10],
    [12, 11],
  ],
)

/** The XML of a 3MF model, around the XML of its resources and of its build items. */
export const threeMfModel = (resources, build, unit = 'millimeter') =>
  `<?xml version="1.0"?>\n<model unit="${unit}" xmlns:p="production">\n<resources>${resources}</resources>\n<build>${build}</build></model>`

/** The XML of a 3MF object of one triangle. `attributes` go on the triangle. */
export const threeMfTriangle = (id, attributes = '') =>
  `<object id="${id}" name="Part ${id}"><mesh><vertices>\n<vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/>` +
  `</vertices><triangles>\n<triangle v1="0" v2="1" v3="2" ${attributes}/></triangles></mesh></object>`

/** Converts a glTF text that has one embedded buffer to a GLB. */
export function glb(text) {
  const json = JSON.parse(text)
  const binary = Buffer.from(json.buffers[0].uri.split(',')[1], 'base64')
  delete json.buffers[0].uri
  const paddedJson = Buffer.from(JSON.stringify(json).padEnd(Math.ceil(JSON.stringify(json).length / 4) * 4))
  const uint32s = (...values) => Buffer.from(new Uint32Array(values).buffer)
  const body = Buffer.concat([
    uint32s(paddedJson.length),
    Buffer.from('JSON'),
    paddedJson,
    uint32s(binary.length),
    Buffer.from('BIN\0'),
    binary,
  ])
  return Buffer.concat([Buffer.from('glTF'), uint32s(2, 12 + body.length), body])
}

/** FBX text of a triangle whose colour comes from the image at a path. */
export const fbxWithTexture = (path) =>
  fbxText(
    fbxScene(
      [
        [1, 'Model', 'Card', 'Mesh'],
        [2, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE],
        [3, 'Material', 'Paint', ''],
        [4, 'Texture', '', '', {}, [['RelativeFilename', [path]]]],
      ],
      [
        [1, 0],
        [2, 1],
        [3, 1],
        [4, 3, 'DiffuseColor'],
      ],
    ),
  )

/** DAE text of a triangle whose colour comes from the image at a path. */
export const daeWithTexture = (path) => `<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<library_images><image id="i"><init_from>${path}</init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><lambert>
<diffuse><texture texture="i" texcoord="uv"/></diffuse></lambert></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="a" count="9">0 0 0 1 0 0 0 1 0</float_array><technique_common>
<accessor source="#a" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/></accessor>
</technique_common></source><vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="1" material="s"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="v1"><node name="Card"><instance_geometry url="#g">
<bind_material><technique_common><instance_material symbol="s" target="#m"/></technique_common></bind_material>
</instance_geometry></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#v1"/></scene></COLLADA>`
