// Blends the layers of 3MF's <multiproperties>. The blend is baked, since a Scene's material has only one colour map.
import type { Texels } from '@core/flicker/color-sampler'
import { clamp } from '@core/math/scalar'
import type { SceneImage } from '@core/scene/scene'
import { bakeAtlas, createRgbaImage, writeTexel } from './atlas'
import { blendLayers, readCornerValues, type PropertyGroup, type SrgbColor, type Texture2d } from './property-groups'

/** A texture with its decoded image. `texels` is null if the image is missing or damaged. */
export interface DecodedTexture extends Texture2d {
  texels: Texels | null
}

/** One layer of one triangle. */
interface PropertyLayer {
  /** Each corner's UV if the layer has a texture, and otherwise its colour. */
  corners: (readonly number[])[]
  texture?: DecodedTexture
}

/** The arguments of `blendLayers` that are the same for a whole group. */
interface BlendSettings {
  methods: string[]
  isOnMaterial: boolean
}

/** The result of a blend: a colour for each corner, or else a UV for each corner and an image. */
export type BlendedLayers =
  | { colors: SrgbColor[] }
  /** Blends with equal keys share one image. The image is sampled in the same way as `texture`, if that is given. */
  | { key: unknown; uvs: ArrayLike<number>; texture?: Texture2d; bake(): SceneImage }

const TRANSPARENT: SrgbColor = [1, 1, 1, 0]
/** The least side of an atlas cell that is asked for, so that a gradient looks smooth. */
const MIN_IDEAL_CELL_TEXELS = 16

function texelAt({ width, bytes }: Texels, x: number, y: number): SrgbColor {
  const offset = 4 * (y * width + x)
  return [bytes[offset] / 255, bytes[offset + 1] / 255, bytes[offset + 2] / 255, bytes[offset + 3] / 255]
}

/** Repeats or mirrors a texture coordinate into the range 0 to 1. One that is to be clamped is returned as it is. */
function applyTileStyle(coordinate: number, style: string | undefined): number {
  if (style === 'clamp' || style === 'none') return coordinate
  if (style !== 'mirror') return coordinate - Math.floor(coordinate)
  const withinTwoTiles = ((coordinate % 2) + 2) % 2
  return 1 - Math.abs(withinTwoTiles - 1)
}

/** Returns the nearest texel. With the tile style "none", a texture is transparent beyond its edges. */
function sampleTexture({ texels, tileStyles }: DecodedTexture, uv: readonly number[]): SrgbColor {
  if (!texels) return TRANSPARENT
  const [x, y] = [texels.width, texels.height].map((side, k) =>
    clamp(Math.floor(applyTileStyle(uv[k], tileStyles[k]) * side) || 0, 0, side - 1),
  )
  const color = texelAt(texels, x, y)
  const isOutside = uv.some((value, k) => tileStyles[k] === 'none' && (value < 0 || value > 1))
  return isOutside ? [color[0], color[1], color[2], 0] : color
}

/** Bakes a blend into a copy of its only texture. This is exact if every other layer has one colour throughout. */
function blendIntoTexture(
  name: string,
  layers: readonly PropertyLayer[],
  texels: Texels,
  { methods, isOnMaterial }: BlendSettings,
): SceneImage {
  const { width, height } = texels
  const bytes = new Uint8ClampedArray(4 * width * height)
  const colors = layers.map(({ corners }) => corners[0])
  const textureLayer = layers.findIndex(({ texture }) => texture)
  for (let texel = 0; texel < width * height; texel++) {
    colors[textureLayer] = texelAt(texels, texel % width, Math.floor(texel / width))
    writeTexel(bytes, texel, blendLayers(colors, methods, isOnMaterial))
  }
  return createRgbaImage(name, width, height, bytes)
}

/**
 * Returns the length, in texels of a layer's texture, of the longer of the two edges at the triangle's first corner.
 */
function measureTexelSpan({ texture, corners: [first, ...others] }: PropertyLayer): number {
  const { width = 0, height = 0 } = texture?.texels ?? {}
  return Math.max(...others.map(([u, v]) => Math.hypot((u - first[0]) * width, (v - first[1]) * height) || 0))
}

/** Bakes a blend of any kind into an atlas. */
function blendIntoAtlas(
  name: string,
  triangles: readonly PropertyLayer[][],
  { methods, isOnMaterial }: BlendSettings,
): ReturnType<typeof bakeAtlas> {
  const idealCellTexels = triangles
    .flat()
    .reduce((longest, layer) => Math.max(longest, measureTexelSpan(layer), MIN_IDEAL_CELL_TEXELS), 0)
  return bakeAtlas(name, triangles.length, idealCellTexels, (triangle) => (weight1, weight2) => {
    const colors = triangles[triangle].map(({ corners: [a, b, c], texture }) => {
      const interpolated = a.map((value, k) => value + weight1 * (b[k] - value) + weight2 * (c[k] - value))
      return texture ? sampleTexture(texture, interpolated) : interpolated
    })
    return blendLayers(colors, methods, isOnMaterial)
  })
}

/**
 * Blends the layers of some triangles into the cheapest form that is right: vertex colours, a copy of their one
 * texture, or else an atlas. `textures` has an entry for each layer. `cornerIndices` has each triangle's indices into
 * the group.
 */
export function blendMultiproperties(
  name: string,
  { groups: groupIds, methods, values }: PropertyGroup & { kind: 'layers' },
  groups: ReadonlyMap<number, PropertyGroup>,
  textures: readonly (DecodedTexture | undefined)[],
  cornerIndices: readonly number[][],
): BlendedLayers {
  const settings: BlendSettings = { methods, isOnMaterial: groups.get(groupIds[0])?.kind === 'materials' }
  const triangles = cornerIndices.map((indices) =>
    groupIds.map((id, layer): PropertyLayer => {
      const indicesInLayer = indices.map((index) => values[index]?.[layer] ?? 0)
      return { corners: readCornerValues(groups.get(id), indicesInLayer), texture: textures[layer] }
    }),
  )
  const [texture, secondTexture] = textures.filter((layerTexture) => layerTexture !== undefined)
  const alphaVaries = triangles.flat().some(({ corners }) => corners.some((color) => color[3] !== corners[0][3]))
  if (!texture && !alphaVaries) {
    const blendCorner = (layers: PropertyLayer[], corner: number): SrgbColor => {
      const colors = layers.map(({ corners }) => corners[corner])
      return blendLayers(colors, methods, settings.isOnMaterial)
    }
    return { colors: triangles.flatMap((layers) => [0, 1, 2].map((corner) => blendCorner(layers, corner))) }
  }

  const [firstTriangle] = triangles
  const isTexturedOrUniform = (layer: PropertyLayer, i: number): boolean =>
    Boolean(layer.texture) || layer.corners.every((color) => color === firstTriangle[i].corners[0])
  const onlyTexels = !secondTexture && !texture?.tileStyles.includes('none') && texture?.texels
  if (onlyTexels && triangles.every((layers) => layers.every(isTexturedOrUniform))) {
    const uniformColors = firstTriangle.map((layer) => !layer.texture && layer.corners[0])
    return {
      key: JSON.stringify([{ ...texture, texels: null }, settings, uniformColors]),
      uvs: triangles.flatMap((layers) => layers[textures.indexOf(texture)].corners.flat()),
      texture,
      bake: () => blendIntoTexture(texture.path, firstTriangle, onlyTexels, settings),
    }
  }
  const { image, uvs } = blendIntoAtlas(`Layers of ${name}`, triangles, settings)
  return { key: image, uvs, bake: () => image }
}
