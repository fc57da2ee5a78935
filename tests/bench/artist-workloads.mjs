// What artists open most: a textured hero asset, and a skinned character.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { Document, NodeIO } from '@gltf-transform/core'
import encodeJpeg, { init } from '@jsquash/jpeg/encode.js'

const HEIGHT = 2
const RADIUS = 0.2

function accessorsOf(document) {
  const buffer = document.createBuffer()
  return (type, values) => document.createAccessor().setType(type).setArray(values).setBuffer(buffer)
}

/** An open column, as a grid of vertices with normals and UVs. */
function column(document, accessor, rows, columns) {
  const count = rows * columns
  const positions = new Float32Array(3 * count)
  const normals = new Float32Array(3 * count)
  const uvs = new Float32Array(2 * count)
  const corners = []
  for (let vertex = 0; vertex < count; vertex++) {
    const across = (vertex % columns) / (columns - 1)
    const up = Math.floor(vertex / columns) / (rows - 1)
    const outward = [Math.sin(2 * Math.PI * across), 0, Math.cos(2 * Math.PI * across)]
    normals.set(outward, 3 * vertex)
    positions.set([RADIUS * outward[0], HEIGHT * up, RADIUS * outward[2]], 3 * vertex)
    uvs.set([across, 1 - up], 2 * vertex)
    const above = vertex + columns
    if (across < 1 && up < 1) corners.push(vertex, vertex + 1, above + 1, vertex, above + 1, above)
  }
  return document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', positions))
    .setAttribute('NORMAL', accessor('VEC3', normals))
    .setAttribute('TEXCOORD_0', accessor('VEC2', uvs))
    .setIndices(accessor('SCALAR', new Uint32Array(corners)))
}

/** Waves about a colour, with grain, so that it is as hard to decode as a photograph. */
async function grainyJpeg(side, color) {
  const data = new Uint8ClampedArray(4 * side * side)
  for (let texel = 0, seed = 1; texel < side * side; texel++) {
    const wave = 40 * Math.sin((texel % side) / 90) * Math.cos(texel / side / 130)
    for (let k = 0; k < 3; k++) {
      seed = (Math.imul(seed, 1664525) + 1013904223) | 0
      data[4 * texel + k] = color[k] + wave + (seed >> 24) / 12
    }
  }
  const plain = { quality: 90, baseline: true, progressive: false, quant_table: 0 }
  return Buffer.from(await encodeJpeg({ data, width: side, height: side }, plain))
}

/** Four columns of 200,000 triangles, each with a colour, a normal and a metal-roughness map of 4096². */
export async function writeHero(path) {
  const codec = createRequire(import.meta.url).resolve('@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm')
  await init(await WebAssembly.compile(readFileSync(codec)))
  const maps = {
    setBaseColorTexture: await grainyJpeg(4096, [170, 110, 70]),
    setNormalTexture: await grainyJpeg(4096, [128, 128, 230]),
    setMetallicRoughnessTexture: await grainyJpeg(4096, [200, 130, 90]),
  }
  const document = new Document()
  const accessor = accessorsOf(document)
  const scene = document.createScene()
  for (let i = 0; i < 4; i++) {
    const material = document.createMaterial()
    // Bytes after the end of a JPEG are ignored. They stop a reader from decoding equal images once.
    for (const [setter, bytes] of Object.entries(maps))
      material[setter](
        document
          .createTexture()
          .setMimeType('image/jpeg')
          .setImage(Buffer.concat([bytes, Buffer.alloc(i)])),
      )
    const mesh = document.createMesh().addPrimitive(column(document, accessor, 501, 201).setMaterial(material))
    scene.addChild(
      document
        .createNode(`Column ${i}`)
        .setMesh(mesh)
        .setTranslation([2.5 * RADIUS * i, 0, 0]),
    )
  }
  await new NodeIO().write(path, document)
}

/** A column of 100,000 vertices that sways on a chain of 64 joints, four to a vertex. */
export async function writeCharacter(path, rows = 500, columns = 200, length = 64) {
  const document = new Document()
  const accessor = accessorsOf(document)
  const joints = new Uint16Array(4 * rows * columns).map((_, slot) => {
    const row = Math.floor(slot / 4 / columns)
    return Math.floor((row / rows) * (length - 3)) + (slot % 4)
  })
  const weights = Float32Array.from(joints, (_, slot) => [0.125, 0.375, 0.375, 0.125][slot % 4])
  const body = column(document, accessor, rows, columns)
    .setAttribute('JOINTS_0', accessor('VEC4', joints))
    .setAttribute('WEIGHTS_0', accessor('VEC4', weights))
  const half = 0.6 / length
  const sway = document
    .createAnimationSampler()
    .setInput(accessor('SCALAR', Float32Array.of(0, 1, 2)))
    .setOutput(accessor('VEC4', Float32Array.of(0, 0, 0, 1, 0, 0, Math.sin(half), Math.cos(half), 0, 0, 0, 1)))
  const clip = document.createAnimation('Sway').addSampler(sway)
  const skin = document.createSkin()
  const scene = document.createScene()
  const unbinding = new Float32Array(16 * length).map((_, i) => Number((i % 16) % 5 === 0))
  for (let i = 0; i < length; i++) {
    const bone = document.createNode(`Bone ${i}`).setTranslation([0, i > 0 ? HEIGHT / length : 0, 0])
    const parent = skin.listJoints().at(-1) ?? scene
    parent.addChild(bone)
    skin.addJoint(bone)
    unbinding[16 * i + 13] = (-i * HEIGHT) / length
    clip.addChannel(document.createAnimationChannel().setSampler(sway).setTargetNode(bone).setTargetPath('rotation'))
  }
  skin.setInverseBindMatrices(accessor('MAT4', unbinding))
  scene.addChild(document.createNode('Body').setMesh(document.createMesh().addPrimitive(body)).setSkin(skin))
  await new NodeIO().write(path, document)
}
