// Reads Geomview's Object File Format (OFF) in its text form: a header, a list of vertices and a list of faces.
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { createMaterial } from '@core/scene/material'
import { FaceRuns } from '@core/scene/polygons'
import type { SceneContent } from '@core/scene/scene'
import { countOf } from '@core/text/numbers'
import type { ImportContext } from './context'
import { weldCorners } from './geometry/corners'
import { createFlatNodes, createPrimitive, type Geometry } from './geometry/primitive'
import { triangulate } from './geometry/triangulate'
import { toAsciiCompatible } from './text/encoding'
import { Scanner } from './text/scanner'

/** The sRGB bytes of a vertex or face that has no colour, where others have one. */
const DEFAULT_COLOR = [190, 187, 182, 255]

interface OffHeader {
  /** The letters before "OFF", which say what follows each position: N for a normal, C for a colour, ST for a UV. */
  prefix: string
  vertexCount: number
  faceCount: number
}

interface OffVertices {
  positions: Float64Array
  normals: Float32Array | null
  colors: Uint8Array | null
}

/** Reads the next number, on this line or a later one. */
function nextNumber(scanner: Scanner): number {
  scanner.seekWord()
  return scanner.readNumber()
}

function readHeader(scanner: Scanner): OffHeader {
  scanner.seekWord()
  const start = scanner.position
  const prefix = /^(\w*?)OFF/i.exec(scanner.readWord())?.[1].toUpperCase()
  // The keyword is optional, and the counts may follow it without a blank.
  scanner.position = prefix === undefined ? start : start + prefix.length + 'OFF'.length
  if (prefix && !/^(ST)?C?N?$/.test(prefix)) {
    throw new UserError(`"${prefix}OFF" has other than three dimensions, and is not supported.`)
  }
  if (scanner.hasMoreOnLine() && scanner.takeKeyword('binary')) {
    throw new UserError('Binary OFF is not supported. Save it as text, or as PLY.')
  }
  const vertexCount = nextNumber(scanner)
  const faceCount = nextNumber(scanner)
  if (![vertexCount, faceCount].every((count) => Number.isSafeInteger(count) && count >= 0)) {
    scanner.fail('these are not counts')
  }
  // The shortest vertex is "0 0 0\n", and the shortest face is "0\n".
  const minBytes = 6 * vertexCount + 2 * faceCount
  if (minBytes > scanner.bytes.length) {
    const counts = `${countOf(vertexCount, 'vertex', 'vertices')} and ${countOf(faceCount, 'face')}`
    scanner.fail(`it declares ${counts}, more than the file could hold`)
  }
  scanner.skipLine()
  return { prefix: prefix ?? '', vertexCount, faceCount }
}

/**
 * Reads the rest of the line as a colour, and returns it as opaque RGBA bytes, or null if there is none. Channels are
 * integers up to 255, or fractions. A single number is an index into a colour map, which the file does not hold.
 */
function readColor(scanner: Scanner): number[] | null {
  const values: number[] = []
  while (scanner.hasMoreOnLine()) values.push(scanner.readNumber())
  if (values.length < 3) return null
  const rgb = values.slice(0, 3)
  const scale = rgb.some((value) => value > 1) ? 1 : 255
  return [...rgb.map((value) => Math.min(255, Math.round(value * scale))), 255]
}

function readVertices(scanner: Scanner, { prefix, vertexCount }: OffHeader): OffVertices {
  const positions = new Float64Array(vertexCount * 3)
  const normals = prefix.includes('N') ? new Float32Array(vertexCount * 3) : null
  const colors = prefix.includes('C') ? new Uint8Array(vertexCount * 4) : null
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let k = 0; k < 3; k++) positions[vertex * 3 + k] = nextNumber(scanner)
    if (normals) {
      for (let k = 0; k < 3; k++) normals[vertex * 3 + k] = scanner.readNumber()
    }
    if (colors) colors.set(readColor(scanner) ?? DEFAULT_COLOR, vertex * 4)
    scanner.skipLine()
  }
  return { positions, normals, colors }
}

/** Reads the faces as three geometries. A face of two corners is a line, and a face of one corner is a point. */
function readFaces(
  scanner: Scanner,
  { vertexCount, faceCount }: OffHeader,
  vertices: OffVertices,
): { geometries: Geometry[]; hasFaceColors: boolean } {
  const triangles = new Growable(Uint32Array)
  const lines = new Growable(Uint32Array)
  const points = new Growable(Uint32Array)
  const cornerColors = new Growable(Uint8Array)
  const faceRuns = new FaceRuns()
  const polygon: number[] = []
  let hasFaceColors = false
  for (let face = 0; face < faceCount; face++) {
    const count = nextNumber(scanner)
    if (!Number.isInteger(count) || count < 0) scanner.fail(`${count} is not a count of corners`)
    for (let corner = 0; corner < count; corner++) {
      const vertex = nextNumber(scanner)
      if (!Number.isInteger(vertex) || vertex < 0 || vertex >= vertexCount) scanner.fail(`there is no vertex ${vertex}`)
      polygon[corner] = vertex
      if (count === 1) points.push(vertex)
      else if (count === 2) lines.push(vertex)
    }
    const color = readColor(scanner)
    if (color) hasFaceColors = true
    if (count < 3) continue
    faceRuns.add(count - 2)
    for (const corner of triangulate(vertices.positions, polygon, count)) {
      triangles.push(polygon[corner])
      for (const channel of color ?? DEFAULT_COLOR) cornerColors.push(channel)
    }
  }

  let surface: Omit<Geometry, 'material'> = { ...vertices, mode: 'triangles', indices: triangles.view() }
  if (hasFaceColors && triangles.length > 0) {
    // Faces of different colours cannot share a vertex.
    const corners = { vertices: new Int32Array(triangles.view()), colors: cornerColors.view() }
    surface = weldCorners(vertices.positions, corners).geometry
  }
  const geometries: Geometry[] = [
    { ...surface, faceRuns: faceRuns.list(), material: 0 },
    { ...vertices, mode: 'lines', indices: lines.view(), material: 0 },
    { ...vertices, mode: 'points', indices: points.view(), material: 0 },
  ]
  return { geometries: geometries.filter(({ indices }) => indices?.length), hasFaceColors }
}

/** Reads an OFF file as one mesh. A file without faces is a point cloud. */
export function readOff(bytes: Uint8Array, context: ImportContext): SceneContent {
  const scanner = new Scanner(toAsciiCompatible(bytes), context.progress)
  const header = readHeader(scanner)
  const vertices = readVertices(scanner, header)
  const { geometries, hasFaceColors } = readFaces(scanner, header, vertices)
  if (header.vertexCount === 0) throw new UserError('It holds no vertices.')
  if (header.faceCount === 0) geometries.push({ ...vertices, mode: 'points', material: 0 })

  const meshes = [{ name: context.name, primitives: geometries.map((geometry) => createPrimitive(geometry, context)) }]
  const materials = [createMaterial(vertices.colors || hasFaceColors ? { baseColor: [1, 1, 1, 1] } : {})]
  return { nodes: createFlatNodes(meshes), meshes, materials, images: [], upAxis: 'y', metresPerUnit: null }
}
