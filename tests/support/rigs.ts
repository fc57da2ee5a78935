// Skinned models, built in code: a simple arm, and two rigs that ask more of the skinning than usual and move within
// their first second.
import { fbxBinary, fbxScene } from './formats'
import { gltfScene, rectangle, sphere } from './models'
import { fbxCurve, fbxTake } from './motion'

const JOINT_COUNT = 800
const TARGET_COUNT = 40
const vec4From = (valueOf) => [0, 1, 2, 3].map(valueOf)
const ball = sphere(1, 24)
const corners = ball.flatMap(([a, b, c, d]) => (d ? [a, b, c, a, c, d] : [a, b, c]))
const jointsFrom = (first) => (point) => vec4From((k) => Math.round((point[1] + 1) * (JOINT_COUNT / 2 - 5)) + first + k)

/**
 * A ball on 800 joints, eight to a vertex, with 40 morph targets that also turn its normals. That is more than a
 * shader's attributes and uniforms could hold.
 */
export const BUSY_RIG = gltfScene(
  [
    {
      faces: ball,
      normal: (point) => point,
      skin: 0,
      attributes: {
        JOINTS_0: jointsFrom(0),
        JOINTS_1: jointsFrom(4),
        WEIGHTS_0: () => vec4From(() => 0.05),
        WEIGHTS_1: () => vec4From(() => 0.2),
      },
    },
    ...Array.from({ length: JOINT_COUNT }, (_, i) => ({
      translation: [0.3 * Math.sin(i / 90), 0, 0],
      rotation: [0, Math.sin(i / 900), 0, Math.cos(i / 900)],
    })),
  ],
  (accessor, _, meshes) => {
    const wave = (i, size) => accessor(corners.map(([x, y]) => [size * Math.sin(y * (3 + (i % 5))), size * x, 0]))
    meshes[0].primitives[0].targets = Array.from({ length: TARGET_COUNT }, (_, i) => ({
      POSITION: wave(i, 0.012),
      NORMAL: wave(i, 0.02),
    }))
    // The first key has every weight at 0. The second has 1, or −1 for every seventh.
    const weightAt = (i) => {
      if (i < TARGET_COUNT) return 0
      return i % 7 === 0 ? -1 : 1
    }
    const weights = accessor(Array.from({ length: 2 * TARGET_COUNT }, (_, i) => [weightAt(i)]))
    return {
      skins: [{ joints: Array.from({ length: JOINT_COUNT }, (_, i) => i + 1) }],
      animations: [
        {
          samplers: [{ input: accessor([[0], [1]]), output: weights }],
          channels: [{ sampler: 0, target: { node: 0, path: 'weights' } }],
        },
      ],
    }
  },
)

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
const cluster = (weightOf) => [
  ['Indexes', [corners.map((_, i) => i)]],
  ['Weights', [corners.map(([, y]) => weightOf(y))]],
  ['Transform', [IDENTITY]],
  ['TransformLink', [IDENTITY]],
]
const twistCurve = fbxCurve([
  [0, 0],
  [1, 170],
])
const twistTake = fbxTake([[{}, [[5, 'Lcl Rotation', 'Y', twistCurve]]]])
const ballGeometry = [
  ['Vertices', [corners.flat()]],
  // FBX marks a polygon's last corner by inverting its index.
  ['PolygonVertexIndex', [corners.map((_, i) => (i % 3 === 2 ? ~i : i))]],
]

/** A ball whose top is wrung by a bone, with dual quaternions. Blended linearly, its waist would close. */
export const TWISTED_RIG = fbxBinary(
  fbxScene(
    [
      [1, 'Model', 'Ball', 'Mesh'],
      [2, 'Geometry', '', 'Mesh', {}, ballGeometry],
      [3, 'Deformer', '', 'Skin', {}, [['SkinningType', ['DualQuaternion']]]],
      [4, 'Model', 'Still', 'LimbNode'],
      [5, 'Model', 'Turning', 'LimbNode', { 'Lcl Translation': [0.4, 0.2, 0], 'Lcl Scaling': [1.2, 1, 1] }],
      [6, 'Deformer', '', 'Cluster', {}, cluster((y) => (1 - y) / 2)],
      [7, 'Deformer', '', 'Cluster', {}, cluster((y) => (1 + y) / 2)],
      ...twistTake.objects,
    ],
    [[1, 0], [2, 1], [3, 2], [4, 0], [5, 0], [4, 6], [5, 7], [6, 3], [7, 3], ...twistTake.links],
  ),
)

/**
 * A glTF strip from x = -2 to 2. Its left end hangs on the bone Upper, at x = -2, and its right end on Lower, at x = 0,
 * which a clip of 48 frames lifts. `elbow` is the two bones' weights at the strip's middle.
 */
export const armOf = (elbow = [0.5, 0.5]) =>
  gltfScene(
    [
      {
        name: 'Arm',
        skin: 0,
        faces: [rectangle(-2, -1, 0, 1), rectangle(0, -1, 2, 1)],
        attributes: {
          JOINTS_0: () => [0, 1, 0, 0],
          WEIGHTS_0([x]) {
            if (x < 0) return [1, 0, 0, 0]
            if (x > 0) return [0, 1, 0, 0]
            return [...elbow, 0, 0]
          },
        },
      },
      { name: 'Upper', translation: [-2, 0, 0], children: [2] },
      { name: 'Lower', translation: [2, 0, 0] },
    ],
    (accessor) => ({
      skins: [{ joints: [1, 2], inverseBindMatrices: accessor([IDENTITY.with(12, 2), IDENTITY]) }],
      animations: [
        {
          samplers: [
            {
              input: accessor([[0], [1 / 24], [2]]),
              output: accessor([
                [2, 0, 0],
                [2, 0, 0],
                [2, 1, 0],
              ]),
            },
          ],
          channels: [{ sampler: 0, target: { node: 2, path: 'translation' } }],
        },
      ],
    }),
  )
