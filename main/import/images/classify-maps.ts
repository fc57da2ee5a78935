// Older formats do not say whether an opacity map is a cut-out or translucent, which channel holds it, or whether a
// bump map holds normals or heights. This module decides from a sample of each map's texels.
import type { Texels } from '@core/flicker/color-sampler'
import { channelRemap, type Material, type TextureUse } from '@core/scene/material'
import type { SceneImage } from '@core/scene/scene'
import { createTexelSource } from './texels'

/** Decoding delays the first picture, so only images of this many texels in all are decoded, the smallest first. */
const MAX_TEXELS = 20_000_000
const SAMPLES_PER_SIDE = 128
const NORMAL_MAP_NAME_PATTERN = /normal|nrm|[_-](n|nor|norm|nm|ddn)[_.-]/i
const ALPHA_CHANNEL = 3
/** An image uses its alpha channel if any sample's alpha is below this, out of 255. */
const MIN_OPAQUE_ALPHA = 250
/** An opacity between these two, out of 255, is partial: about 5% to 95%. */
const MAX_CLEAR_OPACITY = 12
const MIN_SOLID_OPACITY = 243
/** A map is not a cut-out if more than this share of its visible samples lie in areas of partial opacity. */
const MAX_TRANSLUCENT_SHARE = 0.01
/** In a normal map, unlike a height map, blue exceeds the mean of red and green by more than this, out of 255. */
const MIN_BLUE_EXCESS = 15

/**
 * Sets the alpha mode of a material whose format has none, and marks its opacity map for `classifyMaps`. Where one
 * image is both the base colour map and the opacity map, its alpha channel is the opacity.
 */
export function withOpacityMap(material: Material): Material {
  const { opacity, baseColor } = material.textures
  const isBlended = material.baseColor[ALPHA_CHANNEL] < 1
  if (!opacity) return { ...material, alphaMode: isBlended ? 'blend' : 'opaque' }
  const maps =
    opacity.image === baseColor?.image && !opacity.remap
      ? { baseColor: { ...baseColor, needsClassifying: true }, opacity: undefined }
      : { opacity: { ...opacity, needsClassifying: true } }
  return { ...material, alphaMode: isBlended ? 'blend' : 'mask', textures: { ...material.textures, ...maps } }
}

/** Returns a grid of samples. Each is a texel's byte offset, then those of its four neighbours two texels away. */
function sampleGrid({ width, height }: Texels): number[][] {
  const offsetOf = (x: number, y: number): number =>
    4 * (Math.min(Math.max(y, 0), height - 1) * width + Math.min(Math.max(x, 0), width - 1))
  const samples: number[][] = []
  for (let y = 0; y < height; y += Math.ceil(height / SAMPLES_PER_SIDE)) {
    for (let x = 0; x < width; x += Math.ceil(width / SAMPLES_PER_SIDE)) {
      samples.push([offsetOf(x, y), offsetOf(x - 2, y), offsetOf(x + 2, y), offsetOf(x, y - 2), offsetOf(x, y + 2)])
    }
  }
  return samples
}

const hasAlpha = (texels: Texels): boolean =>
  sampleGrid(texels).some(([offset]) => texels.bytes[offset + ALPHA_CHANNEL] < MIN_OPAQUE_ALPHA)

/** Returns whether a channel has whole areas of partial opacity. A cut-out has partial opacity only along its edges. */
function isTranslucent(texels: Texels, channel: number): boolean {
  const isVisible = (offset: number): boolean => texels.bytes[offset + channel] > MAX_CLEAR_OPACITY
  const isPartial = (offset: number): boolean => isVisible(offset) && texels.bytes[offset + channel] < MIN_SOLID_OPACITY
  const visibleSamples = sampleGrid(texels).filter(([offset]) => isVisible(offset))
  const translucentSamples = visibleSamples.filter((offsets) => offsets.every(isPartial))
  return translucentSamples.length > MAX_TRANSLUCENT_SHARE * visibleSamples.length
}

/** Returns whether most samples are blue, as tangent-space normals are, since they point mostly out of the surface. */
function holdsNormals(texels: Texels): boolean {
  const samples = sampleGrid(texels)
  const blueSamples = samples.filter(([offset]) => {
    const red = texels.bytes[offset]
    const green = texels.bytes[offset + 1]
    const blue = texels.bytes[offset + 2]
    return blue > 127 && blue > (red + green) / 2 + MIN_BLUE_EXCESS
  })
  return blueSamples.length > samples.length / 2
}

/**
 * Classifies every map that has `needsClassifying`, and changes its material to suit: a translucent opacity map makes it
 * blend, and a bump map of heights is removed with a warning. A map that is not decoded, because it is damaged or
 * beyond `MAX_TEXELS`, is taken to be like the last one of its kind that was.
 */
export async function classifyMaps(
  materials: readonly Material[],
  images: readonly SceneImage[],
  warn: (text: string) => void,
): Promise<void> {
  const texelCountOf = ({ image }: TextureUse): number =>
    (images[image].size?.width ?? 0) * (images[image].size?.height ?? 0)
  const unclassifiedMaps = materials.flatMap((material) =>
    (['opacity', 'baseColor', 'normal'] as const).flatMap((slot) => {
      const use = material.textures[slot]
      return use?.needsClassifying ? { material, slot, use } : []
    }),
  )
  // The uses of one image end up side by side, so that it is decoded only once.
  unclassifiedMaps.sort((a, b) => texelCountOf(a.use) - texelCountOf(b.use) || a.use.image - b.use.image)

  const decode = createTexelSource(images, () => {})
  let remainingTexels = MAX_TEXELS
  let lastDecoded: { image: number; texels: Texels | null } | undefined
  let isNormalMap = true
  let isTranslucentMap = false

  for (const { material, slot, use } of unclassifiedMaps) {
    const { name } = images[use.image]
    const classifiedUse = { ...use, needsClassifying: undefined }
    material.textures[slot] = classifiedUse
    if (slot === 'normal' && NORMAL_MAP_NAME_PATTERN.test(name)) continue
    if (lastDecoded?.image !== use.image) {
      remainingTexels -= texelCountOf(use)
      lastDecoded = { image: use.image, texels: remainingTexels >= 0 ? await decode(use.image) : null }
    }
    const { texels } = lastDecoded
    if (slot === 'normal') {
      if (texels) isNormalMap = holdsNormals(texels)
      if (isNormalMap) continue
      material.textures.normal = undefined
      warn(`The bump map "${name}" holds heights, and is not shown. Bake it into a normal map.`)
      continue
    }
    if (texels) {
      if (slot === 'opacity' && !use.remap && hasAlpha(texels)) classifiedUse.remap = channelRemap(ALPHA_CHANNEL)
      const opacityChannel = slot === 'baseColor' ? ALPHA_CHANNEL : (classifiedUse.remap?.channels[0] ?? 0)
      isTranslucentMap = isTranslucent(texels, opacityChannel)
    }
    if (isTranslucentMap) material.alphaMode = 'blend'
  }
}
