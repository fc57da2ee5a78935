// Small animated files, written here from each format's description.
import { FBX_TRIANGLE, fbxScene } from './formats'
import { gltfScene, rectangle, RED } from './models'

export const SECOND = 46_186_158_000

/** Four floats as the whole numbers that a text file has for them. A bigint is taken as bits already. */
const bitsOf = (values) =>
  [0, 1, 2, 3].map((k) =>
    typeof values[k] === 'bigint' ? Number(values[k]) : new Int32Array(Float32Array.of(values[k] ?? 0).buffer)[0],
  )

/** The records of a curve through [seconds, value] keys that share one style. */
export const fbxCurve = (keys, { flags = 4, data = [], beyond = [] } = {}) => [
  ['KeyTime', [keys.map(([time]) => time * SECOND)]],
  ['KeyValueFloat', [keys.map(([, value]) => value)]],
  ['KeyAttrFlags', [[flags]]],
  ['KeyAttrDataFloat', [bitsOf(data)]],
  ['KeyAttrRefCount', [[keys.length]]],
  ...beyond,
]

/** A take of 8 s, from layers of [properties, [[object or 'layer', property, component, curve]…]]. Its ids start at 100. */
export function fbxTake(layers) {
  const objects = [[100, 'AnimationStack', 'Take', '', { LocalStop: 8 * SECOND }]]
  const links = []
  const add = (...object) => objects.push([100 + objects.length, ...object]) + 99
  for (const [properties, drivers] of layers) {
    const layer = add('AnimationLayer', '', '', properties)
    links.push([layer, 100])
    for (const [target, property, component, curve] of drivers) {
      const group = add('AnimationCurveNode', '', '')
      links.push([group, layer], [group, target === 'layer' ? layer : target, property])
      links.push([add('AnimationCurve', '', '', {}, curve), group, `d|${component}`])
    }
  }
  return { objects, links }
}

/** The unit triangle as model 1, with a take. */
export function fbxMoving(layers) {
  const { objects, links } = fbxTake(layers)
  return fbxScene(
    [[1, 'Model', 'A', 'Mesh'], [2, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE], ...objects],
    [[1, 0], [2, 1], ...links],
  )
}

export const fbxSlide = (keys, style) => fbxMoving([[{}, [[1, 'Lcl Translation', 'X', fbxCurve(keys, style)]]]])

/** X goes straight to 2, holds, jumps to 6 at 2 s, and eases to 8. A shape lifts the third corner by 2 over the first second. */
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

export function daeSource(id, values, stride = 1) {
  const kind = typeof values[0] === 'string' ? 'Name_array' : 'float_array'
  return `<source id="${id}"><${kind} id="${id}-a" count="${values.length}">${values.join(' ')}</${kind}><technique_common><accessor source="#${id}-a" stride="${stride}"/></technique_common></source>\n`
}

/** `list` is given the input of its vertices. */
export const daeGeometry = (
  id,
  positions,
  list = (input) => `<triangles material="m">${input}<p>0 1 2</p></triangles>`,
) =>
  `<geometry id="${id}"><mesh>${daeSource(`${id}-p`, positions, 3)}<vertices id="${id}-v"><input semantic="POSITION" source="#${id}-p"/></vertices>\n${list(`<input semantic="VERTEX" source="#${id}-v" offset="0"/>`)}</mesh></geometry>\n`

export function daeAnimation(id, target, inputs) {
  const all = Object.entries(inputs)
  return `<animation id="${id}">${all.map(([name, values]) => daeSource(`${id}-${name}`, values)).join('')}<sampler id="${id}-s">${all.map(([name]) => `<input semantic="${name}" source="#${id}-${name}"/>`).join('')}</sampler><channel source="#${id}-s" target="${target}"/></animation>\n`
}

export const DAE_TRIANGLE = daeGeometry('g', [0, 0, 0, 1, 0, 0, 0, 1, 0])

export const dae = (nodes, libraries = {}) =>
  `<?xml version="1.0"?>\n<COLLADA version="1.4.1">\n${Object.entries({ geometries: DAE_TRIANGLE, ...libraries })
    .map(([name, body]) => `<library_${name}>${body}</library_${name}>\n`)
    .join(
      '',
    )}<library_visual_scenes><visual_scene id="s">\n${nodes}</visual_scene></library_visual_scenes>\n<scene><instance_visual_scene url="#s"/></scene></COLLADA>`

const moved = (x, y, z) => [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1]
const bone = (id, x) =>
  `<node id="${id}" sid="Bone" type="JOINT"><matrix sid="m">${moved(x, 0, 0).join(' ')}</matrix></node>\n`
const skinned = (root) =>
  `<node name="On ${root}"><instance_controller url="#c"><skeleton>#${root}</skeleton></instance_controller></node>\n`

/**
 * One skinned triangle, bound 1 up Z, on a bone at x = 10 and on another at x = 20. "Lift" raises the first by 4 between
 * 1 s and 3 s, and "Morph" pulls the third corner from y = 1 to y = 3.
 */
export const DAE_RIG = dae(bone('left', 10) + bone('right', 20) + skinned('left') + skinned('right'), {
  geometries: DAE_TRIANGLE + daeGeometry('tall', [0, 0, 0, 1, 0, 0, 0, 3, 0]),
  controllers: `<controller id="shapes"><morph source="#g">${daeSource('t', ['tall'])}${daeSource('mw', [0])}
<targets><input semantic="MORPH_TARGET" source="#t"/><input semantic="MORPH_WEIGHT" source="#mw"/></targets></morph></controller>
<controller id="c"><skin source="#shapes"><bind_shape_matrix>${moved(0, 0, 1).join(' ')}</bind_shape_matrix>
${daeSource('j', ['Bone'])}${daeSource('b', moved(0, 0, 0), 16)}${daeSource('w', [1])}
<joints><input semantic="JOINT" source="#j"/><input semantic="INV_BIND_MATRIX" source="#b"/></joints>
<vertex_weights><input semantic="JOINT" source="#j" offset="0"/><input semantic="WEIGHT" source="#w" offset="1"/>
<vcount>1 1 1</vcount><v>0 0 0 0 0 0</v></vertex_weights></skin></controller>`,
  animations:
    daeAnimation('a', 'left/m', { INPUT: [1, 3], OUTPUT: [...moved(10, 0, 0), ...moved(10, 4, 0)] }) +
    daeAnimation('pull', 'mw(0)', { INPUT: [0, 1], OUTPUT: [0, 1] }),
  animation_clips: `<animation_clip name="Lift" start="1" end="3"><instance_animation url="#a"/></animation_clip>
<animation_clip name="Morph"><instance_animation url="#pull"/></animation_clip>`,
})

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
