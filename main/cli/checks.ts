import { checkFor, describeCount, type CheckId, type Severity } from '@core/checks/catalogue'
import { examineMeshes, flickerFault, namesOf, partFaults, rankFaults } from '@core/checks/faults'
import { summarise } from '@core/flicker/summary'
import { allTargets, USUAL_TARGETS, viewingOf, type Target } from '@core/flicker/targets'
import { savedParts } from '@core/scene/parts'
import type { Scene } from '@core/scene/scene'
import { validateModel, type ImportOptions } from '../import/import-model'
import { circumstancesFor, finderFor, type PlayerFlags } from './players'

export interface CheckResult {
  id: CheckId
  severity: Severity
  count: number
  parts: string[]
  details: string[]
}

const MOST_NAMED = 5

/** Without `chosen`, flicker is judged in the targets that a new window has ticked. */
export async function runChecks(
  file: string,
  scene: Scene,
  options: ImportOptions,
  flags: PlayerFlags = {},
  chosen: readonly Target[] | null = null,
): Promise<CheckResult[]> {
  const { materials, missingFiles } = scene
  const parts = savedParts(scene)
  const circumstances = circumstancesFor(scene, flags)
  const { metresPerUnit } = circumstances
  const finder = finderFor(scene, circumstances, (text) => scene.warnings.push(text))
  const judged = []
  for (const target of chosen ?? allTargets().filter(({ id }) => USUAL_TARGETS.includes(id)))
    judged.push({ target, verdict: await finder.judge(viewingOf(target, circumstances)) })
  const faults = rankFaults({
    ofParts: partFaults(examineMeshes(scene), parts, materials, metresPerUnit),
    flicker: flickerFault(summarise(judged), chosen !== null),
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
  return results.flatMap((result) => {
    const { id, severity, parts, details } = result
    const names = [...parts.slice(0, MOST_NAMED), ...(parts.length > MOST_NAMED ? ['…'] : [])].join(', ')
    return [
      `  ${severity}: ${checkFor(result).title} (${id}), ${describeCount(result)}${names && ` in ${names}`}`,
      ...details.slice(0, MOST_NAMED).map((line) => `    ${line}`),
    ]
  })
}
