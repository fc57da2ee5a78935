// A UDIM texture is a file for each unit square of UV space. Faces are sorted by their square, and each gets its own image.
import { groupBy } from '@core/basics/collections'
import { boxOfVertices } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { TEXTURE_SLOTS, type Material, type TextureUse } from '@core/scene/material'
import { faceRunsOf, forEachFace } from '@core/scene/polygons'
import { elementCount, vertexAtCorner, type Primitive, type SceneContent, type SceneImage } from '@core/scene/scene'

export const UDIM_TOKEN = /<UDIM>|%\(UDIM\)d/i
const FIRST_TILE = 1001
const COLUMNS = 10
const MAX_ROWS = 100

/** For an image that stands for a set of tiles: what adds a tile to the same list, and gives its index. */
export const tileLoaders = new WeakMap<SceneImage, (tile: number) => number | null>()

/** By its middle. Null beyond the squares that have numbers. */
function tileOf(
  primitive: Primitive,
  triangle: number,
  { uvSet, uvTransform: [across, down] }: TextureUse,
): number | null {
  const uvs = primitive.uvs[uvSet]
  if (!uvs) return FIRST_TILE
  const mean = (k: number): number =>
    [0, 1, 2].reduce((sum, corner) => sum + uvs[2 * vertexAtCorner(primitive, 3 * triangle + corner) + k] / 3, 0)
  const s = mean(0)
  const t = mean(1)
  const column = Math.floor(across[0] * s + across[1] * t + across[2])
  const row = Math.floor(1 - (down[0] * s + down[1] * t + down[2]))
  return column >= 0 && column < COLUMNS && row >= 0 && row < MAX_ROWS ? FIRST_TILE + column + COLUMNS * row : null
}

function remapToTile(use: TextureUse, tile: number, image: number): TextureUse {
  const column = (tile - FIRST_TILE) % COLUMNS
  const row = Math.floor((tile - FIRST_TILE) / COLUMNS)
  const [[a, b, right], [c, d, down]] = use.uvTransform
  return {
    ...use,
    image,
    wrap: ['clamp', 'clamp'],
    uvTransform: [
      [a, b, right - column],
      [c, d, down + row],
    ],
  }
}

/** Only the tiles that some face lies on are read. */
export function splitUdims({ meshes, materials, images }: SceneContent): void {
  const loaders = images.map((image) => tileLoaders.get(image))
  if (!loaders.some(Boolean)) return
  const tiledSlots = materials.map(({ textures }) =>
    TEXTURE_SLOTS.flatMap((slot) =>
      textures[slot] && loaders[textures[slot].image] ? { slot, use: textures[slot] } : [],
    ),
  )
  const known = new Map<string, number>()
  function materialOn(index: number, tiles: readonly (number | null)[]): number {
    const key = `${index} ${tiles}`
    if (known.has(key)) return known.get(key) ?? index
    const textures: Material['textures'] = { ...materials[index].textures }
    tiledSlots[index].forEach(({ slot, use }, i) => {
      const tile = tiles[i]
      const image = tile === null ? null : (loaders[use.image]?.(tile) ?? null)
      textures[slot] = tile === null || image === null ? undefined : remapToTile(use, tile, image)
    })
    // An emissive factor without its map would make the whole tile glow.
    const hasLostGlow = materials[index].textures.emissive && !textures.emissive
    const name = [materials[index].name, ...new Set(tiles)].filter(Boolean).join(' ')
    known.set(
      key,
      materials.push({ ...materials[index], name, textures, ...(hasLostGlow && { emissive: [0, 0, 0] }) }) - 1,
    )
    return materials.length - 1
  }

  for (const mesh of meshes) {
    mesh.primitives = mesh.primitives.flatMap((primitive) => {
      const tiled = tiledSlots[primitive.material] ?? []
      if (tiled.length === 0 || primitive.mode !== 'triangles') return primitive
      const tilesOf = (triangle: number): (number | null)[] => tiled.map(({ use }) => tileOf(primitive, triangle, use))
      const groups = groupBy(Array(elementCount(primitive)).keys(), (triangle) => tilesOf(triangle).join())
      const faces = new Uint32Array(elementCount(primitive))
      forEachFace(primitive, (first, count) => faces.fill(first, first, first + count))
      return groups.map((triangles) => {
        const material = materialOn(primitive.material, tilesOf(triangles[0]))
        if (groups.length === 1) return { ...primitive, material }
        const indices = new Uint32Array(3 * triangles.length).map((_, i) =>
          vertexAtCorner(primitive, 3 * triangles[Math.floor(i / 3)] + (i % 3)),
        )
        const faceRuns = faceRunsOf(
          triangles.map((triangle) => faces[triangle]),
          1,
        )
        return {
          ...primitive,
          indices,
          faceRuns,
          material,
          bounds: boxOfVertices(primitive.positions, indices, IDENTITY),
        }
      })
    })
  }

  // What stood for the sets is taken out, and the other images move up.
  let next = 0
  const places = images.map((_, i) => (loaders[i] ? -1 : next++))
  images.splice(0, images.length, ...images.filter((_, i) => places[i] >= 0))
  for (const material of materials) {
    const uses = TEXTURE_SLOTS.map((slot) => [slot, material.textures[slot]] as const)
    material.textures = Object.fromEntries(
      uses.flatMap(([slot, use]) =>
        use && places[use.image] >= 0 ? [[slot, { ...use, image: places[use.image] }]] : [],
      ),
    )
  }
}
