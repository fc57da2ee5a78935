// Reviews one model for a contact sheet: reads it, checks it, and keeps only a small summary.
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

/** The model to review, and what it is judged by. */
export interface ReviewPlan {
  path: string
  options: Pick<ImportOptions, 'folders'>
  targets: ChosenTargets
  /** The unit, up axis and viewing distances that the command line gave. */
  players: PlayerOptions
  /** The same things as the user last set them in the window. `players` overrides them. */
  remembered?: StoredPlayerOptions
}

/**
 * A model with more triangles and points than this is pictured by its load preview, which at a tile's size lacks only
 * the textures.
 */
const MAX_DRAWN_ELEMENTS = 2_000_000
const MAX_DESCRIBED_PLACES = 10

/** Counts the textures of the parts that the file does not hide, and measures their largest side and their memory. */
function summariseTextures(scene: Scene): Review['textures'] {
  const images = imagesUsedBy(withoutHiddenParts(savedParts(scene), scene.nodes), scene)
  return {
    count: images.length,
    largest: images.reduce((largest, { size }) => Math.max(largest, size?.width ?? 0, size?.height ?? 0), 0),
    bytes: sumOf(images, textureBytes),
  }
}

/** Reviews a model. `onScene` is given the scene to draw before the checks begin, so that both go on at once. */
export async function reviewModel(plan: ReviewPlan, onScene: (scene: Scene) => void): Promise<Review> {
  const { path, options, targets, players, remembered } = plan
  const importedScene = await importModel(path, { ...options, isForDisplay: true })
  const circumstances = circumstancesForScene(importedScene, players, remembered)
  const isTooLargeToDraw = importedScene.triangles + importedScene.points > MAX_DRAWN_ELEMENTS
  const sceneToDraw = isTooLargeToDraw
    ? createLoadPreview(importedScene, savedParts(importedScene)).scene
    : importedScene
  onScene({ ...sceneToDraw, upAxis: circumstances.upAxis })

  const scene = isGeometryChecked(importedScene) ? importedScene : { ...importedScene, nodes: [] }
  const chosenTargets = targets.ids && allTargets(targets.profiles).filter(({ id }) => targets.ids?.includes(id))
  const { faults, flicker } = await checkModel(path, scene, options, circumstances, chosenTargets)
  const { format, bounds, warnings, outsideFiles } = scene
  // The counts are of what an engine draws: one level of detail, and no collision hull.
  const hiddenNodes = hiddenByLevelOrFile(scene.nodes)
  const drawnCounts = { ...scene, ...summariseParts(savedParts(scene).filter(({ node }) => !hiddenNodes[node])) }
  const hasUnit = Boolean(players.unit ?? remembered?.metresPerUnit ?? scene.metresPerUnit)
  const places = flicker.entries.slice(0, MAX_DESCRIBED_PLACES).map(({ place, sightings }) => ({
    title: words.titleOf(place),
    where: `At ${words.formatPosition(place)}. ${words.describeLocation(place, bounds ?? EMPTY_BOX, circumstances)}.`,
    sightings: words.describeSightings(sightings, circumstances),
    cure: curesFor(place, chosenTargets ?? defaultTargets(), circumstances)[0].text,
  }))
  return {
    format,
    triangles: drawnCounts.triangles,
    counts: describeCounts(drawnCounts),
    size: bounds && formatSize(bounds, hasUnit ? circumstances.metresPerUnit : null),
    textures: summariseTextures(scene),
    faults,
    flicker: chosenTargets?.length === 0 ? null : { count: flicker.entries.length, complete: flicker.complete, places },
    warnings,
    outsideFiles,
  }
}
