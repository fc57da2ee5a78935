// `clipspace zfight`: lists the overlapping surfaces that one depth set-up cannot tell apart, whether or not they can
// be seen.
import { prefixError, UserError } from '@core/basics/errors'
import { resolveCamera } from '@core/camera/camera'
import { resolveView } from '@core/camera/view-options'
import { describeSetup } from '@core/depth/setup'
import { longestStep, minNearForGap, safeDistance } from '@core/depth/steps'
import { diagonal } from '@core/math/box'
import { clamp } from '@core/math/scalar'
import { DEFAULT_MAX_GAP_SHARE } from '@core/overlaps/overlap'
import {
  defaultViewingDistance,
  findFightingOverlaps,
  findOverlapsAtEveryLevel,
  mappingUpTo,
} from '@core/overlaps/z-fighting'
import type { Scene } from '@core/scene/scene'
import { countOf, formatArea, formatLength } from '@core/text/numbers'
import { importModel } from '../import/import-model'
import { forEachModel, listModelsAt } from './each-model'
import { EXIT, formatOmitted, printResult, type JsonFlag } from './output'
import { DEFAULT_SIZE, resolveViewFlags, type ViewFlags } from './view-flags'

/** The search covers gaps of up to this many depth steps at the viewing distance, within the limits below. */
const SEARCHED_DEPTH_STEPS = 1.5
/** A coarse set-up may widen the search from its default up to this share of the model's diagonal. */
const MAX_GAP_SHARE = 0.25
const MAX_LISTED_OVERLAPS = 30

type ZfightFlags = ViewFlags & JsonFlag & { distance?: number }

/** An overlap as `--json` prints it. Lengths and areas are in the model's units. */
interface Finding {
  parts: readonly string[]
  kind: string
  gap: number
  area: number
  /** The overlap is clean from up to this distance. */
  safeDistance: number
  /** The smallest near plane that would cure the overlap, or null if none would. */
  minNear: number | null
  looksAlike: boolean
}

function describeFinding(finding: Finding, metresPerUnit: number | null): string {
  const { parts, kind, gap, area, minNear } = finding
  const length = (value: number): string => formatLength(value, metresPerUnit)
  const cure = minNear === null ? '' : `; cured by near ${length(minNear)}`
  const state =
    kind === 'coplanar' ? 'coplanar' : `${length(gap)} apart, clean up to ${length(finding.safeDistance)}${cure}`
  return `  ${parts.join(' and ')}: ${formatArea(area, metresPerUnit)}, ${state}`
}

/** Prints the result for one model, and resolves to its exit status. The flags are checked before `load` is called. */
async function listOverlaps(file: string, load: () => Promise<Scene>, flags: ZfightFlags): Promise<number> {
  const viewOptions = await resolveViewFlags(flags, file)
  const scene = await load()
  const size = flags.size ?? DEFAULT_SIZE
  const camera = resolveCamera(resolveView(viewOptions, scene, size.width / size.height), scene.bounds, size)
  const bounds = scene.bounds ?? { min: [0, 0, 0], max: [0, 0, 0] }
  const distance = flags.distance ?? defaultViewingDistance(camera.mapping, bounds)
  const mapping = mappingUpTo(camera, distance)

  const metresPerUnit = viewOptions.metresPerUnit ?? scene.metresPerUnit
  const depthStep = longestStep(mapping, distance)
  const modelSize = diagonal(bounds)
  const maxGap = clamp(SEARCHED_DEPTH_STEPS * depthStep, DEFAULT_MAX_GAP_SHARE * modelSize, MAX_GAP_SHARE * modelSize)
  const { overlaps, searchedGap, isTruncated } = findOverlapsAtEveryLevel(scene, maxGap, metresPerUnit ?? 1)
  const findings = findFightingOverlaps(overlaps, mapping, distance).map(
    ({ overlap: { names, kind, gap, looksAlike }, area }): Finding => ({
      parts: names,
      kind,
      gap,
      area,
      safeDistance: kind === 'coplanar' ? 0 : safeDistance(mapping, gap),
      minNear: kind === 'coplanar' ? null : minNearForGap(mapping, gap, distance),
      looksAlike,
    }),
  )
  const truncated = isTruncated || searchedGap < Math.min(maxGap, depthStep)

  const length = (value: number): string => formatLength(value, metresPerUnit)
  const setup = `${describeSetup(mapping)}, near ${length(mapping.near)}`
  printResult(flags, { file, findings, distance, searchedGap, truncated }, [
    `${file}: ${countOf(findings.length, 'overlap')} from up to ${length(distance)} (${setup})`,
    ...findings.slice(0, MAX_LISTED_OVERLAPS).map((finding) => describeFinding(finding, metresPerUnit)),
    ...formatOmitted(findings.length, MAX_LISTED_OVERLAPS),
    ...(truncated ? ['The list was cut: the model has too many overlaps to search them all.'] : []),
    ...(depthStep > searchedGap ? [`Gaps wider than ${length(searchedGap)} were not searched.`] : []),
  ])
  return findings.length > 0 ? EXIT.findings : EXIT.fine
}

/** Runs the command on a model, or on every model of a folder or a zip, and resolves to the exit status. */
export async function runZfight(path: string, flags: ZfightFlags): Promise<number> {
  if (flags.distance !== undefined && !(flags.distance > 0)) throw new UserError('The distance must be greater than 0.')
  const models = await listModelsAt(path)
  if (models.length > 1) {
    return forEachModel(models, flags, ({ file, options }) =>
      listOverlaps(file, () => importModel(file, options), flags),
    )
  }
  // A lone model's failure ends the command, and is printed on standard error even with `--json`.
  const load = (): Promise<Scene> => importModel(path).catch((error) => Promise.reject(prefixError(`${path}:`, error)))
  return listOverlaps(path, load, flags)
}
