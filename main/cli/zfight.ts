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
import { EXIT, printResult, type JsonFlag } from './output'
import { DEFAULT_SIZE, resolveViewFlags, type ViewFlags } from './view-flags'

/** With one set-up to judge, the search can follow a coarse one further, up to this share of the model's diagonal. */
const MAX_GAP_SHARE = 0.25
const MAX_LISTED_OVERLAPS = 30

type ZfightFlags = ViewFlags & JsonFlag & { distance?: number }

async function listOverlaps(file: string, load: () => Promise<Scene>, flags: ZfightFlags): Promise<number> {
  const options = await resolveViewFlags(flags, file)
  const scene = await load()
  const size = flags.size ?? DEFAULT_SIZE
  const camera = resolveCamera(resolveView(options, scene, size.width / size.height), scene.bounds, size)
  const bounds = scene.bounds ?? { min: [0, 0, 0], max: [0, 0, 0] }
  const distance = flags.distance ?? defaultViewingDistance(camera.mapping, bounds)
  const mapping = mappingUpTo(camera, distance)

  const unit = options.metresPerUnit ?? scene.metresPerUnit
  const step = longestStep(mapping, distance)
  const reach = clamp(1.5 * step, DEFAULT_MAX_GAP_SHARE * diagonal(bounds), MAX_GAP_SHARE * diagonal(bounds))
  const { overlaps, searchedGap, isTruncated: isCut } = findOverlapsAtEveryLevel(scene, reach, unit ?? 1)
  const listed = findFightingOverlaps(overlaps, mapping, distance).map(
    ({ overlap: { names, kind, gap, looksAlike }, area }) => ({
      parts: names,
      kind,
      gap,
      area,
      safeDistance: kind === 'coplanar' ? 0 : safeDistance(mapping, gap),
      minNear: kind === 'coplanar' ? null : minNearForGap(mapping, gap, distance),
      looksAlike,
    }),
  )
  const truncated = isCut || searchedGap < Math.min(reach, step)

  const length = (value: number): string => formatLength(value, unit)
  const describe = ({ parts, kind, gap, area, safeDistance: safe, minNear }: (typeof listed)[number]): string => {
    const cure = minNear === null ? '' : `; cured by near ${length(minNear)}`
    const state = kind === 'coplanar' ? 'coplanar' : `${length(gap)} apart, clean up to ${length(safe)}${cure}`
    return `  ${parts.join(' and ')}: ${formatArea(area, unit)}, ${state}`
  }
  const setup = `${describeSetup(mapping)}, near ${length(mapping.near)}`
  printResult(flags, { file, findings: listed, distance, searchedGap, truncated }, [
    `${file}: ${countOf(listed.length, 'overlap')} from up to ${length(distance)} (${setup})`,
    ...listed.slice(0, MAX_LISTED_OVERLAPS).map(describe),
    ...(listed.length > MAX_LISTED_OVERLAPS
      ? [`  and ${listed.length - MAX_LISTED_OVERLAPS} more; --json lists all`]
      : []),
    ...(truncated ? ['The list was cut: the model has too many overlaps to search them all.'] : []),
    ...(step > searchedGap ? [`Gaps wider than ${length(searchedGap)} were not searched.`] : []),
  ])
  return listed.length > 0 ? EXIT.findings : EXIT.fine
}

export async function runZfight(path: string, flags: ZfightFlags): Promise<number> {
  if (flags.distance !== undefined && !(flags.distance > 0)) throw new UserError('The distance must be greater than 0.')
  const models = await listModelsAt(path)
  if (models.length > 1) {
    return forEachModel(models, flags, ({ file, options }) =>
      listOverlaps(file, () => importModel(file, options), flags),
    )
  }
  const load = (): Promise<Scene> => importModel(path).catch((error) => Promise.reject(prefixError(`${path}:`, error)))
  return listOverlaps(path, load, flags)
}
