// `clipspace inspect`: prints a model's counts, size and warnings, and with `--checks` its faults.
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
import { EXIT, formatWarnings, printResult, type JsonFlag } from './output'
import { checkDistances, resolveTargets, type PlayerFlags } from './player-flags'

type InspectFlags = JsonFlag & PlayerFlags & PoseFlags & { checks?: true }

/** The readable output lists at most this many of a fault's parts, and as many of its details. */
const MAX_LISTED_PER_FAULT = 5

const formatPoint = (point: readonly number[]): string => `(${point.map((value) => formatNumber(value, 7)).join(', ')})`

function describeModel(file: string, scene: Scene, polygons: PolygonCounts): string[] {
  const { format, bounds, metresPerUnit, warnings } = scene
  const lines = [`${file}: ${format}, ${describeCounts(scene)}, ${scene.upAxis.toUpperCase()} up`]
  if (bounds) {
    lines.push(`  ${formatSize(bounds, metresPerUnit)}, from ${formatPoint(bounds.min)} to ${formatPoint(bounds.max)}`)
  }
  if (polygons.quads + polygons.ngons > 0) lines.push(`  authored as ${describePolygons(polygons)}`)
  return [...lines, ...formatWarnings(warnings)]
}

function describeFault(fault: NamedFault): string[] {
  const { id, severity, parts, details } = fault
  const listedParts = parts.slice(0, MAX_LISTED_PER_FAULT)
  if (parts.length > MAX_LISTED_PER_FAULT) listedParts.push('…')
  const partNames = listedParts.join(', ')
  const location = partNames ? ` in ${partNames}` : ''
  return [
    `  ${severity}: ${checkFor(fault).title} (${id}), ${describeFaultCount(fault)}${location}`,
    ...details.slice(0, MAX_LISTED_PER_FAULT).map((line) => `    ${line}`),
  ]
}

const describeChecks = (faults: readonly NamedFault[]): string[] =>
  faults.length === 0 ? ['  All checks pass.'] : faults.flatMap(describeFault)

/** Returns the scene in the pose that `--clip` and `--time` ask for, with its counts and bounds in that pose. */
function applyPose(scene: Scene, flags: PoseFlags): Scene {
  const { clip, time } = poseFromFlags(scene, flags)
  if (!clip) return scene
  const nodes = poseAt(scene.nodes, clip, time)
  const visibleParts = withoutHiddenParts(listParts({ ...scene, nodes }), nodes)
  return { ...scene, nodes, ...summariseParts(visibleParts) }
}

/** Prints the result for one model, and resolves to its exit status. Null `targets` are the default ones. */
async function inspectModel(
  { file, options }: ListedModel,
  flags: InspectFlags,
  targets: readonly Target[] | null,
): Promise<number> {
  const scene = applyPose(await importModel(file, options), flags)
  let checks: NamedFault[] | undefined
  if (flags.checks) {
    const circumstances = circumstancesForScene(scene, flags)
    checks = (await checkModel(file, scene, options, circumstances, targets)).faults
  }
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

/** Runs the command on every model at `paths`, and resolves to the exit status. */
export async function runInspect(paths: readonly string[], flags: InspectFlags): Promise<number> {
  if (flags.checks) checkDistances(flags)
  const targets = flags.checks && flags.engine ? await resolveTargets(flags) : null
  return forEachModelIn(paths, flags, (model) => inspectModel(model, flags, targets))
}
