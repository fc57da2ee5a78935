// Older formats do not say what some maps hold. Their texels do.
import type { Texels } from '@core/flicker/color-sampler'
import { channelRemap, type Material, type TextureUse } from '@core/scene/material'
import type { SceneImage } from '@core/scene/scene'
import { createTexelSource } from './texels'

/** Decoding delays the first picture, so only this many texels are looked at, the smallest images first. */
const MAX_TEXELS = 20_000_000
const SAMPLES_PER_SIDE = 128
const NORMAL_MAP_NAME_PATTERN = /normal|nrm|[_-](n|nor|norm|nm|ddn)[_.-]/i
/** Of an image's visible samples: with more of them in half-clear areas, it is no cut-out. */
const MAX_TRANSLUCENT_SHARE = 0.01

/** For a material whose format has no alpha mode. Where one image is both maps, its alpha channel is the opacity. */
export function withOpacityMap(material: Material): Material {
  const { opacity, baseColor } = material.textures
  const alphaMode = material.baseColor[3] < 1 ? 'blend' : opacity ? 'mask' : 'opaque'
  if (!opacity) return { ...material, alphaMode }
  const maps =
    opacity.image === baseColor?.image && !opacity.remap
      ? { baseColor: { ...baseColor, isUnsettled: true }, opacity: undefined }
      : { opacity: { ...opacity, isUnsettled: true } }
  return { ...material, alphaMode, textures: { ...material.textures, ...maps } }
}

/** The offsets of a grid of texels, each with those of its four neighbours two texels away. */
function* sampleGrid({ width, height }: Texels): Generator<number[]> {
  const at = (x: number, y: number): number =>
    4 * (Math.min(Math.max(y, 0), height - 1) * width + Math.min(Math.max(x, 0), width - 1))
  for (let y = 0; y < height; y += Math.ceil(height / SAMPLES_PER_SIDE))
    for (let x = 0; x < width; x += Math.ceil(width / SAMPLES_PER_SIDE))
      yield [at(x, y), at(x - 2, y), at(x + 2, y), at(x, y - 2), at(x, y + 2)]
}

const hasAlpha = (texels: Texels): boolean => [...sampleGrid(texels)].some(([at]) => texels.bytes[at + 3] < 250)

/** A cut-out is half clear only along its edges. */
function isTranslucent(texels: Texels, channel: number): boolean {
  const isHalfClear = (at: number): boolean => texels.bytes[at + channel] > 12 && texels.bytes[at + channel] < 243
  const visible = [...sampleGrid(texels)].filter(([at]) => texels.bytes[at + channel] > 12)
  return visible.filter((around) => around.every(isHalfClear)).length > MAX_TRANSLUCENT_SHARE * visible.length
}

/** Normals point mostly out of the surface, which is blue. */
function holdsNormals(texels: Texels): boolean {
  const { bytes } = texels
  const all = [...sampleGrid(texels)]
  return (
    all.filter(([at]) => bytes[at + 2] > 127 && 2 * bytes[at + 2] > bytes[at] + bytes[at + 1] + 30).length >
    all.length / 2
  )
}

/** Settles every map that `isUnsettled`. One that is not looked at goes the way of the last that was. */
export async function classifyMaps(
  materials: readonly Material[],
  images: readonly SceneImage[],
  warn: (text: string) => void,
): Promise<void> {
  const pixelsOf = ({ image }: TextureUse): number =>
    (images[image].size?.width ?? 0) * (images[image].size?.height ?? 0)
  const open = materials
    .flatMap((material) =>
      (['opacity', 'baseColor', 'normal'] as const).flatMap((slot) => {
        const use = material.textures[slot]
        return use?.isUnsettled ? { material, slot, use } : []
      }),
    )
    .sort((a, b) => pixelsOf(a.use) - pixelsOf(b.use) || a.use.image - b.use.image)
  const decode = createTexelSource(images, () => {})
  let room = MAX_TEXELS
  let last: { image: number; texels: Texels | null } | undefined
  const usual = { isVeil: false, isNormals: true }

  for (const { material, slot, use } of open) {
    const { name } = images[use.image]
    const settled = (material.textures[slot] = { ...use, isUnsettled: undefined })
    if (slot === 'normal' && NORMAL_MAP_NAME_PATTERN.test(name)) continue
    if (last?.image !== use.image)
      last = { image: use.image, texels: (room -= pixelsOf(use)) >= 0 ? await decode(use.image) : null }
    const { texels } = last
    if (slot === 'normal') {
      if (texels) usual.isNormals = holdsNormals(texels)
      if (usual.isNormals) continue
      material.textures.normal = undefined
      warn(`The bump map "${name}" holds heights, and is not shown. Bake it into a normal map.`)
      continue
    }
    if (slot === 'opacity' && !use.remap && texels && hasAlpha(texels)) settled.remap = channelRemap(3)
    if (texels) usual.isVeil = isTranslucent(texels, slot === 'baseColor' ? 3 : (settled.remap?.channels[0] ?? 0))
    if (usual.isVeil) material.alphaMode = 'blend'
  }
}
