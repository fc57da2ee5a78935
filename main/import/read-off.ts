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

const DEFAULT_COLOR = [190, 187, 182, 255]

function nextNumber(scanner: Scanner): number {
  scanner.seekWord()
  return scanner.readNumber()
}

/** The letters before "OFF" say what follows each vertex's position: N for a normal, C for a colour, ST for a UV. */
function readHeader(scanner: Scanner): { letters: string; vertexCount: number; faceCount: number } {
  scanner.seekWord()
  const start = scanner.position
  const letters = /^(\w*?)OFF/i.exec(scanner.readWord())?.[1].toUpperCase()
  // The keyword is optional, and the counts may follow it without a blank.
  scanner.position = letters === undefined ? start : start + letters.length + 3
  if (letters && !/^(ST)?C?N?$/.test(letters))
    throw new UserError(`"${letters}OFF" has other than three dimensions, and is not supported.`)
  if (scanner.hasMoreOnLine() && scanner.takeKeyword('binary'))
    throw new UserError('Binary OFF is not supported. Save it as text, or as PLY.')
  const vertexCount = nextNumber(scanner)
  const faceCount = nextNumber(scanner)
  if (![vertexCount, faceCount].every((count) => Number.isSafeInteger(count) && count >= 0))
    scanner.fail('these are not counts')
  if (6 * vertexCount + 2 * faceCount > scanner.bytes.length) {
    scanner.fail(
      `it declares ${countOf(vertexCount, 'vertex', 'vertices')} and ${countOf(faceCount, 'face')}, more than the file could hold`,
    )
  }
  scanner.skipLine()
  return { letters: letters ?? '', vertexCount, faceCount }
}

function readRestOfLine(scanner: Scanner): number[] {
  const values: number[] = []
  while (scanner.hasMoreOnLine()) values.push(scanner.readNumber())
  return values
}

/** Colours are whole numbers to 255, or fractions. One number alone is a place in a palette that the file lacks. */
function toColorBytes(values: readonly number[]): number[] | null {
  if (values.length < 3) return null
  const scale = values.slice(0, 3).some((value) => value > 1) ? 1 : 255
  return [...values.slice(0, 3).map((value) => Math.min(255, Math.round(value * scale))), 255]
}

export function readOff(bytes: Uint8Array, context: ImportContext): SceneContent {
  const scanner: Scanner = new Scanner(toAsciiCompatible(bytes), context.progress)
  const { letters, vertexCount, faceCount } = readHeader(scanner)
  const positions = new Float64Array(vertexCount * 3)
  const normals = letters.includes('N') ? new Float32Array(vertexCount * 3) : null
  const colors = letters.includes('C') ? new Uint8Array(vertexCount * 4) : null
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let k = 0; k < 3; k++) positions[vertex * 3 + k] = nextNumber(scanner)
    if (normals) for (let k = 0; k < 3; k++) normals[vertex * 3 + k] = scanner.readNumber()
    colors?.set(toColorBytes(readRestOfLine(scanner)) ?? DEFAULT_COLOR, vertex * 4)
    scanner.skipLine()
  }

  const triangles = new Growable(Uint32Array)
  const lines = new Growable(Uint32Array)
  const points = new Growable(Uint32Array)
  const faceColors = new Growable(Uint8Array)
  const runs = new FaceRuns()
  const polygon: number[] = []
  let hasFaceColors = false
  for (let face = 0; face < faceCount; face++) {
    const count = nextNumber(scanner)
    if (!Number.isInteger(count) || count < 0) scanner.fail(`${count} is not a count of corners`)
    for (let corner = 0; corner < count; corner++) {
      const vertex = (polygon[corner] = nextNumber(scanner))
      if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount))
        scanner.fail(`there is no vertex ${vertex}`)
      if (count < 3) (count === 1 ? points : lines).push(vertex)
    }
    const color = toColorBytes(readRestOfLine(scanner))
    hasFaceColors ||= color !== null
    runs.add(count - 2)
    for (const corner of count < 3 ? [] : triangulate(positions, polygon, count)) {
      triangles.push(polygon[corner])
      for (const channel of color ?? DEFAULT_COLOR) faceColors.push(channel)
    }
  }
  if (vertexCount === 0) throw new UserError('It holds no vertices.')

  const shared = { positions, normals, colors, material: 0 }
  const faces: Geometry =
    hasFaceColors && triangles.length > 0
      ? {
          ...weldCorners(positions, { vertices: new Int32Array(triangles.view()), colors: faceColors.view() }).geometry,
          material: 0,
        }
      : { ...shared, mode: 'triangles', indices: triangles.view() }
  const all: Geometry[] = [
    { ...faces, faceRuns: runs.list() },
    { ...shared, mode: 'lines', indices: lines.view() },
    { ...shared, mode: 'points', indices: points.view() },
  ]
  const drawn = faceCount > 0 ? all.filter(({ indices }) => indices?.length) : [{ ...shared, mode: 'points' } as const]
  const meshes = [{ name: context.name, primitives: drawn.map((geometry) => createPrimitive(geometry, context)) }]
  const materials = [createMaterial(colors || hasFaceColors ? { baseColor: [1, 1, 1, 1] } : {})]
  return { nodes: createFlatNodes(meshes), meshes, materials, images: [], upAxis: 'y', metresPerUnit: null }
}
