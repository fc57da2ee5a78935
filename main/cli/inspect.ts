import { poseAt } from '@core/animation/clips'
import { poseFromFlags, type PoseFlags } from '@core/animation/pose'
import { checkFor, describeFaultCount } from '@core/checks/catalogue'
import type { NamedFault } from '@core/checks/faults'
import { circumstancesForScene } from '@core/flicker/player-options'
import type { Target } from '@core/flicker/targets'
import { listParts, savedParts, summariseParts, withoutHiddenParts } from '@core/scene/parts'
import { countPolygons, type PolygonCounts } from '@core/scene/polygons'
import type { Scene } from '@core/scene/scene'
import { describeCounts, describePolygons } from '@core/scene/statistics'
import { formatNumber, formatSize } from '@core/text/numbers'
import { importModel } from '../import/import-model'
import { checkModel } from '../review/check-model'
import { forEachModelIn, type ListedModel } from './each-model'
import { EXIT, printResult, type JsonFlag } from './output'
import { checkDistances, resolveTargets, type PlayerFlags } from './player-flags'

function describeModel(file: string, scene: Scene, polygons: PolygonCounts): string[] {
  const { format, bounds, metresPerUnit, warnings } = scene
  const corner = (values: readonly number[]): string => `(${values.map((value) => formatNumber(value, 7)).join(', ')})`
  return [
    `${file}: ${format}, ${describeCounts(scene)}, ${scene.upAxis.toUpperCase()} up`,
    ...(bounds ? [`  ${formatSize(bounds, metresPerUnit)}, from ${corner(bounds.min)} to ${corner(bounds.max)}`] : []),
    ...(polygons.quads + polygons.ngons > 0 ? [`  authored as ${describePolygons(polygons)}`] : []),
    ...warnings.map((warning) => `  warning: ${warning}`),
  ]
}

type InspectFlags = JsonFlag & PlayerFlags & PoseFlags & { checks?: true }

function applyPose(scene: Scene, flags: PoseFlags): Scene {
  const { clip, time } = poseFromFlags(scene, flags)
  if (!clip) return scene
  const nodes = poseAt(scene.nodes, clip, time)
  return { ...scene, nodes, ...summariseParts(withoutHiddenParts(listParts({ ...scene, nodes }), nodes)) }
}

async function inspectModel(
  { file, options }: ListedModel,
  flags: InspectFlags,
  targets: readonly Target[] | null,
): Promise<number> {
  const scene = applyPose(await importModel(file, options), flags)
  const checks =
    flags.checks && (await checkModel(file, scene, options, circumstancesForScene(scene, flags), targets)).faults
  const { format, triangles, points, lines, bounds, warnings, metresPerUnit, upAxis } = scene
  const clips = scene.clips.map(({ name, duration }) => ({ name, duration }))
  const polygons = countPolygons(withoutHiddenParts(savedParts(scene), scene.nodes))
  printResult(
    flags,
    { file, format, triangles, points, lines, polygons, bounds, warnings, metresPerUnit, upAxis, clips, checks },
    [...describeModel(file, scene, polygons), ...(checks ? describeChecks(checks) : [])],
  )
  return checks?.some(({ severity }) => severity === 'error') ? EXIT.findings : EXIT.fine
}

export async function runInspect(paths: readonly string[], flags: InspectFlags): Promise<number> {
  if (flags.checks) checkDistances(flags)
  const targets = flags.checks && flags.engine ? await resolveTargets(flags) : null
  return forEachModelIn(paths, flags, (model) => inspectModel(model, flags, targets))
}

const MAX_LISTED_PER_FAULT = 5

export function describeChecks(results: readonly NamedFault[]): string[] {
  if (results.length === 0) return ['  All checks pass.']
  return results.flatMap((result) => {
    const { id, severity, parts, details } = result
    const names = [...parts.slice(0, MAX_LISTED_PER_FAULT), ...(parts.length > MAX_LISTED_PER_FAULT ? ['…'] : [])].join(
      ', ',
    )
    return [
      `  ${severity}: ${checkFor(result).title} (${id}), ${describeFaultCount(result)}${names && ` in ${names}`}`,
      ...details.slice(0, MAX_LISTED_PER_FAULT).map((line) => `    ${line}`),
    ]
  })
}
