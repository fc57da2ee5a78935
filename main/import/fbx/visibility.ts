// Which models are hidden. A hidden scene node hides all below it, but in FBX that is up to each child.
import type { FbxDocument, FbxObject } from './document'
import { parentOf } from './transform'

/** A node that is shown or hidden by a model's Visibility. */
export interface VisibilitySwitch {
  node: number
  model: FbxObject
}

export const isInvisible = (model: FbxObject): boolean => model.number('Visibility', 1) <= 0

/** Hidden in its program's viewport, or with its display layer. No clip changes that, and no child inherits it. */
export const isHiddenInViewport = (model: FbxObject): boolean =>
  [model, ...model.ownersOf('CollectionExclusive')].some((each) => !each.number('Show', 1))

/** Blender's objects are each hidden alone, whatever its files say. */
export const inheritsVisibility = (model: FbxObject, { exporter: author }: FbxDocument): boolean =>
  author !== 'blender' && model.number('Visibility Inheritance', 1) !== 0

/** The models whose Visibility does not reach all that is drawn below them. `models` has parents first. */
export function findNonPropagatingModels(
  models: readonly FbxObject[],
  document: FbxDocument,
  draws: (model: FbxObject) => boolean,
): Set<FbxObject> {
  const drawing = new Set(models.filter(draws))
  const found = new Set<FbxObject>()
  for (const model of models.toReversed()) {
    const parent = parentOf(model)
    if (!parent || !drawing.has(model)) continue
    drawing.add(parent)
    if (found.has(model) || !inheritsVisibility(model, document)) found.add(parent)
  }
  return found
}
