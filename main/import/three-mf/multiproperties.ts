// Layered properties. Their blend is baked, since a material has one colour map.
import type { Texels } from '@core/flicker/color-sampler'
import { clamp } from '@core/math/scalar'
import type { SceneImage } from '@core/scene/scene'
import { bakeAtlas, createRgbaImage, writeTexel } from './atlas'
import { blendLayers, readCornerValues, type PropertyGroup, type SrgbColor, type Texture2d } from './property-groups'

/** One layer of a triangle: a colour or a UV for each corner. */
export interface PropertyLayer {
  corners: (readonly number[])[]
  texture?: Texture2d & { texels: Texels | null }
}

interface BlendSettings {
  methods: string[]
  isOnMaterial: boolean
}

const TRANSPARENT: SrgbColor = [1, 1, 1, 0]

function texelAt({ width, bytes }: Texels, x: number, y: number): SrgbColor {
  const at = 4 * (y * width + x)
  return [bytes[at] / 255, bytes[at + 1] / 255, bytes[at + 2] / 255, bytes[at + 3] / 255]
}

function sampleTexture(
  { texels, tileStyles }: NonNullable<PropertyLayer['texture']>,
  uv: readonly number[],
): SrgbColor {
  if (!texels) return TRANSPARENT
  const [x, y] = [texels.width, texels.height].map((side, k) => {
    const style = tileStyles[k]
    const share =
      style === 'clamp' || style === 'none'
        ? uv[k]
        : style === 'mirror'
          ? 1 - Math.abs((((uv[k] % 2) + 2) % 2) - 1)
          : uv[k] - Math.floor(uv[k])
    return clamp(Math.floor(share * side) || 0, 0, side - 1)
  })
  const color = texelAt(texels, x, y)
  const isOutside = uv.some((value, k) => tileStyles[k] === 'none' && (value < 0 || value > 1))
  return isOutside ? [color[0], color[1], color[2], 0] : color
}

/** With one texture, and plain colours for the other layers, a copy of the texture holds the blend exactly. */
function blendIntoTexture(
  name: string,
  layers: readonly PropertyLayer[],
  texels: Texels,
  stack: BlendSettings,
): SceneImage {
  const { width, height } = texels
  const bytes = new Uint8ClampedArray(4 * width * height)
  const colors = layers.map(({ corners }) => corners[0])
  const place = layers.findIndex(({ texture }) => texture)
  for (let texel = 0; texel < width * height; texel++) {
    colors[place] = texelAt(texels, texel % width, Math.floor(texel / width))
    writeTexel(bytes, texel, blendLayers(colors, stack.methods, stack.isOnMaterial))
  }
  return createRgbaImage(name, width, height, bytes)
}

function blendIntoAtlas(
  name: string,
  triangles: readonly PropertyLayer[][],
  stack: BlendSettings,
): ReturnType<typeof bakeAtlas> {
  const reachOf = ({ texture, corners: [a, ...others] }: PropertyLayer): number =>
    Math.max(
      16,
      ...others.map(
        (b) =>
          Math.hypot((b[0] - a[0]) * (texture?.texels?.width ?? 0), (b[1] - a[1]) * (texture?.texels?.height ?? 0)) ||
          0,
      ),
    )
  const wanted = triangles.flat().reduce((most, layer) => Math.max(most, reachOf(layer)), 0)
  return bakeAtlas(name, triangles.length, wanted, (triangle) => (second, third) => {
    const colors = triangles[triangle].map(({ corners: [a, b, c], texture }) => {
      const value = a.map((first, k) => first + second * (b[k] - first) + third * (c[k] - first))
      return texture ? sampleTexture(texture, value) : value
    })
    return blendLayers(colors, stack.methods, stack.isOnMaterial)
  })
}

export type BlendedLayers =
  | { colors: SrgbColor[] }
  /** Those with the same key share the image. It is read as `texture` is, where there is one. */
  | { key: unknown; uvs: ArrayLike<number>; texture?: Texture2d; bake(): SceneImage }

/** In the cheapest form that is right. `places` has those of each triangle's corners in the group. */
export function blendMultiproperties(
  name: string,
  { groups: ids, methods, values }: PropertyGroup & { kind: 'layers' },
  groups: ReadonlyMap<number, PropertyGroup>,
  textures: readonly PropertyLayer['texture'][],
  places: readonly number[][],
): BlendedLayers {
  const stack: BlendSettings = { methods, isOnMaterial: groups.get(ids[0])?.kind === 'materials' }
  const triangles = places.map((own) =>
    ids.map((id, i): PropertyLayer => ({
      corners: readCornerValues(
        groups.get(id),
        own.map((place) => values[place]?.[i] ?? 0),
      ),
      texture: textures[i],
    })),
  )
  const [texture, another] = textures.filter((each) => each !== undefined)
  const fades = triangles.flat().some(({ corners }) => corners.some((color) => color[3] !== corners[0][3]))
  if (!texture && !fades) {
    const blendAt = (layers: PropertyLayer[], k: number): SrgbColor =>
      blendLayers(
        layers.map(({ corners }) => corners[k]),
        methods,
        stack.isOnMaterial,
      )
    return { colors: triangles.flatMap((layers) => [0, 1, 2].map((k) => blendAt(layers, k))) }
  }
  const [first] = triangles
  const isEven = (layer: PropertyLayer, i: number): boolean =>
    Boolean(layer.texture) || layer.corners.every((color) => color === first[i].corners[0])
  const texels = !another && !texture?.tileStyles.includes('none') && texture?.texels
  if (texels && triangles.every((layers) => layers.every(isEven)))
    return {
      key: JSON.stringify([
        { ...texture, texels: null },
        stack,
        first.map((layer) => !layer.texture && layer.corners[0]),
      ]),
      uvs: triangles.flatMap((layers) => layers[textures.indexOf(texture)].corners.flat()),
      texture,
      bake: () => blendIntoTexture(texture.path, first, texels, stack),
    }
  const { image, uvs } = blendIntoAtlas(`Layers of ${name}`, triangles, stack)
  return { key: image, uvs, bake: () => image }
}
