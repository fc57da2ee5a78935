// The rules for which FBX models are hidden. A hidden scene node hides all its descendants, but in FBX each child says
// for itself whether it inherits its parent's visibility.
import type { FbxDocument, FbxObject } from './document'
import { parentOf } from './transform'

/** A scene node that is shown or hidden by a model's Visibility property. */
export interface VisibilitySwitch {
  node: number
  model: FbxObject
}

/** Whether a model's Visibility was saved as off. A clip may turn it on. */
export const isInvisible = (model: FbxObject): boolean => model.number('Visibility', 1) <= 0

/**
 * Whether a model, or a display layer that it is on, has its Show property off, and so is hidden in the viewport of the
 * program that wrote the file. No clip changes that, and no child inherits it.
 */
export const isHiddenInViewport = (model: FbxObject): boolean =>
  [model, ...model.destinationsOf('CollectionExclusive')].some((object) => !object.number('Show', 1))

/** Whether a model is hidden along with its parent. Blender hides each object alone, whatever its files say. */
export const inheritsVisibility = (model: FbxObject, { exporter }: FbxDocument): boolean =>
  exporter !== 'blender' && model.number('Visibility Inheritance', 1) !== 0

/**
 * Finds the models whose Visibility does not reach all the geometry below them, because a model on the way does not
 * inherit it. Each model must come after its parent in `models`, which is then walked backwards, from the leaves up.
 */
export function findNonPropagatingModels(
  models: readonly FbxObject[],
  document: FbxDocument,
  hasGeometry: (model: FbxObject) => boolean,
): Set<FbxObject> {
  const subtreesWithGeometry = new Set(models.filter(hasGeometry))
  const nonPropagating = new Set<FbxObject>()
  for (const model of models.toReversed()) {
    const parent = parentOf(model)
    if (!parent || !subtreesWithGeometry.has(model)) continue
    subtreesWithGeometry.add(parent)
    if (nonPropagating.has(model) || !inheritsVisibility(model, document)) nonPropagating.add(parent)
  }
  return nonPropagating
}
