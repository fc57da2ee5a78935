import { UserError } from '@core/basics/errors'
import { gather, Growable } from '@core/basics/growable'
import { createMaterial } from '@core/scene/material'
import type { SceneContent } from '@core/scene/scene'
import { countOf } from '@core/text/numbers'
import { dataViewOf } from './bytes'
import type { ImportContext } from './context'
import { withRegularFile } from './files'
import { createFlatNodes, createPrimitive } from './geometry/primitive'
import { triangulate } from './geometry/triangulate'
import { FACET_BYTES, FacetWelder } from './geometry/weld-facets'
import { latin1, toAsciiCompatible } from './text/encoding'
import { Scanner, toPrintable } from './text/scanner'

const HEADER_BYTES = 84
const FACETS_PER_CHUNK = 1 << 14

interface StlSolid {
  name: string
  positions: Float32Array | Float64Array
  indices?: Uint32Array
  colors?: Uint8Array
}

const declaredFacetCount = (bytes: Uint8Array): number => dataViewOf(bytes).getUint32(80, true)

const sizeMatchesFacetCount = (start: Uint8Array, size: number): boolean =>
  start.length >= HEADER_BYTES && size === HEADER_BYTES + declaredFacetCount(start) * FACET_BYTES

/** Many binary files begin with "solid" too, so the size and the bytes after the header decide. */
function isBinary(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false
  if (sizeMatchesFacetCount(bytes, bytes.length)) return true
  const start = latin1(toAsciiCompatible(bytes.subarray(0, 1024)))
  return start.replace(/\0+$/, '').includes('\0') || !/^\s*(solid|facet)/im.test(start)
}

/**
 * Two conventions keep a 15-bit colour in a facet's spare bytes. Magics has "COLOR=" in the header, red first, and the
 * top bit clear on a facet with a colour of its own. VisCAM has blue first, and that bit set.
 */
function decodeFacetColors(header: Uint8Array, spares: Uint16Array): Uint8Array | null {
  const marker = latin1(header.subarray(0, 70)).indexOf('COLOR=')
  const isMagics = marker >= 0
  if (!isMagics && !spares.some((word) => word >= 0x8000)) return null
  const plain = isMagics ? header.subarray(marker + 6, marker + 9) : [190, 187, 182]
  const colors = new Uint8Array(spares.length * 12).fill(255)
  for (let facet = 0; facet < spares.length; facet++) {
    const word = spares[facet]
    for (let k = 0; k < 3; k++) {
      const value =
        word < 0x8000 === isMagics ? Math.round((((word >> (5 * (isMagics ? k : 2 - k))) & 31) * 255) / 31) : plain[k]
      for (let corner = 0; corner < 3; corner++) colors[facet * 12 + corner * 4 + k] = value
    }
  }
  return colors
}

/** `bytesAt` gives a stretch of the file, which need only be good until the next is asked for. */
function readBinary(
  size: number,
  bytesAt: (start: number, length: number) => Uint8Array,
  context: ImportContext,
): StlSolid[] {
  const header = Uint8Array.from(bytesAt(0, HEADER_BYTES))
  const room = Math.floor((size - HEADER_BYTES) / FACET_BYTES)
  // Exporters that write as they go leave the count at zero.
  const count = declaredFacetCount(header) || room
  if (count > room) {
    throw new UserError(
      `It is cut short, or is not STL: its header declares ${countOf(count, 'triangle')}, but it has room for ${room}.`,
    )
  }
  if (count < room)
    context.warn(`${countOf(size - HEADER_BYTES - count * FACET_BYTES, 'byte')} after the last triangle were ignored.`)
  const welder = new FacetWelder(count)
  for (let facet = 0; facet < count; facet += FACETS_PER_CHUNK) {
    context.progress(facet / count)
    welder.add(
      dataViewOf(bytesAt(HEADER_BYTES + facet * FACET_BYTES, Math.min(FACETS_PER_CHUNK, count - facet) * FACET_BYTES)),
    )
  }
  const { attributeWords: spares, positions, indices } = welder
  const colors = spares && decodeFacetColors(header, spares)
  // A colour belongs to a facet, so its corners cannot be shared.
  return [colors ? { name: '', positions: gather(positions, 3, indices), colors } : { name: '', positions, indices }]
}

function readAscii(bytes: Uint8Array, context: ImportContext): StlSolid[] {
  const scanner: Scanner = new Scanner(toAsciiCompatible(bytes), context.progress)
  const solids: { name: string; values: Growable<Float64Array> }[] = []
  const begin = (name: string): number => solids.push({ name, values: new Growable(Float64Array) })
  const loop: number[] = []
  const order: number[] = []
  let isClosed = true

  function endLoop(): void {
    if (loop.length === 0) return
    const count = loop.length / 3
    if (count < 3) scanner.fail(`a facet has only ${countOf(count, 'vertex', 'vertices')}`)
    if (solids.length === 0) begin('')
    const { values } = solids[solids.length - 1]
    while (order.length < count) order.push(order.length)
    for (const corner of triangulate(loop, order, count)) for (let k = 0; k < 3; k++) values.push(loop[corner * 3 + k])
    loop.length = 0
  }

  while (scanner.seekWord()) {
    if (scanner.takeKeyword('vertex')) {
      loop.push(scanner.readNumber(), scanner.readNumber(), scanner.readNumber())
    } else if (
      scanner.takeKeyword('endloop') ||
      scanner.takeKeyword('endfacet') ||
      scanner.takeKeyword('facet') ||
      scanner.takeKeyword('end')
    ) {
      endLoop()
    } else if (scanner.takeKeyword('normal')) {
      // Stored normals are often missing or wrong. Faces are shaded by their winding.
      for (let k = 0; k < 3; k++) scanner.readWord()
    } else if (scanner.takeKeyword('solid')) {
      const name = scanner.readName()
      // "end solid" is a spelling of "endsolid", and begins a solid with no facets, which is dropped.
      begin(name)
      isClosed = false
    } else if (scanner.takeKeyword('endsolid')) {
      scanner.skipLine()
      isClosed = true
    } else if (scanner.takeKeyword('color')) {
      scanner.skipLine()
    } else if (!scanner.takeKeyword('outer') && !scanner.takeKeyword('loop')) {
      scanner.fail(`"${toPrintable(scanner.readWord())}" is not an STL keyword`)
    }
  }
  if (loop.length > 0) scanner.fail('the file ends in the middle of a facet')
  if (!isClosed && solids.at(-1)?.values.length)
    context.warn('The file ends without "endsolid", so it may be cut short.')
  return solids.map(({ name, values }) => ({ name, positions: values.view() }))
}

function buildContent(solids: readonly StlSolid[], context: ImportContext): SceneContent {
  const meshes = solids
    .filter(({ positions }) => positions.length > 0)
    .map(({ name, ...geometry }) => ({
      name: name || context.name,
      primitives: [createPrimitive({ ...geometry, mode: 'triangles', material: 0 }, context)],
    }))
  if (meshes.length === 0) throw new UserError('It holds no triangles.')
  // STL comes from CAD and 3D printing, where Z is up.
  return {
    nodes: createFlatNodes(meshes),
    meshes,
    materials: [createMaterial(meshes[0].primitives[0].colors ? { baseColor: [1, 1, 1, 1] } : {})],
    images: [],
    upAxis: 'z',
    metresPerUnit: null,
  }
}

export function readStl(bytes: Uint8Array, context: ImportContext): SceneContent {
  if (bytes.length < HEADER_BYTES && !/^\s*solid/i.test(latin1(toAsciiCompatible(bytes)))) {
    throw new UserError(`It is too short to be an STL file: ${countOf(bytes.length, 'byte')}.`)
  }
  const bytesAt = (start: number, length: number): Uint8Array => bytes.subarray(start, start + length)
  return buildContent(isBinary(bytes) ? readBinary(bytes.length, bytesAt, context) : readAscii(bytes, context), context)
}

export const isBinaryStlFile = (path: string): boolean =>
  withRegularFile(path, ({ size, read }) => sizeMatchesFacetCount(read(new Uint8Array(HEADER_BYTES), 0), size))

/** In pieces, since a scan's file is three times the size of its mesh. */
export function readBinaryStlFile(context: ImportContext): SceneContent {
  const piece = new Uint8Array(FACETS_PER_CHUNK * FACET_BYTES)
  return withRegularFile(context.path, ({ size, read }) => {
    function bytesAt(start: number, length: number): Uint8Array {
      const bytes = read(piece.subarray(0, length), start)
      if (bytes.length < length) throw new UserError('It changed while it was being read.')
      return bytes
    }
    return buildContent(readBinary(size, bytesAt, context), context)
  })
}
