// Limits on the size of a model. They lie far above real use, and are checked before memory is allocated.
// docs/formats.md lists them.
import { sumOf } from '@core/basics/collections'
import { UserError } from '@core/basics/errors'
import { elementCount, type SceneContent } from '@core/scene/scene'
import { formatCount } from '@core/text/numbers'

export const MAX_FILE_BYTES = 4 * 2 ** 30 - 1
export const MAX_UNPACKED_BYTES = MAX_FILE_BYTES
export const MAX_ZIP_ENTRIES = 200_000
/** The most elements in one array, such as a glTF accessor. */
export const MAX_ELEMENTS = 200_000_000
/** The most elements in an array of zeros that a file declares without storing it. */
export const MAX_IMPLIED_ELEMENTS = 30_000_000
/** The most triangles, lines and points in a scene, counting every instance. */
const MAX_DRAWN_ELEMENTS = 1_000_000_000
export const MAX_NODES = 1_000_000
/** The deepest nesting in formats whose prims, layers and references are followed by recursion. */
export const MAX_DEPTH = 200
export const MAX_IMAGE_PIXELS = 16_384 ** 2
/** The largest file in a format that is read as one string. */
export const MAX_TEXT_BYTES = 500_000_000

/** Throws a UserError if `count` exceeds `limit`. `pluralNoun` names what is counted, for the message. */
export function checkLimit(count: number, limit: number, pluralNoun: string): void {
  if (count > limit) {
    throw new UserError(`It has more than ${formatCount(limit)} ${pluralNoun}, the most that can be opened.`)
  }
}

/** Checks a scene's size with every instance counted, since instancing lets a small file ask for a great deal. */
export function checkInstancedSize({ nodes, meshes }: SceneContent): void {
  const elementsPerMesh = meshes.map(({ primitives }) => sumOf(primitives, elementCount))
  const partCount = sumOf(nodes, ({ mesh }) => (mesh === null ? 0 : meshes[mesh].primitives.length))
  checkLimit(partCount, MAX_NODES, 'parts')
  const drawnElements = sumOf(nodes, ({ mesh }) => (mesh === null ? 0 : elementsPerMesh[mesh]))
  checkLimit(drawnElements, MAX_DRAWN_ELEMENTS, 'triangles with its instances')
}
