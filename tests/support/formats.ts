// Small files of the formats that need more than a line or two, written here from each format's description.
import { deflateSync } from 'node:zlib'
import { strToU8, zipSync } from 'fflate'

export const zip = (files) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, data]) => [name, typeof data === 'string' ? strToU8(data) : data]),
    ),
    { mtime: '2020-01-01' },
  )

/** An FBX record is [name, values, children]. A bigint is an identifier, and a list of numbers an array. */
export function fbxText(records, indent = '') {
  const write = ([name, values, children]) => {
    if (Array.isArray(values[0])) return `${name}: *${values[0].length} {\n${indent}\ta: ${values[0]}\n${indent}}`
    const head = `${name}: ${values.map((value) => (typeof value === 'string' ? `"${value}"` : value instanceof Uint8Array ? `, "${Buffer.from(value).toString('base64')}"` : value)).join(', ')}`
    return children ? `${head} {\n${fbxText(children, `${indent}\t`)}${indent}}` : head
  }
  return (indent ? '' : '; FBX 7.4.0 project file\n') + records.map((record) => `${indent}${write(record)}\n`).join('')
}

export function fbxBinary(records, { version = 7400, little = true } = {}) {
  const sized = (kind, size) => (value) => {
    const view = new DataView(new ArrayBuffer(size))
    view[`set${kind}`](0, value, little)
    return Buffer.from(view.buffer)
  }
  const word = sized('Uint32', 4)
  const double = sized('Float64', 8)
  const long = sized('BigInt64', 8)
  const offset = (value) => (version >= 7500 ? long(BigInt(value)) : word(value))
  const tagged = (tag, ...parts) => Buffer.concat([Buffer.from(tag), ...parts])
  function value(each) {
    if (Array.isArray(each)) {
      const packed = deflateSync(Buffer.concat(each.map(double)))
      return tagged('d', word(each.length), word(1), word(packed.length), packed)
    }
    if (typeof each === 'bigint') return tagged('L', long(each))
    if (typeof each === 'number') return tagged('D', double(each))
    const bytes = typeof each === 'string' ? Buffer.from(each.replace(/^(\w+)::(.*)/, '$2\0\x01$1')) : each
    return tagged(typeof each === 'string' ? 'S' : 'R', word(bytes.length), bytes)
  }
  const end = Buffer.alloc(3 * offset(0).length + 1)
  function list(items, start) {
    let written = Buffer.alloc(0)
    for (const [name, values, children] of items) {
      const data = Buffer.concat(values.map(value))
      const bodyStart = start + written.length + end.length + name.length + data.length
      const body = children ? list(children, bodyStart) : Buffer.alloc(0)
      const head = [bodyStart + body.length, values.length, data.length].map(offset)
      written = Buffer.concat([written, ...head, Buffer.from([name.length]), Buffer.from(name), data, body])
    }
    return Buffer.concat([written, end])
  }
  return Buffer.concat([
    Buffer.from('Kaydara FBX Binary  \0\x1a'),
    Buffer.from([little ? 0 : 1]),
    word(version),
    list(records, 27),
  ])
}

const fbxProperties = (properties) => [
  'Properties70',
  [],
  Object.entries(properties).map(([name, values]) => ['P', [name, '', '', '', ...[values].flat()]]),
]

/** `objects` are [id, kind, name, subtype, properties, records], and `links` are [from, to, property]. */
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

export const FBX_TRIANGLE = [
  ['Vertices', [[0, 0, 0, 1, 0, 0, 0, 1, 0]]],
  ['PolygonVertexIndex', [[0, 1, -3]]],
]

const SECOND = 46_186_158_000
/** A triangle whose second corner follows a bone, which a clip moves 4 along Z in 2 s, and whose third has a blend shape. */
export const FBX_RIG = fbxScene(
  [
    [1, 'Model', 'Body', 'Mesh'],
    [2, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE],
    [3, 'Model', 'Bone', 'LimbNode', { 'Lcl Translation': [3, 0, 0] }],
    [4, 'Deformer', '', 'Skin'],
    [
      5,
      'Deformer',
      '',
      'Cluster',
      {},
      [
        ['Indexes', [[1]]],
        ['Weights', [[1]]],
        ['Transform', [[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1]]],
      ],
    ],
    [6, 'AnimationStack', 'Reach', ''],
    [7, 'AnimationLayer', '', ''],
    [8, 'AnimationCurveNode', 'T', ''],
    [
      9,
      'AnimationCurve',
      '',
      '',
      {},
      [
        ['KeyTime', [[SECOND, 3 * SECOND]]],
        ['KeyValueFloat', [[0, 4]]],
      ],
    ],
    [10, 'Deformer', '', 'BlendShape'],
    [11, 'Deformer', 'Tall', 'BlendShapeChannel', { DeformPercent: 50 }],
    [
      12,
      'Geometry',
      '',
      'Shape',
      {},
      [
        ['Indexes', [[2]]],
        ['Vertices', [[0, 2, 0]]],
      ],
    ],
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

export const threeMfModel = (resources, build, unit = 'millimeter') =>
  `<?xml version="1.0"?>\n<model unit="${unit}" xmlns:p="production">\n<resources>${resources}</resources>\n<build>${build}</build></model>`

export const threeMfTriangle = (id, attributes = '') =>
  `<object id="${id}" name="Part ${id}"><mesh><vertices>\n<vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/>` +
  `</vertices><triangles>\n<triangle v1="0" v2="1" v3="2" ${attributes}/></triangles></mesh></object>`

/** A GLB around the JSON and the one embedded buffer of a glTF text. */
export function glb(text) {
  const json = JSON.parse(text)
  const binary = Buffer.from(json.buffers[0].uri.split(',')[1], 'base64')
  delete json.buffers[0].uri
  const padded = Buffer.from(JSON.stringify(json).padEnd(Math.ceil(JSON.stringify(json).length / 4) * 4))
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer)
  const body = Buffer.concat([
    words(padded.length),
    Buffer.from('JSON'),
    padded,
    words(binary.length),
    Buffer.from('BIN\0'),
    binary,
  ])
  return Buffer.concat([Buffer.from('glTF'), words(2, 12 + body.length), body])
}

/** A triangle whose colour comes from the image at a path. */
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

/** Likewise. */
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
