// Writes the benchmark's models of the kinds that artists open most: a textured hero asset, and a skinned character.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { Document, NodeIO } from '@gltf-transform/core'
import encodeJpeg, { init } from '@jsquash/jpeg/encode.js'

// The size of a column, in metres.
const HEIGHT = 2
const RADIUS = 0.2

/** Returns a function that adds an accessor to the document, with all of them in one buffer. */
function createAccessorFactory(document) {
  const buffer = document.createBuffer()
  return (type, values) => document.createAccessor().setType(type).setArray(values).setBuffer(buffer)
}

/** Creates the primitive of an open-ended column, as a grid of vertices with normals and UVs. */
function createColumn(document, accessor, rows, columns) {
  const count = rows * columns
  const positions = new Float32Array(3 * count)
  const normals = new Float32Array(3 * count)
  const uvs = new Float32Array(2 * count)
  const indices = []
  for (let vertex = 0; vertex < count; vertex++) {
    const across = (vertex % columns) / (columns - 1)
    const up = Math.floor(vertex / columns) / (rows - 1)
    const outward = [Math.sin(2 * Math.PI * across), 0, Math.cos(2 * Math.PI * across)]
    normals.set(outward, 3 * vertex)
    positions.set([RADIUS * outward[0], HEIGHT * up, RADIUS * outward[2]], 3 * vertex)
    uvs.set([across, 1 - up], 2 * vertex)
    const above = vertex + columns
    if (across < 1 && up < 1) indices.push(vertex, vertex + 1, above + 1, vertex, above + 1, above)
  }
  return document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', positions))
    .setAttribute('NORMAL', accessor('VEC3', normals))
    .setAttribute('TEXCOORD_0', accessor('VEC2', uvs))
    .setIndices(accessor('SCALAR', new Uint32Array(indices)))
}

/** Encodes a square JPEG of waves about a colour. Random grain makes it as hard to decode as a photograph. */
async function encodeGrainyJpeg(side, color) {
  const data = new Uint8ClampedArray(4 * side * side)
  for (let texel = 0, seed = 1; texel < side * side; texel++) {
    const wave = 40 * Math.sin((texel % side) / 90) * Math.cos(texel / side / 130)
    for (let k = 0; k < 3; k++) {
      seed = (Math.imul(seed, 1664525) + 1013904223) | 0
      data[4 * texel + k] = color[k] + wave + (seed >> 24) / 12
    }
  }
  const encoderOptions = { quality: 90, baseline: true, progressive: false, quant_table: 0 }
  return Buffer.from(await encodeJpeg({ data, width: side, height: side }, encoderOptions))
}

/**
 * Writes a GLB of four columns of 200,000 triangles, each with a colour, a normal and a metal-roughness map of 4096².
 */
export async function writeHero(path) {
  const codec = createRequire(import.meta.url).resolve('@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm')
  await init(await WebAssembly.compile(readFileSync(codec)))
  const maps = {
    setBaseColorTexture: await encodeGrainyJpeg(4096, [170, 110, 70]),
    setNormalTexture: await encodeGrainyJpeg(4096, [128, 128, 230]),
    setMetallicRoughnessTexture: await encodeGrainyJpeg(4096, [200, 130, 90]),
  }
  const document = new Document()
  const accessor = createAccessorFactory(document)
  const scene = document.createScene()
  for (let i = 0; i < 4; i++) {
    const material = document.createMaterial()
    // Padding after the end of a JPEG is ignored, but makes the images differ, so that no reader decodes them only
    // once.
    for (const [setter, bytes] of Object.entries(maps)) {
      const image = Buffer.concat([bytes, Buffer.alloc(i)])
      material[setter](document.createTexture().setMimeType('image/jpeg').setImage(image))
    }
    const mesh = document.createMesh().addPrimitive(createColumn(document, accessor, 501, 201).setMaterial(material))
    scene.addChild(
      document
        .createNode(`Column ${i}`)
        .setMesh(mesh)
        .setTranslation([2.5 * RADIUS * i, 0, 0]),
    )
  }
  await new NodeIO().write(path, document)
}

/** Writes a GLB of a column of 100,000 vertices that sways on a chain of 64 joints, four to a vertex. */
export async function writeCharacter(path, rows = 500, columns = 200, jointCount = 64) {
  const document = new Document()
  const accessor = createAccessorFactory(document)
  const joints = new Uint16Array(4 * rows * columns).map((_, slot) => {
    const row = Math.floor(slot / 4 / columns)
    return Math.floor((row / rows) * (jointCount - 3)) + (slot % 4)
  })
  const weights = Float32Array.from(joints, (_, slot) => [0.125, 0.375, 0.375, 0.125][slot % 4])
  const body = createColumn(document, accessor, rows, columns)
    .setAttribute('JOINTS_0', accessor('VEC4', joints))
    .setAttribute('WEIGHTS_0', accessor('VEC4', weights))
  const halfAngle = 0.6 / jointCount
  const sway = document
    .createAnimationSampler()
    .setInput(accessor('SCALAR', Float32Array.of(0, 1, 2)))
    .setOutput(
      accessor('VEC4', Float32Array.of(0, 0, 0, 1, 0, 0, Math.sin(halfAngle), Math.cos(halfAngle), 0, 0, 0, 1)),
    )
  const clip = document.createAnimation('Sway').addSampler(sway)
  const skin = document.createSkin()
  const scene = document.createScene()
  // Each matrix starts as the identity, and is given its translation below.
  const inverseBindMatrices = new Float32Array(16 * jointCount).map((_, i) => Number((i % 16) % 5 === 0))
  for (let i = 0; i < jointCount; i++) {
    const bone = document.createNode(`Bone ${i}`).setTranslation([0, i > 0 ? HEIGHT / jointCount : 0, 0])
    const parent = skin.listJoints().at(-1) ?? scene
    parent.addChild(bone)
    skin.addJoint(bone)
    inverseBindMatrices[16 * i + 13] = (-i * HEIGHT) / jointCount
    clip.addChannel(document.createAnimationChannel().setSampler(sway).setTargetNode(bone).setTargetPath('rotation'))
  }
  skin.setInverseBindMatrices(accessor('MAT4', inverseBindMatrices))
  scene.addChild(document.createNode('Body').setMesh(document.createMesh().addPrimitive(body)).setSkin(skin))
  await new NodeIO().write(path, document)
}
