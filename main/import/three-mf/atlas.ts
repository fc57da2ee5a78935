// Bakes a texture atlas with a square cell for each triangle. It is for colours that neither vertex colours nor one of
// the file's textures can show.
import type { SceneImage } from '@core/scene/scene'
import type { SrgbColor } from './property-groups'

/** Cells shrink, down to their least size, to keep the atlas's side within this. */
const TARGET_ATLAS_TEXELS = 2048
const MIN_CELL_TEXELS = 4
const MAX_CELL_TEXELS = 512

/** Wraps RGBA bytes, with the top row first, as an image that needs no decoding. */
export const createRgbaImage = (name: string, width: number, height: number, bytes: Uint8ClampedArray): SceneImage => ({
  name,
  mimeType: 'image/png',
  bytes: new Uint8Array(bytes.buffer),
  size: { width, height },
  isDecoded: true,
})

/** Writes a colour as an opaque texel. `texel` is its index, counted row by row. */
export function writeTexel(bytes: Uint8ClampedArray, texel: number, color: SrgbColor): void {
  for (let k = 0; k < 3; k++) bytes[4 * texel + k] = 255 * color[k]
  bytes[4 * texel + 3] = 255
}

/**
 * Bakes an atlas, and returns it with a UV for each corner. `colorSamplerOf` returns the function that gives a
 * triangle's colour from the barycentric weights of its second and third corners. `idealCellTexels` is the side of a
 * cell that would show all the detail.
 */
export function bakeAtlas(
  name: string,
  triangleCount: number,
  idealCellTexels: number,
  colorSamplerOf: (triangle: number) => (weight1: number, weight2: number) => SrgbColor,
): { image: SceneImage; uvs: Float32Array } {
  const columns = Math.ceil(Math.sqrt(triangleCount))
  const cellTexels = Math.max(
    MIN_CELL_TEXELS,
    Math.min(Math.ceil(idealCellTexels), MAX_CELL_TEXELS, Math.floor(TARGET_ATLAS_TEXELS / columns)),
  )
  const width = columns * cellTexels
  const height = Math.ceil(triangleCount / columns) * cellTexels
  const bytes = new Uint8ClampedArray(4 * width * height)
  const uvs = new Float32Array(6 * triangleCount)
  for (let triangle = 0; triangle < triangleCount; triangle++) {
    const colorAt = colorSamplerOf(triangle)
    const left = (triangle % columns) * cellTexels
    const top = Math.floor(triangle / columns) * cellTexels
    // The triangle covers the top left half of its cell, with its corners on the centres of texels. One more diagonal
    // is filled with the colours of its long edge, so that filtering stays within its own colours.
    for (let y = 0; y < cellTexels; y++) {
      for (let x = 0; x < Math.min(cellTexels, cellTexels + 1 - y); x++) {
        const divisor = Math.max(cellTexels - 1, x + y)
        writeTexel(bytes, (top + y) * width + left + x, colorAt(x / divisor, y / divisor))
      }
    }
    const u = (left + 0.5) / width
    const v = (top + 0.5) / height
    uvs.set([u, v, u + (cellTexels - 1) / width, v, u, v + (cellTexels - 1) / height], 6 * triangle)
  }
  return { image: createRgbaImage(name, width, height, bytes), uvs }
}
