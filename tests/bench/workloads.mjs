// Large models for the benchmarks.
import { appendFileSync, existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { Document, NodeIO } from '@gltf-transform/core'
import { writeCharacter, writeHero } from './artist-workloads.mjs'

/** A ring whose tube ripples, so that no two neighbouring faces are quite parallel. `grown` thickens the tube. */
export function rippledTorus(triangles, grown = 0, around = Math.round(Math.sqrt(triangles / 5))) {
  const along = Math.round(triangles / 2 / around)
  const positions = new Float32Array(along * around * 3)
  const indices = new Uint32Array(along * around * 6)
  for (let vertex = 0; vertex < along * around; vertex++) {
    const ring = Math.floor(vertex / around)
    const side = vertex % around
    const longitude = (2 * Math.PI * ring) / along
    const latitude = (2 * Math.PI * side) / around
    const radius = grown + 0.4 * (1 + 0.1 * Math.sin(12 * longitude) * Math.sin(9 * latitude))
    const fromAxis = 1 + radius * Math.cos(latitude)
    positions.set(
      [fromAxis * Math.cos(longitude), fromAxis * Math.sin(longitude), radius * Math.sin(latitude)],
      3 * vertex,
    )
    const nextRing = ((ring + 1) % along) * around
    const nextSide = (side + 1) % around
    const quad = [vertex, nextRing + side, nextRing + nextSide, ring * around + nextSide]
    indices.set([quad[0], quad[1], quad[2], quad[0], quad[2], quad[3]], 6 * vertex)
  }
  return { positions, indices }
}

/** Writes each shape with `copies` nodes of it, all in the same place. */
export async function writeGlb(path, shapes, copies = 1) {
  const document = new Document()
  const buffer = document.createBuffer()
  const scene = document.createScene()
  const accessor = (type, values) => document.createAccessor().setType(type).setArray(values).setBuffer(buffer)
  for (const { positions, indices, color, translation = [0, 0, 0] } of shapes) {
    const primitive = document.createPrimitive().setAttribute('POSITION', accessor('VEC3', positions))
    if (color) primitive.setMaterial(document.createMaterial().setBaseColorFactor(color))
    const mesh = document.createMesh().addPrimitive(primitive.setIndices(accessor('SCALAR', indices)))
    for (let i = 0; i < copies; i++) scene.addChild(document.createNode().setMesh(mesh).setTranslation(translation))
  }
  await new NodeIO().write(path, document)
}

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength)

/** Writes `count` records, a batch at a time. `record` fills its bytes, or returns its text. */
function writeRecords(path, count, size, record) {
  const BATCH = 50_000
  for (let first = 0; first < count; first += BATCH) {
    const length = Math.min(BATCH, count - first)
    const bytes = Buffer.alloc(length * size)
    const texts = Array.from({ length }, (_, i) => record(first + i, bytes, i * size))
    appendFileSync(path, size > 0 ? bytes : texts.join(''))
  }
}

/** The shape as each of these formats has it at its plainest: positions and triangles. */
const WRITERS = {
  glb: (path, shape) => writeGlb(path, [shape]),

  stl(path, { positions, indices }) {
    writeFileSync(path, Buffer.concat([Buffer.alloc(80), bytesOf(Uint32Array.of(indices.length / 3))]))
    writeRecords(path, indices.length / 3, 50, (triangle, bytes, at) => {
      for (let k = 0; k < 9; k++)
        bytes.writeFloatLE(positions[3 * indices[3 * triangle + Math.floor(k / 3)] + (k % 3)], at + 12 + 4 * k)
    })
  },

  ply(path, { positions, indices }) {
    const vertex = `element vertex ${positions.length / 3}\n${[...'xyz'].map((axis) => `property float ${axis}\n`).join('')}`
    const face = `element face ${indices.length / 3}\nproperty list uchar int vertex_indices\n`
    writeFileSync(
      path,
      Buffer.concat([
        Buffer.from(`ply\nformat binary_little_endian 1.0\n${vertex}${face}end_header\n`),
        bytesOf(positions),
      ]),
    )
    writeRecords(path, indices.length / 3, 13, (triangle, bytes, at) => {
      bytes[at] = 3
      for (let k = 0; k < 3; k++) bytes.writeUInt32LE(indices[3 * triangle + k], at + 1 + 4 * k)
    })
  },

  obj(path, { positions: p, indices: f }) {
    writeFileSync(path, '')
    writeRecords(
      path,
      p.length / 3,
      0,
      (i) => `v ${p[3 * i].toFixed(6)} ${p[3 * i + 1].toFixed(6)} ${p[3 * i + 2].toFixed(6)}\n`,
    )
    writeRecords(path, f.length / 3, 0, (i) => `f ${f[3 * i] + 1} ${f[3 * i + 1] + 1} ${f[3 * i + 2] + 1}\n`)
  },
}

/** A field of 20,000 meshes of 40 triangles, each different. */
const writeParts = (path) =>
  writeGlb(
    path,
    Array.from({ length: 20_000 }, (_, i) => ({
      ...rippledTorus(40, i * 1e-6, 4),
      translation: [3 * (i % 200), 3 * Math.floor(i / 200), 0],
    })),
  )

/** By name: its file's name, how to write it, and what a whole frame of it has: `maps`, and at `least` so many triangles. */
export const WORKLOADS = Object.fromEntries([
  ...Object.entries({ '1M': 1e6, '10M': 1e7 }).flatMap(([size, triangles]) =>
    Object.entries(WRITERS).map(([format, write]) => [
      `${size} ${format.toUpperCase()}`,
      { name: `torus-${size}.${format}`, write: (path) => write(path, rippledTorus(triangles)) },
    ]),
  ),
  ['20,000 parts', { name: 'parts.glb', write: writeParts }],
  ['Hero', { name: 'hero.glb', write: writeHero, maps: 12 }],
  ['Character', { name: 'character.glb', write: writeCharacter, least: 190_000 }],
])

/** The path of a workload, written if it is not in the cache. */
export async function fileOf({ name, write }) {
  const path = join(tmpdir(), 'clipspace-bench', name)
  if (existsSync(path)) return path
  mkdirSync(dirname(path), { recursive: true })
  const unfinished = join(dirname(path), `unfinished-${name}`)
  await write(unfinished)
  renameSync(unfinished, path)
  return path
}
