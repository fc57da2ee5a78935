// A UDIM texture is a set of image files, one for each unit square, or tile, of UV space. Tiles are numbered from 1001,
// ten to a row. The renderer knows nothing of them: primitives are split by tile here, and each piece gets a copy of
// its material with that tile's image.
import { groupBy } from '@core/basics/collections'
import { boxOfVertices } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { TEXTURE_SLOTS, type Material, type TextureUse } from '@core/scene/material'
import { faceRunsOf, forEachFace } from '@core/scene/polygons'
import { elementCount, vertexAtCorner, type Primitive, type SceneContent, type SceneImage } from '@core/scene/scene'

/** Matches the placeholder that stands for the tile's number in a texture's path. */
export const UDIM_TOKEN = /<UDIM>|%\(UDIM\)d/i
export const FIRST_UDIM_TILE = 1001
const TILES_PER_ROW = 10
const MAX_ROWS = 100

/** Adds one tile's image to the model's list of images, and returns its index, or null if it cannot be used. */
type TileLoader = (tile: number) => number | null

/** The loader of each placeholder image, which stands for a whole set of tiles until `splitUdims` has run. */
export const tileLoaders = new WeakMap<SceneImage, TileLoader>()

/** A tile's number for each of a material's UDIM textures. Null is a place outside the numbered tiles. */
type Tiles = readonly (number | null)[]

/** Returns the tile that the centroid of a triangle lies on, or null if it lies outside the numbered tiles. */
function tileOf(
  primitive: Primitive,
  triangle: number,
  { uvSet, uvTransform: [uRow, vRow] }: TextureUse,
): number | null {
  const uvs = primitive.uvs[uvSet]
  if (!uvs) return FIRST_UDIM_TILE
  let u = 0
  let v = 0
  for (let corner = 0; corner < 3; corner++) {
    const vertex = vertexAtCorner(primitive, 3 * triangle + corner)
    u += uvs[2 * vertex] / 3
    v += uvs[2 * vertex + 1] / 3
  }
  const column = Math.floor(uRow[0] * u + uRow[1] * v + uRow[2])
  // The transformed V runs down the image, and the rows of tiles run up.
  const row = Math.floor(1 - (vRow[0] * u + vRow[1] * v + vRow[2]))
  const isNumbered = column >= 0 && column < TILES_PER_ROW && row >= 0 && row < MAX_ROWS
  return isNumbered ? FIRST_UDIM_TILE + column + TILES_PER_ROW * row : null
}

/** Returns a use of one tile's image, with its UV transform shifted so that the tile covers 0..1. */
function remapToTile(use: TextureUse, tile: number, image: number): TextureUse {
  const column = (tile - FIRST_UDIM_TILE) % TILES_PER_ROW
  const row = Math.floor((tile - FIRST_UDIM_TILE) / TILES_PER_ROW)
  const [[a, b, uOffset], [c, d, vOffset]] = use.uvTransform
  return {
    ...use,
    image,
    wrap: ['clamp', 'clamp'],
    uvTransform: [
      [a, b, uOffset - column],
      [c, d, vOffset + row],
    ],
  }
}

/** Splits a primitive into one for each combination of tiles that its triangles lie on. */
function splitByTile(
  primitive: Primitive,
  udimUses: readonly TextureUse[],
  materialFor: (tiles: Tiles) => number,
): Primitive[] {
  const tilesOf = (triangle: number): Tiles => udimUses.map((use) => tileOf(primitive, triangle, use))
  const triangleCount = elementCount(primitive)
  const groups = groupBy(Array(triangleCount).keys(), (triangle) => tilesOf(triangle).join())
  // A face is identified by its first triangle, so that quads and n-gons survive the split.
  const faceOfTriangle = new Uint32Array(triangleCount)
  forEachFace(primitive, (first, count) => faceOfTriangle.fill(first, first, first + count))
  return groups.map((triangles) => {
    const material = materialFor(tilesOf(triangles[0]))
    if (groups.length === 1) return { ...primitive, material }
    const indices = new Uint32Array(3 * triangles.length).map((_, i) =>
      vertexAtCorner(primitive, 3 * triangles[Math.floor(i / 3)] + (i % 3)),
    )
    const faces = triangles.map((triangle) => faceOfTriangle[triangle])
    const bounds = boxOfVertices(primitive.positions, indices, IDENTITY)
    return { ...primitive, indices, faceRuns: faceRunsOf(faces, 1), material, bounds }
  })
}

/** Removes the placeholder images and their remaining uses, and renumbers the other images. */
function removePlaceholders({ materials, images }: SceneContent): void {
  const newIndices = new Map<number, number>()
  const realImages: SceneImage[] = []
  images.forEach((image, oldIndex) => {
    if (tileLoaders.has(image)) return
    newIndices.set(oldIndex, realImages.length)
    realImages.push(image)
  })
  images.splice(0, images.length, ...realImages)
  for (const material of materials) {
    const textures: Material['textures'] = {}
    for (const slot of TEXTURE_SLOTS) {
      const use = material.textures[slot]
      const image = use && newIndices.get(use.image)
      if (use && image !== undefined) textures[slot] = { ...use, image }
    }
    material.textures = textures
  }
}

/** Replaces a model's UDIM textures with plain ones, in place. Only the tiles that some face lies on are read. */
export function splitUdims(content: SceneContent): void {
  const { meshes, materials, images } = content
  const loaders = images.map((image) => tileLoaders.get(image))
  if (!loaders.some(Boolean)) return
  const udimSlotsByMaterial = materials.map(({ textures }) =>
    TEXTURE_SLOTS.flatMap((slot) => {
      const use = textures[slot]
      return use && loaders[use.image] ? { slot, use } : []
    }),
  )

  function createTileMaterial(materialIndex: number, tiles: Tiles): Material {
    const original = materials[materialIndex]
    const textures = { ...original.textures }
    udimSlotsByMaterial[materialIndex].forEach(({ slot, use }, i) => {
      const tile = tiles[i]
      const image = tile === null ? null : (loaders[use.image]?.(tile) ?? null)
      textures[slot] = tile === null || image === null ? undefined : remapToTile(use, tile, image)
    })
    // An emissive factor without its map would make the whole tile glow.
    const hasLostEmissiveMap = original.textures.emissive && !textures.emissive
    const name = [original.name, ...new Set(tiles)].filter(Boolean).join(' ')
    return { ...original, name, textures, ...(hasLostEmissiveMap && { emissive: [0, 0, 0] }) }
  }

  const tileMaterialIndices = new Map<string, number>()
  function findOrAddTileMaterial(materialIndex: number, tiles: Tiles): number {
    const key = `${materialIndex} ${tiles}`
    let index = tileMaterialIndices.get(key)
    if (index === undefined) {
      index = materials.length
      materials.push(createTileMaterial(materialIndex, tiles))
      tileMaterialIndices.set(key, index)
    }
    return index
  }

  for (const mesh of meshes) {
    mesh.primitives = mesh.primitives.flatMap((primitive) => {
      const udimUses = udimSlotsByMaterial[primitive.material]?.map(({ use }) => use) ?? []
      if (udimUses.length === 0 || primitive.mode !== 'triangles') return primitive
      return splitByTile(primitive, udimUses, (tiles) => findOrAddTileMaterial(primitive.material, tiles))
    })
  }
  removePlaceholders(content)
}
