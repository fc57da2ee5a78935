// A picture with a cell for each triangle, for colours that neither its corners nor one texture can give.
import type { SceneImage } from '@core/scene/scene'
import type { SrgbColor } from './property-groups'

const TARGET_ATLAS_TEXELS = 2048
const MIN_CELL_TEXELS = 4
const MAX_CELL_TEXELS = 512

export const createRgbaImage = (name: string, width: number, height: number, bytes: Uint8ClampedArray): SceneImage => ({
  name,
  mimeType: 'image/png',
  bytes: new Uint8Array(bytes.buffer),
  size: { width, height },
  isDecoded: true,
})

export function writeTexel(bytes: Uint8ClampedArray, texel: number, color: SrgbColor): void {
  for (let k = 0; k < 3; k++) bytes[4 * texel + k] = 255 * color[k]
  bytes[4 * texel + 3] = 255
}

/**
 * `painterOf` gives a triangle's colour at the shares of its second and third corners. `wanted` is the side of a cell, in
 * texels, that would show all its detail. The UVs are by corner.
 */
export function bakeAtlas(
  name: string,
  count: number,
  wanted: number,
  painterOf: (triangle: number) => (second: number, third: number) => SrgbColor,
): { image: SceneImage; uvs: Float32Array } {
  const columns = Math.ceil(Math.sqrt(count))
  const cell = Math.max(
    MIN_CELL_TEXELS,
    Math.min(Math.ceil(wanted), MAX_CELL_TEXELS, Math.floor(TARGET_ATLAS_TEXELS / columns)),
  )
  const width = columns * cell
  const height = Math.ceil(count / columns) * cell
  const bytes = new Uint8ClampedArray(4 * width * height)
  const uvs = new Float32Array(6 * count)
  for (let triangle = 0; triangle < count; triangle++) {
    const colorAt = painterOf(triangle)
    const left = (triangle % columns) * cell
    const top = Math.floor(triangle / columns) * cell
    // Its corners lie on the middles of texels, and one more diagonal is filled, so that filtering stays in its own colours.
    for (let y = 0; y < cell; y++) {
      for (let x = 0; x < Math.min(cell, cell + 1 - y); x++) {
        const reach = Math.max(cell - 1, x + y)
        writeTexel(bytes, (top + y) * width + left + x, colorAt(x / reach, y / reach))
      }
    }
    const u = (left + 0.5) / width
    const v = (top + 0.5) / height
    uvs.set([u, v, u + (cell - 1) / width, v, u, v + (cell - 1) / height], 6 * triangle)
  }
  return { image: createRgbaImage(name, width, height, bytes), uvs }
}
