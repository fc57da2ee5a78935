// Small animated files, written here from each format's description.
import { FBX_TRIANGLE, fbxScene } from './formats'
import { gltfScene, rectangle, RED } from './models'

/** One second, in FBX's ticks. */
export const SECOND = 46_186_158_000

/** The bits of four floats as integers, which is how FBX text stores a key's attributes. A bigint is bits already. */
const bitsOf = (values) =>
  [0, 1, 2, 3].map((k) =>
    typeof values[k] === 'bigint' ? Number(values[k]) : new Int32Array(Float32Array.of(values[k] ?? 0).buffer)[0],
  )

/** The records of an FBX curve through [seconds, value] keys that share one style. */
export const fbxCurve = (keys, { flags = 4, data = [], beyond = [] } = {}) => [
  ['KeyTime', [keys.map(([time]) => time * SECOND)]],
  ['KeyValueFloat', [keys.map(([, value]) => value)]],
  ['KeyAttrFlags', [[flags]]],
  ['KeyAttrDataFloat', [bitsOf(data)]],
  ['KeyAttrRefCount', [[keys.length]]],
  ...beyond,
]

/**
 * The objects and links of an FBX take of 8 s, with ids from 100 up. Each layer is [properties, drivers], and each
 * driver is [target, property, component, curve]. A target is an object's id, or 'layer' for the layer itself.
 */
export function fbxTake(layers) {
  const objects = [[100, 'AnimationStack', 'Take', '', { LocalStop: 8 * SECOND }]]
  const links = []
  function addObject(...object) {
    const id = 100 + objects.length
    objects.push([id, ...object])
    return id
  }
  for (const [properties, drivers] of layers) {
    const layer = addObject('AnimationLayer', '', '', properties)
    links.push([layer, 100])
    for (const [target, property, component, curve] of drivers) {
      const curveNode = addObject('AnimationCurveNode', '', '')
      links.push([curveNode, layer], [curveNode, target === 'layer' ? layer : target, property])
      links.push([addObject('AnimationCurve', '', '', {}, curve), curveNode, `d|${component}`])
    }
  }
  return { objects, links }
}

/** The records of an FBX scene with the unit triangle as model 1, and a take of the given layers. */
export function fbxMoving(layers) {
  const { objects, links } = fbxTake(layers)
  return fbxScene(
    [[1, 'Model', 'A', 'Mesh'], [2, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE], ...objects],
    [[1, 0], [2, 1], ...links],
  )
}

/** The records of an FBX scene whose triangle moves along X. The arguments are those of `fbxCurve`. */
export const fbxSlide = (keys, style) => fbxMoving([[{}, [[1, 'Lcl Translation', 'X', fbxCurve(keys, style)]]]])

/**
 * An FBX 6 file with a take. The triangle's X goes straight to 2, holds, jumps to 6 at 2 s, and eases to 8. A shape
 * lifts the third corner by 2 over the first second.
 */
export const FBX_6_TAKE = `; FBX 6.1.0 project file
FBXHeaderExtension: { FBXVersion: 6100 }
Objects: {
  Model: "Model::Old", "Mesh" {
    Properties60: { Property: "Tall", "Number", "A+", 0 }
    Vertices: 0,0,0,1,0,0,0,1,0
    PolygonVertexIndex: 0,1,-3
    Shape: "Tall" { Indexes: 2
      Vertices: 0,2,0 }
  }
}
Connections: { Connect: "OO", "Model::Old", "Model::Scene" }
Takes: { Take: "Slide" { LocalTime: 0,${3 * SECOND}
  Model: "Model::Old" {
    Channel: "Transform" { Channel: "T" {
      Channel: "X" { Key: 0,0,L,${SECOND},2,C,s,${2 * SECOND},6,U,s,0,0,n,${3 * SECOND},8,L }
      Channel: "Z" { Default: 5 } } }
    Channel: "Tall" { Key: 0,0,L,${SECOND},100,L }
  } } }`

/** The XML of a DAE source of numbers or of names. */
export function daeSource(id, values, stride = 1) {
  const kind = typeof values[0] === 'string' ? 'Name_array' : 'float_array'
  return `<source id="${id}"><${kind} id="${id}-a" count="${values.length}">${values.join(' ')}</${kind}><technique_common><accessor source="#${id}-a" stride="${stride}"/></technique_common></source>\n`
}

/**
 * The XML of a DAE geometry. `primitivesXml` takes the XML of the vertices' input, and by default makes one triangle.
 */
export const daeGeometry = (
  id,
  positions,
  primitivesXml = (input) => `<triangles material="m">${input}<p>0 1 2</p></triangles>`,
) =>
  `<geometry id="${id}"><mesh>${daeSource(`${id}-p`, positions, 3)}<vertices id="${id}-v"><input semantic="POSITION" source="#${id}-p"/></vertices>\n${primitivesXml(`<input semantic="VERTEX" source="#${id}-v" offset="0"/>`)}</mesh></geometry>\n`

/**
 * The XML of a DAE animation of one channel. `inputs` has the sampler's values by semantic, such as INPUT and OUTPUT.
 */
export function daeAnimation(id, target, inputs) {
  const entries = Object.entries(inputs)
  const sources = entries.map(([name, values]) => daeSource(`${id}-${name}`, values)).join('')
  const samplerInputs = entries.map(([name]) => `<input semantic="${name}" source="#${id}-${name}"/>`).join('')
  return `<animation id="${id}">${sources}<sampler id="${id}-s">${samplerInputs}</sampler><channel source="#${id}-s" target="${target}"/></animation>\n`
}

export const DAE_TRIANGLE = daeGeometry('g', [0, 0, 0, 1, 0, 0, 0, 1, 0])

/** A DAE file from the XML of its nodes, and of its libraries by name. The geometries are DAE_TRIANGLE unless given. */
export function dae(nodes, libraries = {}) {
  const librariesXml = Object.entries({ geometries: DAE_TRIANGLE, ...libraries })
    .map(([name, body]) => `<library_${name}>${body}</library_${name}>\n`)
    .join('')
  return `<?xml version="1.0"?>\n<COLLADA version="1.4.1">\n${librariesXml}<library_visual_scenes><visual_scene id="s">\n${nodes}</visual_scene></library_visual_scenes>\n<scene><instance_visual_scene url="#s"/></scene></COLLADA>`
}

const translationMatrix = (x, y, z) => [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1]
const boneNode = (id, x) =>
  `<node id="${id}" sid="Bone" type="JOINT"><matrix sid="m">${translationMatrix(x, 0, 0).join(' ')}</matrix></node>\n`
const skinnedNode = (root) =>
  `<node name="On ${root}"><instance_controller url="#c"><skeleton>#${root}</skeleton></instance_controller></node>\n`

/**
 * One skinned triangle, bound 1 up Z, on a bone at x = 10 and on another at x = 20. "Lift" raises the first by 4
 * between 1 s and 3 s, and "Morph" pulls the third corner from y = 1 to y = 3.
 */
export const DAE_RIG = dae(boneNode('left', 10) + boneNode('right', 20) + skinnedNode('left') + skinnedNode('right'), {
  geometries: DAE_TRIANGLE + daeGeometry('tall', [0, 0, 0, 1, 0, 0, 0, 3, 0]),
  controllers: `<controller id="shapes"><morph source="#g">${daeSource('t', ['tall'])}${daeSource('mw', [0])}
<targets><input semantic="MORPH_TARGET" source="#t"/><input semantic="MORPH_WEIGHT" source="#mw"/></targets></morph></controller>
<controller id="c"><skin source="#shapes"><bind_shape_matrix>${translationMatrix(0, 0, 1).join(' ')}</bind_shape_matrix>
${daeSource('j', ['Bone'])}${daeSource('b', translationMatrix(0, 0, 0), 16)}${daeSource('w', [1])}
<joints><input semantic="JOINT" source="#j"/><input semantic="INV_BIND_MATRIX" source="#b"/></joints>
<vertex_weights><input semantic="JOINT" source="#j" offset="0"/><input semantic="WEIGHT" source="#w" offset="1"/>
<vcount>1 1 1</vcount><v>0 0 0 0 0 0</v></vertex_weights></skin></controller>`,
  animations:
    daeAnimation('a', 'left/m', {
      INPUT: [1, 3],
      OUTPUT: [...translationMatrix(10, 0, 0), ...translationMatrix(10, 4, 0)],
    }) + daeAnimation('pull', 'mw(0)', { INPUT: [0, 1], OUTPUT: [0, 1] }),
  animation_clips: `<animation_clip name="Lift" start="1" end="3"><instance_animation url="#a"/></animation_clip>
<animation_clip name="Morph"><instance_animation url="#pull"/></animation_clip>`,
})

/**
 * glTF's `animations` for a clip of KHR_animation_pointer. Each pointer is [path, values at 0 and 2 s, interpolation].
 */
export const gltfPointers = (accessor, pointers) => ({
  animations: [
    {
      channels: pointers.map(([pointer], sampler) => ({
        sampler,
        target: { path: 'pointer', extensions: { KHR_animation_pointer: { pointer } } },
      })),
      samplers: pointers.map(([, values, interpolation]) => ({
        input: accessor([[0], [2]]),
        output: accessor(values),
        interpolation,
      })),
    },
  ],
})

/** Over 2 s, a square about the origin turns from red to green. At 2 s, a hidden one beside it appears. */
export const GLTF_POINTERS = gltfScene(
  [
    { faces: [rectangle(-1, -1, 1, 1)], color: RED },
    { translation: [3, 0, 0], children: [2], extensions: { KHR_node_visibility: { visible: false } } },
    { faces: [rectangle(-1, -1, 1, 1)], color: [0, 0, 1] },
  ],
  (accessor) =>
    gltfPointers(accessor, [
      [
        '/materials/0/pbrMetallicRoughness/baseColorFactor',
        [
          [1, 0, 0, 1],
          [0, 1, 0, 1],
        ],
      ],
      ['/nodes/1/extensions/KHR_node_visibility/visible', [[0], [1]], 'STEP'],
    ]),
)
