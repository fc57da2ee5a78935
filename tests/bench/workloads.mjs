// Generates the large models that the benchmarks open, and caches their files.
import { appendFileSync, existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { Document, NodeIO } from '@gltf-transform/core'
import { writeCharacter, writeHero } from './artist-workloads.mjs'

/**
 * A torus of about so many triangles, whose tube ripples so that no two neighbouring faces are quite parallel.
 * `extraRadius` thickens the tube, and `sideCount` is the number of vertices around it.
 */
export function rippledTorus(triangles, extraRadius = 0, sideCount = Math.round(Math.sqrt(triangles / 5))) {
  const ringCount = Math.round(triangles / 2 / sideCount)
  const positions = new Float32Array(ringCount * sideCount * 3)
  const indices = new Uint32Array(ringCount * sideCount * 6)
  for (let vertex = 0; vertex < ringCount * sideCount; vertex++) {
    const ring = Math.floor(vertex / sideCount)
    const side = vertex % sideCount
    const longitude = (2 * Math.PI * ring) / ringCount
    const latitude = (2 * Math.PI * side) / sideCount
    const radius = extraRadius + 0.4 * (1 + 0.1 * Math.sin(12 * longitude) * Math.sin(9 * latitude))
    const fromAxis = 1 + radius * Math.cos(latitude)
    positions.set(
      [fromAxis * Math.cos(longitude), fromAxis * Math.sin(longitude), radius * Math.sin(latitude)],
      3 * vertex,
    )
    const nextRing = ((ring + 1) % ringCount) * sideCount
    const nextSide = (side + 1) % sideCount
    const quad = [vertex, nextRing + side, nextRing + nextSide, ring * sideCount + nextSide]
    indices.set([quad[0], quad[1], quad[2], quad[0], quad[2], quad[3]], 6 * vertex)
  }
  return { positions, indices }
}

/** Writes a GLB with a mesh for each shape, and `copies` nodes of each mesh, all in the same place. */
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

/**
 * Appends `count` records of `size` bytes to a file, a batch at a time. `record(index, bytes, offset)` fills in one
 * record's bytes. If `size` is 0, the records are text, which `record` returns.
 */
function writeRecords(path, count, size, record) {
  const BATCH = 50_000
  for (let first = 0; first < count; first += BATCH) {
    const length = Math.min(BATCH, count - first)
    const bytes = Buffer.alloc(length * size)
    const texts = Array.from({ length }, (_, i) => record(first + i, bytes, i * size))
    appendFileSync(path, size > 0 ? bytes : texts.join(''))
  }
}

/** Writers by file extension. Each writes a shape in its format's plainest form, as positions and triangles alone. */
const WRITERS = {
  glb: (path, shape) => writeGlb(path, [shape]),

  stl(path, { positions, indices }) {
    writeFileSync(path, Buffer.concat([Buffer.alloc(80), bytesOf(Uint32Array.of(indices.length / 3))]))
    writeRecords(path, indices.length / 3, 50, (triangle, bytes, offset) => {
      // A record is a normal of 12 bytes, which is left at zero, and then the three corners.
      for (let k = 0; k < 9; k++) {
        const vertex = indices[3 * triangle + Math.floor(k / 3)]
        bytes.writeFloatLE(positions[3 * vertex + (k % 3)], offset + 12 + 4 * k)
      }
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
    writeRecords(path, indices.length / 3, 13, (triangle, bytes, offset) => {
      bytes[offset] = 3
      for (let k = 0; k < 3; k++) bytes.writeUInt32LE(indices[3 * triangle + k], offset + 1 + 4 * k)
    })
  },

  obj(path, { positions, indices }) {
    const coordinate = (i) => positions[i].toFixed(6)
    const vertexLine = (i) => `v ${coordinate(3 * i)} ${coordinate(3 * i + 1)} ${coordinate(3 * i + 2)}\n`
    const faceLine = (i) => `f ${indices[3 * i] + 1} ${indices[3 * i + 1] + 1} ${indices[3 * i + 2] + 1}\n`
    writeFileSync(path, '')
    writeRecords(path, positions.length / 3, 0, vertexLine)
    writeRecords(path, indices.length / 3, 0, faceLine)
  },
}

/** Writes a field of 20,000 meshes of 40 triangles, each different. */
const writeParts = (path) =>
  writeGlb(
    path,
    Array.from({ length: 20_000 }, (_, i) => ({
      ...rippledTorus(40, i * 1e-6, 4),
      translation: [3 * (i % 200), 3 * Math.floor(i / 200), 0],
    })),
  )

/**
 * The workloads by title. Each has its file's `name` and a function to `write` it. `minTriangles` and `textureCount`
 * say what a frame must have to show the whole model, where that differs from the benchmark's default.
 */
export const WORKLOADS = Object.fromEntries([
  ...Object.entries({ '1M': 1e6, '10M': 1e7 }).flatMap(([size, triangles]) =>
    Object.entries(WRITERS).map(([format, write]) => [
      `${size} ${format.toUpperCase()}`,
      { name: `torus-${size}.${format}`, write: (path) => write(path, rippledTorus(triangles)) },
    ]),
  ),
  ['20,000 parts', { name: 'parts.glb', write: writeParts }],
  ['Hero', { name: 'hero.glb', write: writeHero, textureCount: 12 }],
  ['Character', { name: 'character.glb', write: writeCharacter, minTriangles: 190_000 }],
])

/** Returns the path of a workload's file, which is first written if it is not in the cache. */
export async function fileOf({ name, write }) {
  const path = join(tmpdir(), 'clipspace-bench', name)
  if (existsSync(path)) return path
  mkdirSync(dirname(path), { recursive: true })
  const unfinished = join(dirname(path), `unfinished-${name}`)
  await write(unfinished)
  renameSync(unfinished, path)
  return path
}
