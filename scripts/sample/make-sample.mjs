// Writes resources/samples/kiosk.glb and resources/icon.png.
// The scene has two faults on purpose: a poster 0.2 mm off its wall, which flickers from a distance, and a sticker that
// lies exactly in its wall, which flickers at any distance.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Document, NodeIO } from '@gltf-transform/core'
import { root } from '../setup/shell.mjs'
import * as pictures from './pictures.mjs'
import { awningStripe, cylinder, lathe, roundedBox, sheet, sphere } from './shapes.mjs'

/** @import { Material, Mesh, Node, vec3, vec4 } from '@gltf-transform/core' */

// The profiles of the round objects, for `lathe`. Each line is one smooth run of [radius, height] points, in metres.
// prettier-ignore
const URN_PROFILE = [
  [[0, 0], [0.13, 0]],
  [[0.13, 0], [0.17, 0.06], [0.18, 0.2], [0.17, 0.36], [0.1, 0.45], [0.03, 0.48], [0.035, 0.53], [0, 0.55]],
]
// prettier-ignore
const STOOL_LEG_PROFILE = [
  [[0, 0], [0.19, 0]],
  [[0.19, 0], [0.17, 0.03], [0.04, 0.07], [0.028, 0.2], [0.028, 0.64]],
  [[0.028, 0.64], [0, 0.64]],
]
// prettier-ignore
const STOOL_SEAT_PROFILE = [
  [[0, 0], [0.17, 0], [0.205, 0.03], [0.205, 0.07], [0.16, 0.1], [0, 0.11]],
]
// prettier-ignore
const LAMP_POST_PROFILE = [
  [[0, 0], [0.15, 0]],
  [[0.15, 0], [0.14, 0.1], [0.08, 0.2], [0.07, 0.7], [0.04, 0.8], [0.035, 2.4], [0.1, 2.5]],
  [[0.1, 2.5], [0, 2.5]],
]

const document = new Document()
const buffer = document.createBuffer()

/**
 * Creates a material of one colour, or with a colour map.
 * @param {string} name
 * @param {number | Uint8Array} color An sRGB colour as 0xRRGGBB, or the bytes of a PNG.
 */
function material(name, color, roughness = 0.6, metallic = 0) {
  const result = document.createMaterial(name).setRoughnessFactor(roughness).setMetallicFactor(metallic)
  if (typeof color !== 'number') {
    return result.setBaseColorTexture(document.createTexture(name).setImage(color).setMimeType('image/png'))
  }
  const [red, green, blue] = [16, 8, 0].map((shift) => (((color >> shift) & 255) / 255) ** 2.2)
  return result.setBaseColorFactor([red, green, blue, 1])
}

/**
 * Creates a mesh of one primitive, which has UVs only if its material has a colour map.
 * @param {import('./shapes.mjs').Shape} shape
 * @param {Material} surface
 */
function mesh({ positions, normals, uvs, indices }, surface) {
  /** @param {'SCALAR' | 'VEC2' | 'VEC3'} type @param {Float32Array<ArrayBuffer> | Uint16Array<ArrayBuffer>} values */
  const accessor = (type, values) => document.createAccessor().setType(type).setArray(values).setBuffer(buffer)
  const primitive = document
    .createPrimitive()
    .setMaterial(surface)
    .setIndices(accessor('SCALAR', new Uint16Array(indices)))
    .setAttribute('POSITION', accessor('VEC3', new Float32Array(positions)))
    .setAttribute('NORMAL', accessor('VEC3', new Float32Array(normals)))
  if (surface.getBaseColorTexture()) primitive.setAttribute('TEXCOORD_0', accessor('VEC2', new Float32Array(uvs)))
  return document.createMesh().addPrimitive(primitive)
}

/**
 * Creates a node that holds either a mesh or child nodes.
 * @param {string} name
 * @param {vec3} position In metres, within its parent.
 * @param {Mesh | Node[]} content
 */
function node(name, position, content) {
  const result = document.createNode(name).setTranslation(position)
  if (!Array.isArray(content)) return result.setMesh(content)
  for (const child of content) result.addChild(child)
  return result
}

/**
 * The quaternion of a rotation about X, Y or Z.
 * @param {0 | 1 | 2} axis
 * @param {number} degrees
 * @returns {vec4}
 */
function rotationAbout(axis, degrees) {
  const halfAngle = (degrees * Math.PI) / 360
  const [x, y, z] = [0, 1, 2].map((k) => (k === axis ? Math.sin(halfAngle) : 0))
  return [x, y, z, Math.cos(halfAngle)]
}

const tealPaint = material('Teal paint', 0x2c7f83, 0.42)
const cream = material('Cream paint', 0xefe4cf, 0.5)
const wood = material('Oak', 0xb9814c, 0.5)
const iron = material('Iron', 0x2a2f38, 0.4)
const brass = material('Brass', 0xf0c878, 0.25, 1)
const steel = material('Steel', 0xe4e7ec, 0.18, 1)
const coral = material('Coral', 0xdd5a44, 0.4)
const leaves = material('Leaves', 0x5c9450, 0.85)
const canvases = [0xdd5a44, 0xf6efe0].map((color, i) => material(`Canvas ${i + 1}`, color, 0.9).setDoubleSided(true))

/** The kiosk itself, with the poster and the sticker that flicker. */
function createKiosk() {
  const wall = mesh(roundedBox([0.14, 2.3, 1.7], 0.025), tealPaint)
  const stripes = canvases.map((canvas) => mesh(awningStripe(0.28, 0.7, 0.42), canvas))
  const cup = mesh(cylinder(0.04, 0.058, 0.13), cream)
  const jar = mesh(cylinder(0.07, 0.07, 0.2), coral)
  return node(
    'Kiosk',
    [0.1, 0, -0.55],
    [
      node('Front wall', [0, 0.51, 0.74], mesh(roundedBox([2.3, 1.02, 0.14], 0.02), tealPaint)),
      node('Back wall', [0, 1.16, -0.74], mesh(roundedBox([2.3, 2.32, 0.14], 0.02), cream)),
      node('Left wall', [-1.19, 1.15, 0], wall),
      node('Right wall', [1.19, 1.15, 0], wall),
      node(
        'Poster (0.2 mm off the wall)',
        [1.2602, 1.22, 0],
        mesh(sheet(0.96, 1.44), material('Poster', pictures.poster(), 0.7)),
      ).setRotation(rotationAbout(1, 90)),
      node(
        'Sticker (coplanar)',
        [0.62, 0.55, 0.81],
        mesh(sheet(0.46, 0.46), material('Sticker', pictures.sticker())),
      ).setRotation(rotationAbout(2, -8)),
      node(
        'Counter',
        [0, 1.04, 0.76],
        [
          node('Counter top', [0, 0, 0], mesh(roundedBox([2.2, 0.07, 0.6], 0.02), wood)),
          node('Urn', [-0.68, 0.03, -0.06], mesh(lathe(URN_PROFILE), steel)),
          ...[0.1, 0.27, 0.7].map((x, i) => node(`Cup ${i + 1}`, [x, 0.03, 0.12 - 0.05 * i], cup)),
        ],
      ),
      node(
        'Shelf',
        [0, 1.3, -0.56],
        [
          node('Shelf board', [0, 0, 0], mesh(roundedBox([2, 0.05, 0.28], 0.015), wood)),
          ...[-0.7, -0.45, -0.2, 0.05].map((x, i) => node(`Jar ${i + 1}`, [x, 0.02, 0], jar)),
        ],
      ),
      node(
        'Roof',
        [0, 2.36, 0],
        [
          node('Roof slab', [0, 0, 0], mesh(roundedBox([2.8, 0.18, 1.96], 0.05), cream)),
          node(
            'Awning',
            [0, -0.02, 0.95],
            Array.from({ length: 9 }, (_, i) => node(`Stripe ${i + 1}`, [(i - 4) * 0.28, 0, 0], stripes[i % 2])),
          ),
          node(
            'Sign',
            [0, 0.47, 0.55],
            [
              node('Sign frame', [0, 0, 0], mesh(roundedBox([0.84, 0.84, 0.1], 0.04), brass)),
              node('Sign face', [0, 0, 0.08], mesh(sheet(0.7, 0.7), material('Sign', pictures.sign()))),
            ],
          ),
        ],
      ),
    ],
  )
}

/** The furniture around the kiosk: two stools, two planters of which one is mirrored, and a lamp. */
function createStreetFurniture() {
  const leg = mesh(lathe(STOOL_LEG_PROFILE), brass)
  const seat = mesh(lathe(STOOL_SEAT_PROFILE), coral)
  const pot = mesh(cylinder(0.2, 0.28, 0.45), material('Terracotta', 0xb8684a, 0.8))
  const bush = mesh(sphere(0.3), leaves)
  /** @param {string} name @param {vec3} position */
  const planter = (name, position) =>
    node(name, position, [
      node(`${name} pot`, [0, 0, 0], pot),
      node(`${name} bush`, [0, 0.82, 0], bush).setScale([1, 1.5, 1]),
      node(`${name} shoot`, [0.17, 0.62, 0.1], bush).setScale([0.65, 0.7, 0.65]),
    ])
  const glow = material('Lamp glass', 0xfff1d0, 0.3).setEmissiveFactor([1, 0.72, 0.36])
  return [
    ...[-0.85, -0.15].map((x, i) =>
      node(
        `Stool ${i + 1}`,
        [x, 0, 1],
        [node(`Stool ${i + 1} leg`, [0, 0, 0], leg), node(`Stool ${i + 1} seat`, [0, 0.62, 0], seat)],
      ),
    ),
    planter('Planter', [1.9, 0, -1.35]),
    planter('Mirrored planter', [1.8, 0, 1.15]).setScale([-0.8, 0.8, 0.8]),
    node(
      'Street lamp',
      [-1.85, 0, 1.2],
      [
        node('Lamp post', [0, 0, 0], mesh(lathe(LAMP_POST_PROFILE), iron)),
        node('Lamp globe', [0, 2.66, 0], mesh(sphere(0.2), glow)),
      ],
    ),
  ]
}

const ground = node(
  'Ground',
  [0, 0, 0],
  [
    node('Kerb', [0, -0.13, 0], mesh(roundedBox([4.9, 0.2, 4.1], 0.05), material('Kerb', 0x6d6e72, 0.85))),
    node(
      'Paving',
      [0, -0.04, 0],
      mesh(roundedBox([4.6, 0.08, 3.8], 0.015), material('Paving', pictures.paving(), 0.9)),
    ),
  ],
)
document
  .getRoot()
  .setDefaultScene(
    document
      .createScene('Kiosk')
      .addChild(node('Street corner', [0, 0.23, 0], [ground, createKiosk(), ...createStreetFurniture()])),
  )

await new NodeIO().write(join(root, 'resources', 'samples', 'kiosk.glb'), document)
writeFileSync(join(root, 'resources', 'icon.png'), pictures.icon())
