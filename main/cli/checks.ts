import { CHECKS, describeCount, type CheckId, type Severity } from '@core/checks/catalogue'
import { examineMeshes, fightingOverlaps, namesOf, partFaults, rankFaults } from '@core/checks/faults'
import { diagonal } from '@core/math/box'
import { listParts } from '@core/scene/parts'
import type { Scene } from '@core/scene/scene'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { USUAL_REACH } from '@core/zfight/overlap'
import { findOverlaps } from '@core/zfight/search'
import { validateModel, type ImportOptions } from '../import/import-model'

export interface CheckResult {
  id: CheckId
  severity: Severity
  count: number
  parts: string[]
  details: string[]
}

const MOST_NAMED = 5

export async function runChecks(file: string, scene: Scene, options: ImportOptions): Promise<CheckResult[]> {
  const { bounds, materials, metresPerUnit, missingFiles } = scene
  const parts = listParts(scene)
  const { overlaps } = findOverlaps(gatherSurfaces(parts, materials), bounds ? USUAL_REACH * diagonal(bounds) : 0)
  const faults = rankFaults({
    ofParts: partFaults(examineMeshes(scene), parts, materials, metresPerUnit),
    fighting: fightingOverlaps(overlaps, bounds),
    missingFiles,
    validation: scene.format === 'glb' || scene.format === 'gltf' ? await validateModel(file, options) : null,
  })
  return faults.map((fault) => ({
    id: fault.id,
    severity: fault.severity,
    count: fault.count,
    parts: namesOf(fault, parts),
    details: fault.details,
  }))
}

export function describeChecks(results: readonly CheckResult[]): string[] {
  if (results.length === 0) return ['  All checks pass.']
  return results.flatMap(({ id, severity, count, parts, details }) => {
    const names = [...parts.slice(0, MOST_NAMED), ...(parts.length > MOST_NAMED ? ['…'] : [])].join(', ')
    return [
      `  ${severity}: ${CHECKS[id].title} (${id}), ${describeCount(id, count)}${names && ` in ${names}`}`,
      ...details.slice(0, MOST_NAMED).map((line) => `    ${line}`),
    ]
  })
}
