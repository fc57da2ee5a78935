// Gathers every check into one ranked list. The window and the command line both come through here.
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

export interface Fault {
  id: CheckId
  severity: Severity
  /** A fault in a mesh counts once, however often the mesh is drawn. */
  count: number
  /** A null spot is the whole part. */
  places: { part: number; elements: MarkedElements | null }[]
  /** Names or messages, where the fault has no place on the model. */
  details: string[]
}

/** What Khronos's validator found. Only the first errors have their messages. */
export interface Validation {
  count: number
  messages: string[]
}

type Geometry = Pick<Scene, 'nodes' | 'meshes' | 'materials'>

/** What does not change with the pose. It takes the time, so it is worth keeping. */
export interface ExaminedMeshes {
  /** 1 for each node that the file has switched off, and that is not checked. */
  hidden: Uint8Array
  bodies: Body[]
  flaws: Flaws[]
}

export function examineMeshes({ nodes: all, meshes, materials }: Geometry): ExaminedMeshes {
  const hidden = hiddenInFile(all)
  const nodes = hidden.includes(1) ? all.map((node, i) => (hidden[i] ? { ...node, mesh: null } : node)) : all
  const bodies = findBodies(nodes, meshes)
  // No engine draws a hull, so its UVs and normals do not matter.
  const { hulls } = levelsOf(nodes)
  const drawn = new Set(
    [...new Set(nodes.map(({ mesh }, node) => (hulls[node] ? null : mesh)))].flatMap((mesh) =>
      mesh === null ? [] : meshes[mesh].primitives,
    ),
  )
  return {
    hidden,
    bodies,
    flaws: [
      ...bodies.map(({ flaws }) => flaws),
      ...[...drawn].map((each) => findAttributeFlaws(each, materials[each.material])),
    ],
  }
}

const createFault = (id: CheckId, fields: Partial<Fault> = {}): Fault => ({
  id,
  severity: CHECKS[id].severity,
  count: 0,
  places: [],
  details: [],
  ...fields,
})

export function findPartFaults(
  { flaws, hidden }: ExaminedMeshes,
  parts: readonly Part[],
  materials: Geometry['materials'],
  metresPerUnit: number | null,
): Fault[] {
  const faults = new Map<CheckId, Fault>()
  const faultOf = (id: CheckId): Fault => faults.get(id) ?? (faults.set(id, createFault(id)), faultOf(id))
  const spotsOf = new Map<Primitive, [CheckId, MarkedElements | null][]>()
  for (const [id, { count, spots }] of flaws.flatMap(({ byId }) => [...byId])) {
    faultOf(id).count += count
    for (const [primitive, spot] of spots) spotsOf.set(primitive, [...(spotsOf.get(primitive) ?? []), [id, spot]])
  }
  const counted = new Set<string>()
  parts.forEach((each, part) => {
    if (hidden[each.node]) return
    for (const [id, spot] of spotsOf.get(each.source) ?? []) faultOf(id).places.push({ part, elements: spot })
    for (const id of findPlacementFaults(each, metresPerUnit ?? 1)) {
      faultOf(id).places.push({ part, elements: null })
      if (!counted.has(`${id} ${each.node}`)) faultOf(id).count++
      counted.add(`${id} ${each.node}`)
    }
  })
  // A two-sided material hides which way its faces point.
  for (const fault of [faults.get('inside-out'), faults.get('inconsistent-winding')]) {
    if (fault?.places.every(({ part }) => materials[parts[part].source.material].sides === 'double'))
      fault.severity = 'warning'
  }
  return [...faults.values()]
}

/**
 * Flicker that is seen is an error if it is in the user's own targets, or in one plane and so in any. Without any, the
 * overlaps in one plane that no player sees are a note.
 */
export function createFlickerFault({ entries: listed, dismissed }: FlickerSummary, areTargetsChosen: boolean): Fault {
  const whole = (parts: readonly number[]): Fault['places'] =>
    [...new Set(parts)].map((part) => ({ part, elements: null }))
  if (listed.length === 0) {
    const unseen = dismissed.filter(({ isCoplanar }) => isCoplanar)
    return createFault('z-fighting', {
      severity: 'info',
      count: unseen.length,
      places: whole(unseen.flatMap(({ parts }) => parts)),
    })
  }
  return createFault('z-fighting', {
    severity: areTargetsChosen || listed.some(({ place }) => place.kind === 'coplanar') ? 'error' : 'warning',
    count: listed.length,
    places: whole(listed.flatMap(({ place }) => place.layers.flatMap(({ faces }) => faces.map(({ part }) => part)))),
  })
}

export interface FaultSources {
  ofParts: readonly Fault[]
  flicker: Fault
  missingFiles: readonly string[]
  validation: Validation | null
}

/** Only those that found something, the worst first. */
export function rankFaults({ ofParts, flicker, missingFiles, validation }: FaultSources): Fault[] {
  const order = Object.keys(CHECKS)
  return [
    ...ofParts,
    flicker,
    createFault('missing-files', { count: missingFiles.length, details: [...missingFiles] }),
    createFault('gltf-validator', { count: validation?.count ?? 0, details: validation?.messages ?? [] }),
  ]
    .filter(({ count }) => count > 0)
    .sort(
      (a, b) =>
        SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) || order.indexOf(a.id) - order.indexOf(b.id),
    )
}

/** A fault that can be told without the model. */
export interface NamedFault extends Omit<Fault, 'places'> {
  parts: string[]
}

export const partNamesOf = ({ places }: Fault, parts: readonly Part[]): string[] => [
  ...new Set(places.map(({ part }) => parts[part].name)),
]

export function toNamedFault(fault: Fault, parts: readonly Part[]): NamedFault {
  const { id, severity, count, details } = fault
  return { id, severity, count, parts: partNamesOf(fault, parts), details }
}

export function describeFaults(faults: readonly Pick<Fault, 'severity'>[]): string {
  const counts = SEVERITIES.map((severity) => faults.filter((fault) => fault.severity === severity).length)
  const words = SEVERITIES.flatMap((severity, i) =>
    counts[i] > 0 ? countOf(counts[i], SEVERITY_NAMES[severity].toLowerCase()) : [],
  )
  return words.join(', ') || 'All checks pass'
}
