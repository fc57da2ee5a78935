// Finds the parts that a STEP assembly keeps in other files, and their transforms. Open CASCADE cannot follow these
// references, because it is given one file at a time.
import { groupBy } from '@core/basics/collections'
import { IDENTITY, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import { addScaled, cross, dot, normalize, scale, tripleAt, ZERO, type Vec3 } from '@core/math/vec3'
import { checkLimit, MAX_DEPTH, MAX_NODES, MAX_TEXT_BYTES } from '../limits'
import { StepEntities, type StepParameter } from './entities'

/** One occurrence, in an assembly, of a part that is in another file. */
export interface ExternalPart {
  name: string
  /** The part's file, as the assembly names it. */
  path: string
  /** Takes the part's file into the space of the file that names it. */
  parentFromFile: Mat4
}

/** Drawings and notes are attached in the same way as parts, and are told from them by their extensions. */
const DOCUMENT_EXTENSIONS = /\.(pdf|txt|docx?|xlsx?|html?|xml|png|jpe?g|dxf|dwg)$/i

/** Maps each PRODUCT_DEFINITION that is kept in another file to that file's path. */
function findPartFiles(entities: StepEntities): Map<StepParameter, string> {
  const assignedPaths = new Map(
    entities
      .allOfType('APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT')
      .flatMap(([, [path, , , documents]]) => [documents].flat().map((document) => [document, path] as const)),
  )
  /** A document's path is assigned to it, or is its id or its name: whichever of those first has an extension. */
  function pathOf(document: StepParameter): string {
    const [id, name] = entities.parametersOf(document) ?? []
    const candidates = [assignedPaths.get(document), id, name].map((value) => String(value ?? ''))
    return candidates.find((candidate) => /\.\w+$/.test(candidate)) ?? ''
  }
  // The application protocols have two ways to attach a document to a definition.
  const byReference = entities
    .allOfType('APPLIED_DOCUMENT_REFERENCE')
    .flatMap(([, [document, , items]]) => [items].flat().map((definition) => [definition, pathOf(document)] as const))
  const byAssociation = entities
    .allOfType('PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS')
    .flatMap(([id, [, , , , documents]]) => [documents].flat().map((document) => [id, pathOf(document)] as const))
  return new Map([...byReference, ...byAssociation].filter(([, path]) => path && !DOCUMENT_EXTENSIONS.test(path)))
}

/** Converts an AXIS2_PLACEMENT_3D, which has a location, a Z axis and a rough direction for X, into a matrix. */
function readAxisPlacement(entities: StepEntities, placement: StepParameter | undefined, lengthScale: number): Mat4 {
  const [, location, axis, refDirection] = entities.parametersOf(placement) ?? []
  const readVector = (id: StepParameter, defaultValue: Vec3): Vec3 => {
    const values = entities.parametersOf(id)?.[1]
    return Array.isArray(values) && values.length === 3 ? tripleAt(values.map(Number), 0) : defaultValue
  }
  const z = normalize(readVector(axis, [0, 0, 1]))
  const roughX = readVector(refDirection, Math.abs(z[0]) < 1 - 1e-9 ? [1, 0, 0] : [0, 1, 0])
  const x = normalize(addScaled(roughX, z, -dot(roughX, z)))
  return [...x, 0, ...cross(z, x), 0, ...z, 0, ...scale(readVector(location, ZERO), lengthScale), 1]
}

/** Maps each NEXT_ASSEMBLY_USAGE_OCCURRENCE to the matrix that takes its part into its assembly. */
function readOccurrenceTransforms(entities: StepEntities, lengthScale: number): Map<StepParameter | undefined, Mat4> {
  /** Returns what a PRODUCT_DEFINITION_SHAPE is the shape of: a product definition, or an occurrence. */
  const definitionOf = (shape: StepParameter): StepParameter | undefined => entities.parametersOf(shape)?.[2]
  const definitionByRepresentation = new Map(
    entities
      .allOfType('SHAPE_DEFINITION_REPRESENTATION')
      .map(([, [shape, representation]]) => [representation, definitionOf(shape)]),
  )
  return new Map(
    entities.allOfType('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION').map(([, [relationship, shape]]) => {
      const occurrence = definitionOf(shape)
      const [, , , assembly] = entities.parametersOf(occurrence) ?? []
      const [, , firstRepresentation] = entities.parametersOf(relationship, /^REPRESENTATION_RELATIONSHIP$/) ?? []
      const transformation = entities.parametersOf(relationship, /_WITH_TRANSFORMATION$/)?.at(-1)
      const [, , firstPlacement, secondPlacement] = entities.parametersOf(transformation) ?? []
      const secondFromFirst = multiply(
        readAxisPlacement(entities, secondPlacement, lengthScale),
        invertAffine(readAxisPlacement(entities, firstPlacement, lengthScale)) ?? IDENTITY,
      )
      // The part should come first and the assembly second, but some programs write them the other way round.
      const isReversed =
        firstRepresentation !== undefined && definitionByRepresentation.get(firstRepresentation) === assembly
      return [occurrence, isReversed ? (invertAffine(secondFromFirst) ?? IDENTITY) : secondFromFirst]
    }),
  )
}

/** Follows a PRODUCT_DEFINITION, through its formation, to its PRODUCT's name or id. */
function readProductName(entities: StepEntities, definition: StepParameter): StepParameter | undefined {
  const formation = entities.parametersOf(definition)?.[2]
  const product = entities.parametersOf(formation)?.[2]
  const [id, name] = entities.parametersOf(product) ?? []
  return name || id
}

/**
 * Walks a file's assemblies from their roots, and lists each leaf that is in another file. Translations are multiplied
 * by `lengthScale`, which converts this file's unit into the model's.
 */
export function findExternalParts(text: Buffer, lengthScale: number): ExternalPart[] {
  // Most files name no documents, and need not be parsed at all.
  const mentionsDocuments = ['DOCUMENT_', '_DOCUMENTS', 'document_'].some((word) => text.includes(word))
  if (!mentionsDocuments || text.length > MAX_TEXT_BYTES) return []
  const entities = new StepEntities(text.toString('latin1'))
  const partFiles = findPartFiles(entities)
  if (partFiles.size === 0) return []
  const transforms = readOccurrenceTransforms(entities, lengthScale)
  const occurrences = entities
    .allOfType('NEXT_ASSEMBLY_USAGE_OCCURRENCE')
    .map(([id, [, , , assembly, part]]) => ({ id, assembly, part }))
  const occurrencesByAssembly = new Map(
    groupBy(occurrences, ({ assembly }) => assembly).map((group) => [group[0].assembly, group]),
  )

  const externalParts: ExternalPart[] = []
  let visitCount = 0
  function visit(definition: StepParameter, parentFromFile: Mat4, depth: number): void {
    visitCount++
    checkLimit(depth, MAX_DEPTH, 'assemblies within each other')
    checkLimit(visitCount, MAX_NODES, 'nodes')
    const path = partFiles.get(definition)
    const children = occurrencesByAssembly.get(definition) ?? []
    if (path && children.length === 0) {
      externalParts.push({ name: String(readProductName(entities, definition) || path), path, parentFromFile })
    }
    for (const { id, part } of children) {
      visit(part, multiply(parentFromFile, transforms.get(id) ?? IDENTITY), depth + 1)
    }
  }
  const nonRoots = new Set(occurrences.map(({ part }) => part))
  for (const definition of new Set([...occurrencesByAssembly.keys(), ...partFiles.keys()])) {
    if (!nonRoots.has(definition)) visit(definition, IDENTITY, 0)
  }
  return externalParts
}
