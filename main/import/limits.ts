import { UserError } from '@core/basics/errors'
import { elementCount, type SceneContent } from '@core/scene/scene'
import { formatCount } from '@core/text/numbers'

/** Far above real use, and checked before memory is set aside. docs/formats.md lists them. */
export const MAX_FILE_BYTES = 4 * 2 ** 30 - 1
export const MAX_UNPACKED_BYTES = MAX_FILE_BYTES
export const MAX_ZIP_ENTRIES = 200_000
export const MAX_ELEMENTS = 200_000_000
/** For zeros that a file asks for without storing them. */
export const MAX_IMPLIED_ELEMENTS = 30_000_000
const MAX_DRAWN_ELEMENTS = 1_000_000_000
export const MAX_NODES = 1_000_000
/** For formats whose prims, layers and references are followed by recursion. */
export const MAX_DEPTH = 200
export const MAX_IMAGE_PIXELS = 16_384 ** 2
/** For formats that are read as one string. */
export const MAX_TEXT_BYTES = 500_000_000

export function checkLimit(count: number, limit: number, things: string): void {
  if (count > limit)
    throw new UserError(`It has more than ${formatCount(limit)} ${things}, the most that can be opened.`)
}

/** Instancing lets a small file ask for a great deal. */
export function checkInstancedSize({ nodes, meshes }: SceneContent): void {
  const sizes = meshes.map(({ primitives }) => primitives.reduce((sum, primitive) => sum + elementCount(primitive), 0))
  const total = (measure: (mesh: number) => number): number =>
    nodes.reduce((sum, { mesh }) => sum + (mesh === null ? 0 : measure(mesh)), 0)
  checkLimit(
    total((mesh) => meshes[mesh].primitives.length),
    MAX_NODES,
    'parts',
  )
  checkLimit(
    total((mesh) => sizes[mesh]),
    MAX_DRAWN_ELEMENTS,
    'triangles with its instances',
  )
}
