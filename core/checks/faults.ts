// Gathers every check into one ranked list of faults. The window and the command line both come through here.
//
// The meshes are examined once, in their own space: their topology (bodies.ts) and their vertex data (attributes.ts).
// That gives flaws, which become faults when they are located on the parts that draw those meshes. To them are added
// the faults of each part's transform (placement.ts), flicker, missing files, and what the glTF validator says.
import type { FlickerSummary } from '../flicker/summary'
import { levelsOf } from '../scene/levels'
import type { Part } from '../scene/parts'
import type { Primitive, Scene } from '../scene/scene'
import { hiddenInFile } from '../scene/tree'
import { countOf } from '../text/numbers'
import { findAttributeFlaws } from './attributes'
import { findBodies, type Body } from './bodies'
import { CHECKS, SEVERITIES, SEVERITY_NAMES, type CheckId, type Severity } from './catalogue'
import type { Flaws, MarkedElements } from './flaws'
import { findPlacementFaults } from './placement'

/** All that one check has found in a model. */
export interface Fault {
  id: CheckId
  severity: Severity
  /** How many of the check's unit were found. A fault in a mesh counts once, however often the mesh is drawn. */
  count: number
  /** Where the fault is, by the index of each part. Null `elements` stand for the whole part. */
  places: { part: number; elements: MarkedElements | null }[]
  /** Names or messages, where the fault has no place on the model. */
  details: string[]
}

/** The errors that Khronos's validator found. All are counted, but only the first have their messages. */
export interface Validation {
  count: number
  messages: string[]
}

/** The results that do not change with the pose. They take most of the time, so they are worth caching. */
export interface ExaminedMeshes {
  /** Has a 1 for each node that the file has switched off, and that is not checked. */
  hidden: Uint8Array
  bodies: Body[]
  flaws: Flaws[]
}

/** Runs the checks of topology and vertex data on every mesh that the file shows. */
export function examineMeshes(scene: Pick<Scene, 'nodes' | 'meshes' | 'materials'>): ExaminedMeshes {
  const { meshes, materials } = scene
  const hidden = hiddenInFile(scene.nodes)
  const nodes = hidden.includes(1)
    ? scene.nodes.map((node, i) => (hidden[i] ? { ...node, mesh: null } : node))
    : scene.nodes
  const bodies = findBodies(nodes, meshes)
  // No engine draws a collision hull, so its UVs and normals do not matter.
  const { hulls } = levelsOf(nodes)
  const drawnMeshes = new Set(nodes.flatMap(({ mesh }, node) => (mesh === null || hulls[node] ? [] : mesh)))
  const drawnPrimitives = new Set([...drawnMeshes].flatMap((mesh) => meshes[mesh].primitives))
  const attributeFlaws = [...drawnPrimitives].map((primitive) =>
    findAttributeFlaws(primitive, materials[primitive.material]),
  )
  return { hidden, bodies, flaws: [...bodies.map(({ flaws }) => flaws), ...attributeFlaws] }
}

const createFault = (id: CheckId, fields: Partial<Fault> = {}): Fault => ({
  id,
  severity: CHECKS[id].severity,
  count: 0,
  places: [],
  details: [],
  ...fields,
})

/** Locates the meshes' flaws on the parts, and checks how each part is placed. A model without a unit is in metres. */
export function findPartFaults(
  { flaws, hidden }: ExaminedMeshes,
  parts: readonly Part[],
  materials: Scene['materials'],
  metresPerUnit: number | null,
): Fault[] {
  const faults = new Map<CheckId, Fault>()
  function faultOf(id: CheckId): Fault {
    const fault = faults.get(id) ?? createFault(id)
    faults.set(id, fault)
    return fault
  }

  const flawsByPrimitive = new Map<Primitive, [CheckId, MarkedElements | null][]>()
  for (const [id, { count, elementsByPrimitive }] of flaws.flatMap(({ byId }) => [...byId])) {
    faultOf(id).count += count
    for (const [primitive, elements] of elementsByPrimitive) {
      flawsByPrimitive.set(primitive, [...(flawsByPrimitive.get(primitive) ?? []), [id, elements]])
    }
  }

  // A fault of placement counts once for each node, however many parts that has.
  const countedNodes = new Set<string>()
  parts.forEach((part, index) => {
    if (hidden[part.node]) return
    for (const [id, elements] of flawsByPrimitive.get(part.source) ?? []) {
      faultOf(id).places.push({ part: index, elements })
    }
    for (const id of findPlacementFaults(part, metresPerUnit ?? 1)) {
      faultOf(id).places.push({ part: index, elements: null })
      const key = `${id} ${part.node}`
      if (!countedNodes.has(key)) faultOf(id).count++
      countedNodes.add(key)
    }
  })

  // A two-sided material hides which way its faces point.
  const isTwoSided = (part: number): boolean => materials[parts[part].source.material].sides === 'double'
  for (const fault of [faults.get('inside-out'), faults.get('inconsistent-winding')]) {
    if (fault?.places.every(({ part }) => isTwoSided(part))) fault.severity = 'warning'
  }
  return [...faults.values()]
}

const wholeParts = (parts: readonly number[]): Fault['places'] =>
  [...new Set(parts)].map((part) => ({ part, elements: null }))

/**
 * Makes the z-fighting fault. Flicker that is seen is an error if the user chose the targets, or if it is in one plane
 * and so shows in any. Otherwise it is a warning. Without flicker, coplanar overlaps that no player sees are a note.
 */
export function createFlickerFault({ entries, dismissed }: FlickerSummary, areTargetsChosen: boolean): Fault {
  if (entries.length === 0) {
    const unseen = dismissed.filter(({ isCoplanar }) => isCoplanar)
    const places = wholeParts(unseen.flatMap(({ parts }) => parts))
    return createFault('z-fighting', { severity: 'info', count: unseen.length, places })
  }
  const isError = areTargetsChosen || entries.some(({ place }) => place.kind === 'coplanar')
  const faces = entries.flatMap(({ place }) => place.layers).flatMap((layer) => layer.faces)
  const places = wholeParts(faces.map(({ part }) => part))
  return createFault('z-fighting', { severity: isError ? 'error' : 'warning', count: entries.length, places })
}

export interface FaultSources {
  /** The result of `findPartFaults`. */
  ofParts: readonly Fault[]
  /** The result of `createFlickerFault`. */
  flicker: Fault
  missingFiles: readonly string[]
  /** Null if the model is not glTF, or has not been validated. */
  validation: Validation | null
}

/** Lists the faults of the checks that found something, by severity, and then in the order of the catalogue. */
export function rankFaults({ ofParts, flicker, missingFiles, validation }: FaultSources): Fault[] {
  const checkIds = Object.keys(CHECKS)
  const worstFirst = (a: Fault, b: Fault): number =>
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) || checkIds.indexOf(a.id) - checkIds.indexOf(b.id)
  const faults = [
    ...ofParts,
    flicker,
    createFault('missing-files', { count: missingFiles.length, details: [...missingFiles] }),
    createFault('gltf-validator', { count: validation?.count ?? 0, details: validation?.messages ?? [] }),
  ]
  return faults.filter(({ count }) => count > 0).sort(worstFirst)
}

/** A fault with the names of its parts instead of its places, so that it can be reported without the model. */
export interface NamedFault extends Omit<Fault, 'places'> {
  parts: string[]
}

/** Replaces a fault's places with the distinct names of their parts. */
export function toNamedFault({ id, severity, count, places, details }: Fault, parts: readonly Part[]): NamedFault {
  const names = new Set(places.map(({ part }) => parts[part].name))
  return { id, severity, count, parts: [...names], details }
}

/** Counts faults by severity, such as "1 error, 2 notes". */
export function describeFaults(faults: readonly Pick<Fault, 'severity'>[]): string {
  const phrases = SEVERITIES.flatMap((severity) => {
    const count = faults.filter((fault) => fault.severity === severity).length
    return count > 0 ? countOf(count, SEVERITY_NAMES[severity].toLowerCase()) : []
  })
  return phrases.join(', ') || 'All checks pass'
}
