import { poseAt } from '@core/animation/clips'
import { namedPose, type PoseFlags } from '@core/animation/named-pose'
import { circumstancesFor } from '@core/flicker/players'
import type { Target } from '@core/flicker/targets'
import { listParts, savedParts, shownAsSaved, summarise } from '@core/scene/parts'
import { polygonsOf, type Polygons } from '@core/scene/polygons'
import type { Scene } from '@core/scene/scene'
import { describeCounts, describePolygons } from '@core/scene/statistics'
import { formatNumber, formatSize } from '@core/text/numbers'
import { importModel } from '../import/import-model'
import { examine } from '../review/examine'
import { describeChecks } from './checks'
import { forEachModelIn, type ListedModel } from './each-model'
import { EXIT, printResult, type JsonFlag } from './output'
import { checkDistances, targetsOf, type PlayerFlags } from './players'

function describe(file: string, scene: Scene, polygons: Polygons): string[] {
  const { format, bounds, metresPerUnit, warnings } = scene
  const corner = (values: readonly number[]): string => `(${values.map((value) => formatNumber(value, 7)).join(', ')})`
  return [
    `${file}: ${format}, ${describeCounts(scene)}, ${scene.upAxis.toUpperCase()} up`,
    ...(bounds ? [`  ${formatSize(bounds, metresPerUnit)}, from ${corner(bounds.min)} to ${corner(bounds.max)}`] : []),
    ...(polygons.quads + polygons.ngons > 0 ? [`  authored as ${describePolygons(polygons)}`] : []),
    ...warnings.map((warning) => `  warning: ${warning}`),
  ]
}

type Flags = JsonFlag & PlayerFlags & PoseFlags & { checks?: true }

function posed(scene: Scene, flags: PoseFlags): Scene {
  const { clip, time } = namedPose(scene, flags)
  if (!clip) return scene
  const nodes = poseAt(scene.nodes, clip, time)
  return { ...scene, nodes, ...summarise(shownAsSaved(listParts({ ...scene, nodes }), nodes)) }
}

async function report(
  { file, options }: ListedModel,
  flags: Flags,
  targets: readonly Target[] | null,
): Promise<number> {
  const scene = posed(await importModel(file, options), flags)
  const checks = flags.checks && (await examine(file, scene, options, circumstancesFor(scene, flags), targets)).faults
  const { format, triangles, points, lines, bounds, warnings, metresPerUnit, upAxis } = scene
  const clips = scene.clips.map(({ name, duration }) => ({ name, duration }))
  const polygons = polygonsOf(shownAsSaved(savedParts(scene), scene.nodes))
  printResult(
    flags,
    { file, format, triangles, points, lines, polygons, bounds, warnings, metresPerUnit, upAxis, clips, checks },
    [...describe(file, scene, polygons), ...(checks ? describeChecks(checks) : [])],
  )
  return checks?.some(({ severity }) => severity === 'error') ? EXIT.findings : EXIT.fine
}

export async function inspect(paths: readonly string[], flags: Flags): Promise<number> {
  if (flags.checks) checkDistances(flags)
  const targets = flags.checks && flags.engine ? await targetsOf(flags) : null
  return forEachModelIn(paths, flags, (model) => report(model, flags, targets))
}
