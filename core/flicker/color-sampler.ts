// The colour of a surface at a point, and how different two of them look.
import { normalMatrix } from '../math/mat4'
import { addScaled, normalize, type Vec3 } from '../math/vec3'
import type { Material, TextureUse, Wrap } from '../scene/material'
import { vertexAtCorner, type Primitive } from '../scene/scene'
import { perpendicularAxes } from '../spatial/ray-caster'
import type { RayHit, TrianglePoint } from '../spatial/ray-tracer'
import { triangleNormal, type Surface } from '../spatial/surfaces'

/** sRGB bytes with straight alpha, the top row first. */
export interface Texels {
  width: number
  height: number
  bytes: Uint8Array | Uint8ClampedArray
}

/** Gives one of the scene's images, or null if it cannot be shown. */
export type TexelSource = (image: number) => Promise<Texels | null>

/** The least difference of colour that a player notices, as CIE76 ΔE. */
export const NOTICEABLE_DELTA_E = 10
/** How much of what is behind it clear glass hides, by what it reflects. */
const GLASS_COVER = 0.2
const LIGHT = { ambient: 0.36, key: 0.44, fromEye: 0.2 }
/** Textures are judged at no more than this many texels a side, since flicker is seen from afar. */
const MAX_TEXELS = 1024

const LINEAR = Float64Array.from({ length: 256 }, (_, byte) =>
  byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
)

export function downsampleTexels({ width, height, bytes }: Texels): Texels {
  const step = Math.ceil(Math.max(width, height) / MAX_TEXELS)
  if (step === 1) return { width, height, bytes }
  const size = { width: Math.ceil(width / step), height: Math.ceil(height / step) }
  const kept = new Uint8Array(4 * size.width * size.height)
  for (let at = 0; at < kept.length; at++) {
    const column = Math.floor((((at >> 2) % size.width) * width) / size.width)
    const row = Math.floor((Math.floor((at >> 2) / size.width) * height) / size.height)
    kept[at] = bytes[4 * (row * width + column) + (at & 3)]
  }
  return { ...size, bytes: kept }
}

function texelAlong(coordinate: number, wrap: Wrap, count: number): number {
  const turns = Math.floor(coordinate)
  const share =
    wrap === 'clamp' ? coordinate : wrap === 'mirror' && turns & 1 ? 1 + turns - coordinate : coordinate - turns
  return Math.max(0, Math.min(count - 1, Math.floor(share * count))) || 0
}

function between(primitive: Primitive, values: ArrayLike<number>, size: number, k: number, at: TrianglePoint): number {
  const corner = 3 * at.triangle
  return (
    values[size * vertexAtCorner(primitive, corner) + k] * (1 - at.u - at.v) +
    values[size * vertexAtCorner(primitive, corner + 1) + k] * at.u +
    values[size * vertexAtCorner(primitive, corner + 2) + k] * at.v
  )
}

const perceived = (share: number): number => (share > 216 / 24389 ? Math.cbrt(share) : (841 / 108) * share + 4 / 29)

/** Between two linear sRGB colours. */
export function colorDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const along = (red: number, green: number, blue: number): number =>
    perceived(red * a[0] + green * a[1] + blue * a[2]) - perceived(red * b[0] + green * b[1] + blue * b[2])
  const x = along(0.43395, 0.37621, 0.18984)
  const y = along(0.21267, 0.71515, 0.07218)
  const z = along(0.01776, 0.10948, 0.87276)
  return Math.sqrt((116 * y) ** 2 + (500 * (x - y)) ** 2 + (200 * (y - z)) ** 2)
}

export class ColorSampler {
  private readonly images = new Map<number, Texels | null>()
  private readonly ready = new Set<Material>()
  private readonly normalMatrices = new Map<Surface, number[]>()
  private readonly towardsKey: Vec3
  private readonly under = new Float64Array(4)
  private readonly over = new Float64Array(4)
  private readonly spare = new Float64Array(4)

  constructor(
    private readonly source: TexelSource,
    up: Vec3,
  ) {
    const [across, along] = perpendicularAxes(up)
    this.towardsKey = normalize(addScaled(addScaled(up, across, 0.5), along, 0.5))
  }

  /** Fetches the images of materials. Until then they count as white. */
  async prepare(materials: Iterable<Material>): Promise<void> {
    for (const material of materials) {
      if (this.ready.has(material)) continue
      const { baseColor, opacity, emissive } = material.textures
      for (const use of [baseColor, opacity, emissive]) {
        if (!use || this.images.has(use.image)) continue
        const texels = await this.source(use.image)
        this.images.set(use.image, texels && downsampleTexels(texels))
      }
      this.ready.add(material)
    }
  }

  isCutOut(point: TrianglePoint): boolean {
    const { alphaMode, alphaCutoff } = point.surface.material
    return alphaMode === 'mask' && this.baseColor(point, this.over)[3] < alphaCutoff
  }

  /** How different a pixel looks when `rival` is drawn over `shown`. `towardsEye` has unit length. */
  contrast(shown: RayHit, rival: RayHit, towardsEye: Vec3): number {
    const under = this.lit(shown, towardsEye, this.under)
    const over = this.lit(rival, towardsEye, this.over)
    const { alphaMode, transmission } = rival.surface.material
    const cover = (alphaMode === 'blend' ? over[3] : 1) * (1 - transmission * (1 - GLASS_COVER))
    for (let k = 0; k < 3; k++) over[k] = under[k] + cover * (over[k] - under[k])
    return colorDifference(under, over)
  }

  private baseColor(point: TrianglePoint, out: Float64Array): Float64Array {
    const { material, part } = point.surface
    const { colors } = part.primitive
    for (let k = 0; k < 4; k++) {
      const tint = colors ? between(part.primitive, colors, 4, k, point) : 1
      const isByte = colors instanceof Uint8Array
      out[k] = material.baseColor[k] * (!isByte ? tint : k < 3 ? LINEAR[Math.round(tint)] : tint / 255)
    }
    this.multiply(out, material.textures.baseColor, point)
    if (material.textures.opacity && this.multiply(this.spare.fill(1), material.textures.opacity, point, false))
      out[3] *= this.spare[0] * this.spare[3]
    return out
  }

  /** Under a plain daylight: some from all round, some from above, and some from the eye. */
  private lit(point: RayHit, towardsEye: Vec3, out: Float64Array): Float64Array {
    const { material } = point.surface
    const [x, y, z] = this.normalAt(point)
    const side = point.isFront ? 1 : -1
    const facing = (way: Vec3): number => Math.max(0, side * (x * way[0] + y * way[1] + z * way[2]))
    const light = LIGHT.ambient + LIGHT.key * facing(this.towardsKey) + LIGHT.fromEye * facing(towardsEye)
    this.baseColor(point, out)
    const glow = this.spare.fill(1)
    if (!this.multiply(glow, material.textures.emissive, point) && material.textures.emissive) glow.fill(0)
    for (let k = 0; k < 3; k++) out[k] = Math.min(1, light * out[k] + material.emissive[k] * glow[k])
    return out
  }

  private normalAt(point: TrianglePoint): Vec3 {
    const { surface } = point
    const { primitive } = surface.part
    if (!primitive.normals) return triangleNormal(point)
    let m = this.normalMatrices.get(surface)
    if (!m) this.normalMatrices.set(surface, (m = normalMatrix(surface.localFromPositions)))
    const x = between(primitive, primitive.normals, 3, 0, point)
    const y = between(primitive, primitive.normals, 3, 1, point)
    const z = between(primitive, primitive.normals, 3, 2, point)
    const u = m[0] * x + m[3] * y + m[6] * z
    const v = m[1] * x + m[4] * y + m[7] * z
    const w = m[2] * x + m[5] * y + m[8] * z
    const size = Math.sqrt(u * u + v * v + w * w)
    return size > 0 ? [u / size, v / size, w / size] : triangleNormal(point)
  }

  /** By the nearest texel. False, with no change, if there is no such map to show. */
  private multiply(color: Float64Array, use: TextureUse | undefined, point: TrianglePoint, isSrgb = true): boolean {
    const { primitive } = point.surface.part
    const image = use && this.images.get(use.image)
    const uvs = use && primitive.uvs[use.uvSet]
    if (!image || !uvs) return false
    const s = between(primitive, uvs, 2, 0, point)
    const t = between(primitive, uvs, 2, 1, point)
    const [across, down] = use.uvTransform
    const u = across[0] * s + across[1] * t + across[2]
    const v = down[0] * s + down[1] * t + down[2]
    const first = 4 * (texelAlong(v, use.wrap[1], image.height) * image.width + texelAlong(u, use.wrap[0], image.width))
    const { remap } = use
    const isBlack =
      remap && ((remap.isBlackOutside[0] && (u < 0 || u > 1)) || (remap.isBlackOutside[1] && (v < 0 || v > 1)))
    for (let k = 0; k < (remap ? 3 : 4); k++) {
      const channel = remap ? remap.channels[k] : k
      const byte = isBlack ? 0 : image.bytes[first + channel]
      const value = (use.isSrgb ?? isSrgb) && channel < 3 ? LINEAR[byte] : byte / 255
      color[k] *= remap ? value * remap.scale[k] + remap.bias[k] : value
    }
    return true
  }
}
