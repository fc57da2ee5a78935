// Reads STEP files, and assemblies that span several of them. STEP describes exact surfaces, which Open CASCADE turns
// into triangles. That library is under the LGPL, so it stays a separate file in the build.
import { basename } from 'node:path'
import createOcct, { type OcctNode } from 'occt-import-js'
import { getOrCreate } from '@core/basics/collections'
import { messageOf, UserError } from '@core/basics/errors'
import { IDENTITY, type Mat4 } from '@core/math/mat4'
import type { SceneContent, SceneNode } from '@core/scene/scene'
import { isFound, type FoundFile, type ImportContext } from '../context'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../limits'
import { uriCandidates } from '../references'
import { asBuffer, toAsciiCompatible } from '../text/encoding'
import { findExternalParts } from './external-parts'
import { SolidCollector } from './solids'

interface LengthUnit {
  /** Matches the unit's declaration in a file. */
  pattern: RegExp
  /** Open CASCADE's name for the unit. */
  name: string
  metres: number
}

const MILLIMETRE: LengthUnit = { pattern: /\.MILLI\.\s*,\s*\.METRE\./i, name: 'millimeter', metres: 0.001 }
/** Inches and feet come first, since a file defines them in terms of a metric unit, which would match too. */
const UNITS: LengthUnit[] = [
  { pattern: /CONVERSION_BASED_UNIT\s*\(\s*'INCH/i, name: 'inch', metres: 0.0254 },
  { pattern: /CONVERSION_BASED_UNIT\s*\(\s*'FOOT/i, name: 'foot', metres: 0.3048 },
  MILLIMETRE,
  { pattern: /\.CENTI\.\s*,\s*\.METRE\./i, name: 'centimeter', metres: 0.01 },
  { pattern: /\$\s*,\s*\.METRE\./i, name: 'meter', metres: 1 },
]
const UNIT_SEARCH_BYTES = 16 << 20
const MAX_FILES = 5000
/** Triangles may stray from a surface by this fraction of the model's size, and by this angle in radians. */
const TESSELLATION = { linearDeflectionType: 'bounding_box_ratio', linearDeflection: 0.001, angularDeflection: 0.3 }

/**
 * Looks for a file's unit near its two ends, where it is declared. Open CASCADE converts the geometry to the result.
 */
function detectUnit(text: Buffer): LengthUnit {
  const head = text.toString('latin1', 0, UNIT_SEARCH_BYTES)
  const tail = text.toString('latin1', Math.max(UNIT_SEARCH_BYTES, text.length - UNIT_SEARCH_BYTES))
  const bothEnds = head + tail
  return UNITS.find(({ pattern }) => pattern.test(bothEnds)) ?? MILLIMETRE
}

const hasSolids = ({ meshes, children }: OcctNode): boolean => meshes.length > 0 || children.some(hasSolids)

/** Returns a file's text as ASCII-compatible bytes. Throws if it lacks STEP's end marker. */
function toStepText(bytes: Uint8Array): Buffer {
  const text = asBuffer(toAsciiCompatible(bytes))
  if (!/END-ISO-10303-21/i.test(text.subarray(-4096).toString('latin1'))) {
    throw new UserError('It is cut short, or is not STEP: it does not end with "END-ISO-10303-21".')
  }
  return text
}

/** One file of an assembly: its own solids, and the other files that it places. Lengths are in the top file's unit. */
interface StepFile {
  root: OcctNode
  /** The index in the Scene of this file's first mesh. */
  firstMesh: number
  externalParts: { name: string; parentFromFile: Mat4; file: FoundFile }[]
}

/** Reads a STEP file and the files of its parts. A part that is missing or faulty is left out with a warning. */
export async function readStep(bytes: Uint8Array, context: ImportContext): Promise<SceneContent> {
  const topText = toStepText(bytes)
  const unit = detectUnit(topText)
  // Open CASCADE reports errors only by printing them. The first of each file is kept.
  let firstError = ''
  function captureError(line: string): void {
    firstError ||= /ERR.*?:\s*(.*?)[\s*]*$/.exec(line)?.[1] ?? ''
  }
  const occt = await createOcct({ print: captureError, printErr: captureError })
  const solids = new SolidCollector(context)

  function tessellate(text: Buffer, source?: FoundFile): StepFile {
    firstError = ''
    const result = occt.ReadStepFile(text, { linearUnit: unit.name, ...TESSELLATION })
    if (!result.success) throw new UserError(`It is not valid STEP. ${firstError}`.trim())
    if (firstError) context.warn(`Some of it could not be read: ${firstError}`)
    const lengthScale = detectUnit(text).metres / unit.metres
    const externalParts = findExternalParts(text, lengthScale).flatMap(({ name, path, parentFromFile }) => {
      const file = context.find(uriCandidates(path), source)
      if (isFound(file)) return { name, parentFromFile, file }
      context.reportMissing('Part', path, file.problem)
      return []
    })
    return { root: result.root, firstMesh: solids.add(result.meshes), externalParts }
  }

  const partFiles = new Map<string, StepFile | null>()
  function loadPartFile(file: FoundFile): StepFile | null {
    return getOrCreate(partFiles, file.path, () => {
      checkLimit(partFiles.size + 1, MAX_FILES, 'files in its assembly')
      // The number of files is not known in advance, so the progress only approaches 1.
      context.progress(partFiles.size / (partFiles.size + 10))
      try {
        return tessellate(toStepText(file.read()), file)
      } catch (error) {
        context.warn(`The part "${basename(file.path)}" is left out. ${messageOf(error)}`)
        return null
      }
    })
  }

  const nodes: SceneNode[] = []
  function addNode(name: string, parent: number | null, parentFromNode: Mat4, mesh: number | null = null): number {
    checkLimit(nodes.length + 1, MAX_NODES, 'nodes')
    return nodes.push({ name, parent, parentFromNode, mesh }) - 1
  }

  /** Adds Open CASCADE's tree of solids under a node. Their transforms are already applied to their vertices. */
  function addSolids(parent: number, { meshes, children }: OcctNode, firstMesh: number): void {
    for (const meshInFile of meshes) {
      const mesh = firstMesh + meshInFile
      addNode(solids.meshes[mesh].name || nodes[parent].name, parent, IDENTITY, mesh)
    }
    for (const child of children.filter(hasSolids)) {
      addSolids(addNode(child.name || context.name, parent, IDENTITY), child, firstMesh)
    }
  }

  /**
   * Adds a file's solids and external parts under a node. `ancestorPaths` are the files from the top down to this one.
   */
  function addFile({ root, firstMesh, externalParts }: StepFile, node: number, ancestorPaths: readonly string[]): void {
    addSolids(node, root, firstMesh)
    checkLimit(ancestorPaths.length, MAX_DEPTH, 'assemblies within each other')
    for (const { name, parentFromFile, file } of externalParts) {
      if (ancestorPaths.includes(file.path)) {
        context.warn(`The part "${basename(file.path)}" contains itself, and is shown once.`)
        continue
      }
      const partFile = loadPartFile(file)
      if (partFile) addFile(partFile, addNode(name, node, parentFromFile), [...ancestorPaths, file.path])
    }
  }

  const topFile = tessellate(topText)
  addFile(topFile, addNode(topFile.root.name || context.name, null, IDENTITY), [context.path])
  return {
    nodes,
    meshes: solids.meshes,
    materials: solids.materials,
    images: [],
    upAxis: 'z',
    metresPerUnit: unit.metres,
  }
}
