// An assembly may name other files for its parts. Open CASCADE is given one file at a time, so their places are found here.
import { groupBy } from '@core/basics/collections'
import { IDENTITY, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import { addScaled, cross, dot, normalize, scale, tripleAt, ZERO, type Vec3 } from '@core/math/vec3'
import { checkLimit, MAX_DEPTH, MAX_NODES, MAX_TEXT_BYTES } from '../limits'
import { StepEntities, type StepParameter } from './entities'

export interface ExternalPart {
  name: string
  path: string
  parentFromFile: Mat4
}

/** Drawings and notes are attached in the same way as parts. */
const DOCUMENT_EXTENSIONS = /\.(pdf|txt|docx?|xlsx?|html?|xml|png|jpe?g|dxf|dwg)$/i

/** By product definition, the file that holds it. */
function findPartFiles(entities: StepEntities): Map<StepParameter, string> {
  const located = new Map(
    entities
      .allOfType('APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT')
      .flatMap(([, [path, , , documents]]) => [documents].flat().map((document) => [document, path] as const)),
  )
  function pathOf(document: StepParameter): string {
    const [id, name] = entities.parametersOf(document) ?? []
    return [located.get(document), id, name].map((each) => String(each ?? '')).find((each) => /\.\w+$/.test(each)) ?? ''
  }
  const pairs = [
    ...entities
      .allOfType('APPLIED_DOCUMENT_REFERENCE')
      .flatMap(([, [document, , items]]) => [items].flat().map((item) => [item, pathOf(document)] as const)),
    ...entities
      .allOfType('PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS')
      .flatMap(([id, own]) => [own[4]].flat().map((document) => [id, pathOf(document)] as const)),
  ]
  return new Map(pairs.filter(([, path]) => path && !DOCUMENT_EXTENSIONS.test(path)))
}

function readAxisPlacement(entities: StepEntities, placement: StepParameter | undefined, lengthScale: number): Mat4 {
  const [, point, axis, reference] = entities.parametersOf(placement) ?? []
  const vector = (id: StepParameter, usual: Vec3): Vec3 => {
    const values = entities.parametersOf(id)?.[1]
    return Array.isArray(values) && values.length === 3 ? tripleAt(values.map(Number), 0) : usual
  }
  const z = normalize(vector(axis, [0, 0, 1]))
  const toward = vector(reference, Math.abs(z[0]) < 1 - 1e-9 ? [1, 0, 0] : [0, 1, 0])
  const x = normalize(addScaled(toward, z, -dot(toward, z)))
  return [...x, 0, ...cross(z, x), 0, ...z, 0, ...scale(vector(point, ZERO), lengthScale), 1]
}

/** By an occurrence of a part in an assembly. */
function readOccurrenceTransforms(entities: StepEntities, lengthScale: number): Map<StepParameter | undefined, Mat4> {
  const definitionOf = (shape: StepParameter): StepParameter | undefined => entities.parametersOf(shape)?.[2]
  const owners = new Map(
    entities
      .allOfType('SHAPE_DEFINITION_REPRESENTATION')
      .map(([, [shape, representation]]) => [representation, definitionOf(shape)]),
  )
  return new Map(
    entities.allOfType('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION').map(([, [relation, shape]]) => {
      const occurrence = definitionOf(shape)
      const [, , first] = entities.parametersOf(relation, /^REPRESENTATION_RELATIONSHIP$/) ?? []
      const [, , from, to] =
        entities.parametersOf(entities.parametersOf(relation, /_WITH_TRANSFORMATION$/)?.at(-1)) ?? []
      const moved = multiply(
        readAxisPlacement(entities, to, lengthScale),
        invertAffine(readAxisPlacement(entities, from, lengthScale)) ?? IDENTITY,
      )
      // Some programs name the assembly first, and the part second.
      const isReversed = first !== undefined && owners.get(first) === entities.parametersOf(occurrence)?.[3]
      return [occurrence, isReversed ? (invertAffine(moved) ?? IDENTITY) : moved]
    }),
  )
}

/** `lengthScale` turns the file's unit into the wanted one. */
export function findExternalParts(text: Buffer, lengthScale: number): ExternalPart[] {
  if (!['DOCUMENT_', '_DOCUMENTS', 'document_'].some((word) => text.includes(word)) || text.length > MAX_TEXT_BYTES)
    return []
  const entities = new StepEntities(text.toString('latin1'))
  const files = findPartFiles(entities)
  if (files.size === 0) return []
  const placements = readOccurrenceTransforms(entities, lengthScale)
  const occurrences = entities
    .allOfType('NEXT_ASSEMBLY_USAGE_OCCURRENCE')
    .map(([id, [, , , assembly, part]]) => ({ id, assembly, part }))
  const within = new Map(groupBy(occurrences, ({ assembly }) => assembly).map((own) => [own[0].assembly, own]))
  const used = new Set(occurrences.map(({ part }) => part))

  const parts: ExternalPart[] = []
  let visits = 0
  function visit(definition: StepParameter, parentFromFile: Mat4, depth: number): void {
    checkLimit(depth, MAX_DEPTH, 'assemblies within each other')
    checkLimit(++visits, MAX_NODES, 'nodes')
    const path = files.get(definition)
    const own = within.get(definition) ?? []
    if (path && own.length === 0) {
      const [id, name] = entities.parametersOf(entities.parametersOf(entities.parametersOf(definition)?.[2])?.[2]) ?? []
      parts.push({ name: String(name || id || path), path, parentFromFile })
    }
    for (const { id, part } of own) visit(part, multiply(parentFromFile, placements.get(id) ?? IDENTITY), depth + 1)
  }
  for (const definition of new Set([...within.keys(), ...files.keys()]))
    if (!used.has(definition)) visit(definition, IDENTITY, 0)
  return parts
}
