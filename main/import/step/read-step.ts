// STEP describes exact surfaces. Open CASCADE, which is LGPL and so stays a separate file, turns them into triangles.
import { basename } from 'node:path'
import createOcct, { type OcctNode } from 'occt-import-js'
import { messageOf, UserError } from '@core/basics/errors'
import { IDENTITY, type Mat4 } from '@core/math/mat4'
import type { SceneContent, SceneNode } from '@core/scene/scene'
import type { FoundFile, ImportContext } from '../context'
import { checkLimit, MAX_DEPTH, MAX_NODES } from '../limits'
import { uriCandidates } from '../references'
import { asBuffer, toAsciiCompatible } from '../text/encoding'
import { findExternalParts } from './external-parts'
import { SolidCollector } from './solids'

const UNITS = [
  { pattern: /CONVERSION_BASED_UNIT\s*\(\s*'INCH/i, name: 'inch', metres: 0.0254 },
  { pattern: /CONVERSION_BASED_UNIT\s*\(\s*'FOOT/i, name: 'foot', metres: 0.3048 },
  { pattern: /\.MILLI\.\s*,\s*\.METRE\./i, name: 'millimeter', metres: 0.001 },
  { pattern: /\.CENTI\.\s*,\s*\.METRE\./i, name: 'centimeter', metres: 0.01 },
  { pattern: /\$\s*,\s*\.METRE\./i, name: 'meter', metres: 1 },
]
const UNIT_SEARCH_BYTES = 16 << 20

/** The unit is declared near one end of the file. Whichever is found, the geometry is converted to it. */
function detectUnit(text: Buffer): (typeof UNITS)[number] {
  const ends =
    text.toString('latin1', 0, UNIT_SEARCH_BYTES) +
    text.toString('latin1', Math.max(UNIT_SEARCH_BYTES, text.length - UNIT_SEARCH_BYTES))
  return UNITS.find(({ pattern }) => pattern.test(ends)) ?? UNITS[2]
}

const MAX_FILES = 5000

const hasSolids = ({ meshes, children }: OcctNode): boolean => meshes.length > 0 || children.some(hasSolids)

function toStepText(bytes: Uint8Array): Buffer {
  const text = asBuffer(toAsciiCompatible(bytes))
  if (!/END-ISO-10303-21/i.test(text.subarray(-4096).toString('latin1')))
    throw new UserError('It is cut short, or is not STEP: it does not end with "END-ISO-10303-21".')
  return text
}

/** One file of an assembly: its own solids, and where it places other files. Lengths are in the top file's unit. */
interface StepFile {
  root: OcctNode
  /** Of its first mesh, among all files'. */
  firstMesh: number
  placed: { name: string; parentFromFile: Mat4; file: FoundFile }[]
}

export async function readStep(bytes: Uint8Array, context: ImportContext): Promise<SceneContent> {
  const top = toStepText(bytes)
  const unit = detectUnit(top)
  let complaint = ''
  const note = (line: string): void => void (complaint ||= /ERR.*?:\s*(.*?)[\s*]*$/.exec(line)?.[1] ?? '')
  const occt = await createOcct({ print: note, printErr: note })
  const solids = new SolidCollector(context)

  function readDocument(text: Buffer, from?: FoundFile): StepFile {
    complaint = ''
    const result = occt.ReadStepFile(text, {
      linearUnit: unit.name,
      linearDeflectionType: 'bounding_box_ratio',
      linearDeflection: 0.001,
      angularDeflection: 0.3,
    })
    if (!result.success) throw new UserError(`It is not valid STEP. ${complaint}`.trim())
    if (complaint) context.warn(`Some of it could not be read: ${complaint}`)
    const placed = findExternalParts(text, detectUnit(text).metres / unit.metres).flatMap(({ path, ...part }) => {
      const file = context.find(uriCandidates(path), from)
      if ('problem' in file) context.reportMissing('Part', path, file.problem)
      return 'problem' in file ? [] : { ...part, file }
    })
    return { root: result.root, firstMesh: solids.add(result.meshes), placed }
  }

  const documents = new Map<string, StepFile | null>()
  function documentIn(file: FoundFile): StepFile | null {
    if (!documents.has(file.path)) {
      checkLimit(documents.size + 1, MAX_FILES, 'files in its assembly')
      context.progress(documents.size / (documents.size + 10))
      try {
        documents.set(file.path, readDocument(toStepText(file.read()), file))
      } catch (error) {
        context.warn(`The part "${basename(file.path)}" is left out. ${messageOf(error)}`)
        documents.set(file.path, null)
      }
    }
    return documents.get(file.path) ?? null
  }

  const nodes: SceneNode[] = []
  function addNode(name: string, parent: number | null, parentFromNode: Mat4, mesh: number | null = null): number {
    checkLimit(nodes.length + 1, MAX_NODES, 'nodes')
    return nodes.push({ name, parent, parentFromNode, mesh }) - 1
  }
  function fill(index: number, { meshes, children }: OcctNode, firstMesh: number): void {
    const { name } = nodes[index]
    for (const mesh of meshes) addNode(solids.meshes[firstMesh + mesh].name || name, index, IDENTITY, firstMesh + mesh)
    for (const child of children.filter(hasSolids))
      fill(addNode(child.name || context.name, index, IDENTITY), child, firstMesh)
  }
  function place({ root, firstMesh, placed }: StepFile, index: number, open: readonly string[]): void {
    fill(index, root, firstMesh)
    checkLimit(open.length, MAX_DEPTH, 'assemblies within each other')
    for (const { name, parentFromFile, file } of placed) {
      if (open.includes(file.path))
        context.warn(`The part "${basename(file.path)}" contains itself, and is shown once.`)
      const document = open.includes(file.path) ? null : documentIn(file)
      if (document) place(document, addNode(name, index, parentFromFile), [...open, file.path])
    }
  }
  const document = readDocument(top)
  place(document, addNode(document.root.name || context.name, null, IDENTITY), [context.path])
  return {
    nodes,
    meshes: solids.meshes,
    materials: solids.materials,
    images: [],
    upAxis: 'z',
    metresPerUnit: unit.metres,
  }
}
