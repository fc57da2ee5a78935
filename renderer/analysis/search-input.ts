import type { Circumstances } from '@core/flicker/targets'
import type { SurfaceOptions } from '@core/spatial/surfaces'

/** Says which of a model's surfaces a search for flicker looks at, and in which unit and orientation. */
export interface SearchInput extends SurfaceOptions, Pick<Circumstances, 'upAxis' | 'metresPerUnit'> {
  /** Searches with the same id are of the same geometry, so the worker reuses what does not depend on the target. */
  id: number
}

let lastId = 0

/** Gives the input an id that no other has. Make a new one whenever the geometry changes. */
export function createSearchInput(fields: Omit<SearchInput, 'id'>): SearchInput {
  lastId += 1
  return { ...fields, id: lastId }
}
