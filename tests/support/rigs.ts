// Rigs beyond what a shader's attributes and uniforms could hold. Each moves in its first second.
import { fbxBinary, fbxScene } from './formats'
import { gltfScene, rectangle, sphere } from './models'
import { fbxCurve, fbxTake } from './motion'

const JOINTS = 800
const TARGETS = 40
const four = (valueOf) => [0, 1, 2, 3].map(valueOf)
const ball = sphere(1, 24)
const corners = ball.flatMap(([a, b, c, d]) => (d ? [a, b, c, a, c, d] : [a, b, c]))
const jointsFrom = (first) => (point) => four((k) => Math.round((point[1] + 1) * (JOINTS / 2 - 5)) + first + k)

/** A ball on 800 joints, eight to a vertex, with 40 morph targets that also turn its normals. */
export const BUSY_RIG = gltfScene(
  [
    {
      faces: ball,
      normal: (point) => point,
      skin: 0,
      attributes: {
        JOINTS_0: jointsFrom(0),
        JOINTS_1: jointsFrom(4),
        WEIGHTS_0: () => four(() => 0.05),
        WEIGHTS_1: () => four(() => 0.2),
      },
    },
    ...Array.from({ length: JOINTS }, (_, i) => ({
      translation: [0.3 * Math.sin(i / 90), 0, 0],
      rotation: [0, Math.sin(i / 900), 0, Math.cos(i / 900)],
    })),
  ],
  (accessor, _, meshes) => {
    const wave = (i, size) => accessor(corners.map(([x, y]) => [size * Math.sin(y * (3 + (i % 5))), size * x, 0]))
    meshes[0].primitives[0].targets = Array.from({ length: TARGETS }, (_, i) => ({
      POSITION: wave(i, 0.012),
      NORMAL: wave(i, 0.02),
    }))
    const weights = accessor(Array.from({ length: 2 * TARGETS }, (_, i) => [i < TARGETS ? 0 : i % 7 ? 1 : -1]))
    return {
      skins: [{ joints: Array.from({ length: JOINTS }, (_, i) => i + 1) }],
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
const take = fbxTake([
  [
    {},
    [
      [
        5,
        'Lcl Rotation',
        'Y',
        fbxCurve([
          [0, 0],
          [1, 170],
        ]),
      ],
    ],
  ],
])

/** A ball whose top is wrung by a bone, with dual quaternions. Blended linearly, its waist would close. */
export const TWISTED_RIG = fbxBinary(
  fbxScene(
    [
      [1, 'Model', 'Ball', 'Mesh'],
      [
        2,
        'Geometry',
        '',
        'Mesh',
        {},
        [
          ['Vertices', [corners.flat()]],
          ['PolygonVertexIndex', [corners.map((_, i) => (i % 3 === 2 ? ~i : i))]],
        ],
      ],
      [3, 'Deformer', '', 'Skin', {}, [['SkinningType', ['DualQuaternion']]]],
      [4, 'Model', 'Still', 'LimbNode'],
      [5, 'Model', 'Turning', 'LimbNode', { 'Lcl Translation': [0.4, 0.2, 0], 'Lcl Scaling': [1.2, 1, 1] }],
      [6, 'Deformer', '', 'Cluster', {}, cluster((y) => (1 - y) / 2)],
      [7, 'Deformer', '', 'Cluster', {}, cluster((y) => (1 + y) / 2)],
      ...take.objects,
    ],
    [[1, 0], [2, 1], [3, 2], [4, 0], [5, 0], [4, 6], [5, 7], [6, 3], [7, 3], ...take.links],
  ),
)

/** A strip from x = -2 to 2. Its left end hangs on the bone Upper, at x = -2, and its right on Lower, at x = 0, which a clip of 48 frames lifts. */
export const armOf = (elbow = [0.5, 0.5]) =>
  gltfScene(
    [
      {
        name: 'Arm',
        skin: 0,
        faces: [rectangle(-2, -1, 0, 1), rectangle(0, -1, 2, 1)],
        attributes: {
          JOINTS_0: () => [0, 1, 0, 0],
          WEIGHTS_0: ([x]) => [...(x < 0 ? [1, 0] : x > 0 ? [0, 1] : elbow), 0, 0],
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
