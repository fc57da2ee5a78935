import { sumOf } from '@core/basics/collections'
import { curesFor } from '@core/flicker/cures'
import { circumstancesForScene, type PlayerOptions, type StoredPlayerOptions } from '@core/flicker/player-options'
import { allTargets, defaultTargets } from '@core/flicker/targets'
import * as words from '@core/flicker/words'
import { EMPTY_BOX } from '@core/math/box'
import { isGeometryChecked } from '@core/policy/checking'
import type { ChosenTargets, Review } from '@core/review/review'
import { hiddenByLevelOrFile } from '@core/scene/levels'
import { createLoadPreview } from '@core/scene/load-preview'
import { savedParts, summariseParts, withoutHiddenParts } from '@core/scene/parts'
import type { Scene } from '@core/scene/scene'
import { describeCounts, imagesUsedBy, textureBytes } from '@core/scene/statistics'
import { formatSize } from '@core/text/numbers'
import { importModel, type ImportOptions } from '../import/import-model'
import { checkModel } from './check-model'

export interface ReviewPlan {
  path: string
  options: Pick<ImportOptions, 'folders'>
  targets: ChosenTargets
  players: PlayerOptions
  remembered?: StoredPlayerOptions
}

/** A model with more triangles and points is pictured by its sketch, which at a tile's size lacks only the textures. */
const MAX_DRAWN_ELEMENTS = 2_000_000
const MAX_DESCRIBED_PLACES = 10

/** `show` is given what to draw before the checks begin, so that the two go on side by side. */
export async function reviewModel(plan: ReviewPlan, show: (scene: Scene) => void): Promise<Review> {
  const { path, options, targets, players, remembered } = plan
  const read = await importModel(path, { ...options, isForDisplay: true })
  const circumstances = circumstancesForScene(read, players, remembered)
  const drawn =
    read.triangles + read.points > MAX_DRAWN_ELEMENTS ? createLoadPreview(read, savedParts(read)).scene : read
  show({ ...drawn, upAxis: circumstances.upAxis })

  const scene = isGeometryChecked(read) ? read : { ...read, nodes: [] }
  const chosen = targets.ids && allTargets(targets.profiles).filter(({ id }) => targets.ids?.includes(id))
  const { faults, flicker } = await checkModel(path, scene, options, circumstances, chosen)
  const { format, bounds, warnings, outsideFiles } = scene
  // An engine draws one level of detail at a time, and no hull.
  const undrawn = hiddenByLevelOrFile(scene.nodes)
  const counted = { ...scene, ...summariseParts(savedParts(scene).filter(({ node }) => !undrawn[node])) }
  const images = imagesUsedBy(withoutHiddenParts(savedParts(scene), scene.nodes), scene)
  const isScaled = players.unit ?? remembered?.metresPerUnit ?? scene.metresPerUnit
  const places = flicker.entries.slice(0, MAX_DESCRIBED_PLACES).map(({ place, sightings }) => ({
    title: words.titleOf(place),
    where: `At ${words.formatPosition(place)}. ${words.describeLocation(place, bounds ?? EMPTY_BOX, circumstances)}.`,
    sightings: words.describeSightings(sightings, circumstances),
    cure: curesFor(place, chosen ?? defaultTargets(), circumstances)[0].text,
  }))
  return {
    format,
    triangles: counted.triangles,
    counts: describeCounts(counted),
    size: bounds && formatSize(bounds, isScaled ? circumstances.metresPerUnit : null),
    textures: {
      count: images.length,
      largest: images.reduce((most, { size }) => Math.max(most, size?.width ?? 0, size?.height ?? 0), 0),
      bytes: sumOf(images, textureBytes),
    },
    faults,
    flicker: chosen?.length === 0 ? null : { count: flicker.entries.length, complete: flicker.complete, places },
    warnings,
    outsideFiles,
  }
}
