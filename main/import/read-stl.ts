// Reads STL files, binary and ASCII.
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

/** A binary file begins with 80 bytes of free text and a 4-byte count of facets. */
const HEADER_BYTES = 84
const FACETS_PER_CHUNK = 1 << 14
/** The sRGB bytes of a facet that has no colour, where others have one. */
const DEFAULT_COLOR = [190, 187, 182]
const TOP_BIT = 0x8000

interface StlSolid {
  name: string
  positions: Float32Array | Float64Array
  indices?: Uint32Array
  colors?: Uint8Array
}

const declaredFacetCount = (header: Uint8Array): number => dataViewOf(header).getUint32(80, true)

const sizeMatchesFacetCount = (header: Uint8Array, fileBytes: number): boolean =>
  header.length >= HEADER_BYTES && fileBytes === HEADER_BYTES + declaredFacetCount(header) * FACET_BYTES

/** Many binary files begin with "solid" as ASCII files do, so the size and the presence of zero bytes decide. */
function isBinary(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false
  if (sizeMatchesFacetCount(bytes, bytes.length)) return true
  const start = latin1(toAsciiCompatible(bytes.subarray(0, 1024)))
  return start.replace(/\0+$/, '').includes('\0') || !/^\s*(solid|facet)/im.test(start)
}

/**
 * Returns RGBA bytes for each corner of each facet, or null if the file has no colours.
 *
 * Two conventions keep a 15-bit colour in a facet's attribute word. Materialise Magics has "COLOR=" and a default
 * colour in the header, puts red in the lowest bits, and clears the top bit on a facet with a colour of its own. VisCAM
 * puts blue in the lowest bits, and sets the top bit on such a facet.
 */
function decodeFacetColors(header: Uint8Array, attributeWords: Uint16Array): Uint8Array | null {
  const markerOffset = latin1(header.subarray(0, 70)).indexOf('COLOR=')
  const isMagics = markerOffset >= 0
  if (!isMagics && !attributeWords.some((word) => word >= TOP_BIT)) return null
  const defaultColor = isMagics ? header.subarray(markerOffset + 'COLOR='.length) : DEFAULT_COLOR
  const colors = new Uint8Array(attributeWords.length * 12).fill(255)
  for (let facet = 0; facet < attributeWords.length; facet++) {
    const word = attributeWords[facet]
    const hasOwnColor = isMagics ? word < TOP_BIT : word >= TOP_BIT
    for (let channel = 0; channel < 3; channel++) {
      const shift = 5 * (isMagics ? channel : 2 - channel)
      const fiveBits = (word >> shift) & 31
      const value = hasOwnColor ? Math.round((fiveBits * 255) / 31) : defaultColor[channel]
      for (let corner = 0; corner < 3; corner++) colors[facet * 12 + corner * 4 + channel] = value
    }
  }
  return colors
}

/**
 * Reads a binary file in chunks. `readRange` returns bytes of the file, which need only be valid until its next call.
 */
function readBinary(
  fileBytes: number,
  readRange: (start: number, length: number) => Uint8Array,
  context: ImportContext,
): StlSolid[] {
  const header = Uint8Array.from(readRange(0, HEADER_BYTES))
  const capacity = Math.floor((fileBytes - HEADER_BYTES) / FACET_BYTES)
  // Exporters that write as they go leave the count at zero.
  const facetCount = declaredFacetCount(header) || capacity
  if (facetCount > capacity) {
    const counts = `its header declares ${countOf(facetCount, 'triangle')}, but it has room for ${capacity}`
    throw new UserError(`It is cut short, or is not STL: ${counts}.`)
  }
  if (facetCount < capacity) {
    const extraBytes = fileBytes - HEADER_BYTES - facetCount * FACET_BYTES
    context.warn(`${countOf(extraBytes, 'byte')} after the last triangle were ignored.`)
  }
  const welder = new FacetWelder(facetCount)
  for (let facet = 0; facet < facetCount; facet += FACETS_PER_CHUNK) {
    context.progress(facet / facetCount)
    const chunkBytes = Math.min(FACETS_PER_CHUNK, facetCount - facet) * FACET_BYTES
    welder.add(dataViewOf(readRange(HEADER_BYTES + facet * FACET_BYTES, chunkBytes)))
  }
  const { attributeWords, positions, indices } = welder
  const colors = attributeWords && decodeFacetColors(header, attributeWords)
  // A colour belongs to a facet, so coloured facets cannot share vertices.
  if (colors) return [{ name: '', positions: gather(positions, 3, indices), colors }]
  return [{ name: '', positions, indices }]
}

/** Reads an ASCII file, which may hold several solids. A facet may have more than three vertices. */
function readAscii(bytes: Uint8Array, context: ImportContext): StlSolid[] {
  const scanner: Scanner = new Scanner(toAsciiCompatible(bytes), context.progress)
  const solids: { name: string; positions: Growable<Float64Array> }[] = []
  /** The coordinates of the facet that is being read. */
  const loop: number[] = []
  /** The numbers 0, 1, 2…, which serve as that facet's vertex indices. */
  const loopIndices: number[] = []
  let isSolidClosed = true

  function beginSolid(name: string): void {
    solids.push({ name, positions: new Growable(Float64Array) })
  }

  function endLoop(): void {
    if (loop.length === 0) return
    const count = loop.length / 3
    if (count < 3) scanner.fail(`a facet has only ${countOf(count, 'vertex', 'vertices')}`)
    if (solids.length === 0) beginSolid('')
    const { positions } = solids[solids.length - 1]
    while (loopIndices.length < count) loopIndices.push(loopIndices.length)
    for (const corner of triangulate(loop, loopIndices, count)) {
      for (let k = 0; k < 3; k++) positions.push(loop[corner * 3 + k])
    }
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
      // "end solid" is a spelling of "endsolid", and begins a solid with no facets, which is dropped.
      beginSolid(scanner.readName())
      isSolidClosed = false
    } else if (scanner.takeKeyword('endsolid')) {
      scanner.skipLine()
      isSolidClosed = true
    } else if (scanner.takeKeyword('color')) {
      scanner.skipLine()
    } else if (!scanner.takeKeyword('outer') && !scanner.takeKeyword('loop')) {
      scanner.fail(`"${toPrintable(scanner.readWord())}" is not an STL keyword`)
    }
  }
  if (loop.length > 0) scanner.fail('the file ends in the middle of a facet')
  if (!isSolidClosed && solids.at(-1)?.positions.length) {
    context.warn('The file ends without "endsolid", so it may be cut short.')
  }
  return solids.map(({ name, positions }) => ({ name, positions: positions.view() }))
}

function buildContent(solids: readonly StlSolid[], context: ImportContext): SceneContent {
  const meshes = solids
    .filter(({ positions }) => positions.length > 0)
    .map(({ name, ...geometry }) => ({
      name: name || context.name,
      primitives: [createPrimitive({ ...geometry, mode: 'triangles', material: 0 }, context)],
    }))
  if (meshes.length === 0) throw new UserError('It holds no triangles.')
  return {
    nodes: createFlatNodes(meshes),
    meshes,
    materials: [createMaterial(meshes[0].primitives[0].colors ? { baseColor: [1, 1, 1, 1] } : {})],
    images: [],
    // STL comes from CAD and 3D printing, where Z is up.
    upAxis: 'z',
    metresPerUnit: null,
  }
}

/** Reads an STL file that is already in memory. Each solid becomes a mesh. */
export function readStl(bytes: Uint8Array, context: ImportContext): SceneContent {
  if (bytes.length < HEADER_BYTES && !/^\s*solid/i.test(latin1(toAsciiCompatible(bytes)))) {
    throw new UserError(`It is too short to be an STL file: ${countOf(bytes.length, 'byte')}.`)
  }
  const readRange = (start: number, length: number): Uint8Array => bytes.subarray(start, start + length)
  return buildContent(
    isBinary(bytes) ? readBinary(bytes.length, readRange, context) : readAscii(bytes, context),
    context,
  )
}

/** Tells, from its header and size alone, whether a file on disk is a binary STL. */
export const isBinaryStlFile = (path: string): boolean =>
  withRegularFile(path, ({ size, read }) => sizeMatchesFacetCount(read(new Uint8Array(HEADER_BYTES), 0), size))

/** Reads the binary STL at `context.path` without holding it whole, as a scan's file is three times its mesh's size. */
export function readBinaryStlFile(context: ImportContext): SceneContent {
  const chunk = new Uint8Array(FACETS_PER_CHUNK * FACET_BYTES)
  return withRegularFile(context.path, ({ size, read }) => {
    function readRange(start: number, length: number): Uint8Array {
      const bytes = read(chunk.subarray(0, length), start)
      if (bytes.length < length) throw new UserError('It changed while it was being read.')
      return bytes
    }
    return buildContent(readBinary(size, readRange, context), context)
  })
}
