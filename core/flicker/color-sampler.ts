// Works out the colour of a surface at a point, on the CPU, and how different two surfaces look there.
//
// The colour is the base colour, times the vertex colour and the nearest texel, lit by a plain daylight, plus the
// emission. Gloss, normal maps, shadows and mipmaps are left out. Two colours are compared by their distance in CIELAB.
import { normalMatrix } from '../math/mat4'
import { addScaled, normalize, type Vec3 } from '../math/vec3'
import type { Material, TextureUse, Wrap } from '../scene/material'
import { vertexAtCorner } from '../scene/scene'
import { perpendicularAxes } from '../spatial/ray-caster'
import type { RayHit, TrianglePoint } from '../spatial/ray-tracer'
import { triangleNormal, type Surface } from '../spatial/surfaces'

/** A decoded image, as RGBA bytes with straight alpha, the top row first. Its colours are usually sRGB. */
export interface Texels {
  width: number
  height: number
  bytes: Uint8Array | Uint8ClampedArray
}

/** Decodes one of the scene's images, by its index. It gives null if the image cannot be shown. */
export type TexelSource = (image: number) => Promise<Texels | null>

/** The smallest difference of colour that a player notices, as CIE76 ΔE. */
export const NOTICEABLE_DELTA_E = 10
/** Clear glass hides this share of what is behind it, by what it reflects. */
const GLASS_OPACITY = 0.2
/** The strength of the three lights: from all round, from above, and from the eye. */
const LIGHT = { ambient: 0.36, key: 0.44, fromEye: 0.2 }
/** Textures are judged at no more than this many texels a side, since flicker is seen from afar. */
const MAX_TEXTURE_SIZE = 1024

const LINEAR_FROM_SRGB_BYTE = Float64Array.from({ length: 256 }, (_, byte) =>
  byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
)

/** Reduces an image to the size at which it is judged, by taking the nearest texels. A small one keeps its bytes. */
export function downsampleTexels({ width, height, bytes }: Texels): Texels {
  const factor = Math.ceil(Math.max(width, height) / MAX_TEXTURE_SIZE)
  if (factor === 1) return { width, height, bytes }
  const newWidth = Math.ceil(width / factor)
  const newHeight = Math.ceil(height / factor)
  const newBytes = new Uint8Array(4 * newWidth * newHeight)
  for (let y = 0; y < newHeight; y++) {
    const row = Math.floor((y * height) / newHeight)
    for (let x = 0; x < newWidth; x++) {
      const column = Math.floor((x * width) / newWidth)
      for (let k = 0; k < 4; k++) newBytes[4 * (y * newWidth + x) + k] = bytes[4 * (row * width + column) + k]
    }
  }
  return { width: newWidth, height: newHeight, bytes: newBytes }
}

function wrapCoordinate(coordinate: number, wrap: Wrap): number {
  if (wrap === 'clamp') return coordinate
  const repeats = Math.floor(coordinate)
  const isMirrored = wrap === 'mirror' && repeats & 1
  return isMirrored ? 1 + repeats - coordinate : coordinate - repeats
}

/** The texel at a texture coordinate, along an axis of `size` texels. A coordinate that is NaN gives the first. */
function texelIndex(coordinate: number, wrap: Wrap, size: number): number {
  return Math.max(0, Math.min(size - 1, Math.floor(wrapCoordinate(coordinate, wrap) * size))) || 0
}

/** Interpolates component `k` of a vertex attribute, which has `size` components for each vertex. */
function interpolate(values: ArrayLike<number>, size: number, k: number, point: TrianglePoint): number {
  const { primitive } = point.surface.part
  const corner = 3 * point.triangle
  return (
    values[size * vertexAtCorner(primitive, corner) + k] * (1 - point.u - point.v) +
    values[size * vertexAtCorner(primitive, corner + 1) + k] * point.u +
    values[size * vertexAtCorner(primitive, corner + 2) + k] * point.v
  )
}

/** One channel of the linear vertex colour at a point, or 1 without any. Colours that are stored as bytes are sRGB. */
function vertexColorAt(point: TrianglePoint, channel: number): number {
  const { colors } = point.surface.part.primitive
  if (!colors) return 1
  const value = interpolate(colors, 4, channel, point)
  if (!(colors instanceof Uint8Array)) return value
  return channel < 3 ? LINEAR_FROM_SRGB_BYTE[Math.round(value)] : value / 255
}

/** CIELAB's function f, which takes X, Y or Z as a share of white's. */
const labCurve = (share: number): number => (share > 216 / 24389 ? Math.cbrt(share) : (841 / 108) * share + 4 / 29)

/** The CIE76 ΔE between two linear sRGB colours. */
export function colorDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const curveDifference = (red: number, green: number, blue: number): number =>
    labCurve(red * a[0] + green * a[1] + blue * a[2]) - labCurve(red * b[0] + green * b[1] + blue * b[2])
  // These are the rows of the matrix from sRGB to XYZ, each divided by the D65 white point.
  const x = curveDifference(0.43395, 0.37621, 0.18984)
  const y = curveDifference(0.21267, 0.71515, 0.07218)
  const z = curveDifference(0.01776, 0.10948, 0.87276)
  return Math.sqrt((116 * y) ** 2 + (500 * (x - y)) ** 2 + (200 * (y - z)) ** 2)
}

export class ColorSampler {
  /** The images that have been asked for, by index. Null stands for one that cannot be shown. */
  private readonly images = new Map<number, Texels | null>()
  private readonly loadedMaterials = new Set<Material>()
  private readonly normalMatrices = new Map<Surface, number[]>()
  private readonly towardsKeyLight: Vec3
  // Scratch colours, as linear RGBA.
  private readonly underColor = new Float64Array(4)
  private readonly overColor = new Float64Array(4)
  private readonly texelColor = new Float64Array(4)

  constructor(
    private readonly texelSource: TexelSource,
    up: Vec3,
  ) {
    const [first, second] = perpendicularAxes(up)
    this.towardsKeyLight = normalize(addScaled(addScaled(up, first, 0.5), second, 0.5))
  }

  /** Loads the textures of some materials. Until then, those count as white, or as black if they are emissive. */
  async loadTextures(materials: Iterable<Material>): Promise<void> {
    for (const material of materials) {
      if (this.loadedMaterials.has(material)) continue
      const { baseColor, opacity, emissive } = material.textures
      for (const texture of [baseColor, opacity, emissive]) {
        if (!texture || this.images.has(texture.image)) continue
        const texels = await this.texelSource(texture.image)
        this.images.set(texture.image, texels && downsampleTexels(texels))
      }
      this.loadedMaterials.add(material)
    }
  }

  /** Whether a point fails its material's alpha test. */
  isCutOut(point: TrianglePoint): boolean {
    const { alphaMode, alphaCutoff } = point.surface.material
    return alphaMode === 'mask' && this.readBaseColor(point, this.overColor)[3] < alphaCutoff
  }

  /** The ΔE by which a pixel changes when `rival` is drawn over `shown`. `towardsEye` has unit length. */
  contrast(shown: RayHit, rival: RayHit, towardsEye: Vec3): number {
    const under = this.readLitColor(shown, towardsEye, this.underColor)
    const over = this.readLitColor(rival, towardsEye, this.overColor)
    const { alphaMode, transmission } = rival.surface.material
    const opacity = (alphaMode === 'blend' ? over[3] : 1) * (1 - transmission * (1 - GLASS_OPACITY))
    for (let k = 0; k < 3; k++) over[k] = under[k] + opacity * (over[k] - under[k])
    return colorDifference(under, over)
  }

  /** Writes the unlit colour and the alpha at a point to `out`, and returns that. */
  private readBaseColor(point: TrianglePoint, out: Float64Array): Float64Array {
    const { baseColor, textures } = point.surface.material
    for (let k = 0; k < 4; k++) out[k] = baseColor[k] * vertexColorAt(point, k)
    this.multiplyByTexel(out, textures.baseColor, point)
    if (textures.opacity) {
      const opacity = this.texelColor.fill(1)
      this.multiplyByTexel(opacity, textures.opacity, point, false)
      out[3] *= opacity[0] * opacity[3]
    }
    return out
  }

  /** Writes the lit colour and the alpha of a hit to `out`, and returns that. */
  private readLitColor(hit: RayHit, towardsEye: Vec3, out: Float64Array): Float64Array {
    const { emissive, textures } = hit.surface.material
    const [x, y, z] = this.shadingNormalAt(hit)
    const side = hit.isFront ? 1 : -1
    const lambert = (toLight: Vec3): number => Math.max(0, side * (x * toLight[0] + y * toLight[1] + z * toLight[2]))
    const light = LIGHT.ambient + LIGHT.key * lambert(this.towardsKeyLight) + LIGHT.fromEye * lambert(towardsEye)
    this.readBaseColor(hit, out)
    const emissiveTexel = this.texelColor.fill(1)
    if (textures.emissive && !this.multiplyByTexel(emissiveTexel, textures.emissive, hit)) emissiveTexel.fill(0)
    for (let k = 0; k < 3; k++) out[k] = Math.min(1, light * out[k] + emissive[k] * emissiveTexel[k])
    return out
  }

  /** The interpolated unit normal in local space, or the triangle's own where there is none. */
  private shadingNormalAt(point: TrianglePoint): Vec3 {
    const { surface } = point
    const { normals } = surface.part.primitive
    if (!normals) return triangleNormal(point)
    let m = this.normalMatrices.get(surface)
    if (!m) {
      m = normalMatrix(surface.localFromPositions)
      this.normalMatrices.set(surface, m)
    }
    const x = interpolate(normals, 3, 0, point)
    const y = interpolate(normals, 3, 1, point)
    const z = interpolate(normals, 3, 2, point)
    const localX = m[0] * x + m[3] * y + m[6] * z
    const localY = m[1] * x + m[4] * y + m[7] * z
    const localZ = m[2] * x + m[5] * y + m[8] * z
    const size = Math.sqrt(localX * localX + localY * localY + localZ * localZ)
    return size > 0 ? [localX / size, localY / size, localZ / size] : triangleNormal(point)
  }

  /** Multiplies a colour by the nearest texel. Returns false, and changes nothing, if the texture cannot be shown. */
  private multiplyByTexel(
    color: Float64Array,
    texture: TextureUse | undefined,
    point: TrianglePoint,
    isSrgbByDefault = true,
  ): boolean {
    if (!texture) return false
    const image = this.images.get(texture.image)
    const uvs = point.surface.part.primitive.uvs[texture.uvSet]
    if (!image || !uvs) return false
    const { uvTransform, wrap, remap } = texture
    const [uRow, vRow] = uvTransform
    const s = interpolate(uvs, 2, 0, point)
    const t = interpolate(uvs, 2, 1, point)
    const u = uRow[0] * s + uRow[1] * t + uRow[2]
    const v = vRow[0] * s + vRow[1] * t + vRow[2]
    const at = 4 * (texelIndex(v, wrap[1], image.height) * image.width + texelIndex(u, wrap[0], image.width))
    const isBlack = (remap?.isBlackOutside[0] && (u < 0 || u > 1)) || (remap?.isBlackOutside[1] && (v < 0 || v > 1))
    const isSrgb = texture.isSrgb ?? isSrgbByDefault
    // A remap gives three channels, and leaves alpha as it is.
    for (let k = 0; k < (remap ? 3 : 4); k++) {
      const channel = remap ? remap.channels[k] : k
      const byte = isBlack ? 0 : image.bytes[at + channel]
      const value = isSrgb && channel < 3 ? LINEAR_FROM_SRGB_BYTE[byte] : byte / 255
      color[k] *= remap ? value * remap.scale[k] + remap.bias[k] : value
    }
    return true
  }
}
