// An environment is the light that surrounds a model, prefiltered for drawing. This file has its type and encodings.
import { UserError } from '../basics/errors'
import type { Vec3 } from '../math/vec3'

export interface Environment {
  /**
   * Nine RGB coefficients. Multiplied by `sphericalHarmonics` of a normal, they give what a white matt surface shows.
   */
  diffuse: Float32Array
  /** The side of a cube face in the first level, in texels. */
  size: number
  /** Cube maps in RGB9_E5, each half the size of the last, for evenly spaced roughnesses from 0 to 1. */
  levels: Uint32Array[]
  /** The unfiltered panorama in RGB9_E5, to show as a background. Only the user's own environment has one. */
  backdrop?: { width: number; height: number; texels: Uint32Array }
}

const MIN_FACE_SIZE = 8
/** The length of `Environment.diffuse`. */
const DIFFUSE_WORDS = 27

/** For each of GL's six cube faces, the point on the cube at face coordinates s and t, which run from −1 to 1. */
const CUBE_FACE_DIRECTIONS: ((s: number, t: number) => Vec3)[] = [
  (s, t) => [1, -t, -s],
  (s, t) => [-1, -t, s],
  (s, t) => [s, 1, t],
  (s, t) => [s, -1, -t],
  (s, t) => [s, -t, 1],
  (s, t) => [-s, -t, -1],
]

/** Returns the direction, not of unit length, of a texel in a cube map whose six faces are stored one after another. */
export function cubeTexelDirection(faceSize: number, texel: number): Vec3 {
  const column = texel % faceSize
  const row = Math.floor(texel / faceSize) % faceSize
  const face = Math.floor(texel / faceSize ** 2)
  return CUBE_FACE_DIRECTIONS[face]((2 * column + 1) / faceSize - 1, (2 * row + 1) / faceSize - 1)
}

/** Lists the side of a cube face in each level, given that of the first. */
export const faceSizes = (size: number): number[] =>
  Array.from({ length: Math.log2(size / MIN_FACE_SIZE) + 1 }, (_, level) => size >> level)

/**
 * Evaluates the nine spherical harmonics up to the second order at a unit direction, without their constant factors.
 */
export const sphericalHarmonics = (x: number, y: number, z: number): number[] => [
  1,
  x,
  y,
  z,
  x * y,
  y * z,
  z * x,
  x * x - y * y,
  3 * z * z - 1,
]

const MAX_RGB9E5 = 65408
/** A mantissa is kept below this, so that rounding cannot carry it past nine bits. */
const MAX_MANTISSA = 511.4
/** The format's exponent bias of 15, plus the nine bits of the mantissa. */
const EXPONENT_OFFSET = 24

/** Packs a linear colour as RGB9_E5: three mantissas of nine bits, and a shared exponent of five. */
export function packRgb9e5(red: number, green: number, blue: number): number {
  const r = Math.min(red, MAX_RGB9E5)
  const g = Math.min(green, MAX_RGB9E5)
  const b = Math.min(blue, MAX_RGB9E5)
  const exponent = Math.max(0, Math.ceil(Math.log2(Math.max(r, g, b) / MAX_MANTISSA)) + EXPONENT_OFFSET)
  const scale = 2 ** (EXPONENT_OFFSET - exponent)
  return (Math.round(r * scale) | (Math.round(g * scale) << 9) | (Math.round(b * scale) << 18) | (exponent << 27)) >>> 0
}

/** Unpacks an RGB9_E5 texel to a linear colour. */
export function unpackRgb9e5(bits: number): Vec3 {
  const scale = ((1 << (bits >>> 27)) >>> 0) / 2 ** EXPONENT_OFFSET
  return [(bits & 511) * scale, ((bits >> 9) & 511) * scale, ((bits >> 18) & 511) * scale]
}

/**
 * Serialises an environment as 32-bit words: the size, the diffuse coefficients and the levels. If there is a backdrop
 * (version 2 of the layout), its width, height and texels follow.
 */
export function packEnvironment({ diffuse, size, levels, backdrop }: Environment): Uint8Array {
  const pieces = [Uint32Array.of(size), new Uint32Array(diffuse.slice().buffer), ...levels]
  if (backdrop) pieces.push(Uint32Array.of(backdrop.width, backdrop.height), backdrop.texels)
  const words = new Uint32Array(pieces.reduce((sum, { length }) => sum + length, 0))
  let offset = 0
  for (const piece of pieces) {
    words.set(piece, offset)
    offset += piece.length
  }
  return new Uint8Array(words.buffer)
}

/** Reads what `packEnvironment` wrote. Throws a UserError if the length does not fit the sizes that it states. */
export function unpackEnvironment(bytes: Uint8Array): Environment {
  // The copy starts at the start of its buffer, as aligned words need.
  const { buffer } = new Uint8Array(bytes)
  const words = new Uint32Array(buffer, 0, bytes.length >> 2)
  const [size] = words
  let offset = 1 + DIFFUSE_WORDS
  const levels: Uint32Array[] = []
  for (const side of faceSizes(size)) {
    const texelCount = 6 * side * side
    levels.push(words.subarray(offset, offset + texelCount))
    offset += texelCount
  }
  let backdrop: Environment['backdrop']
  if (offset < words.length) {
    backdrop = { width: words[offset], height: words[offset + 1], texels: words.subarray(offset + 2) }
    offset += 2 + backdrop.width * backdrop.height
  }
  if (levels.length === 0 || offset !== words.length) throw new UserError('The stored environment is damaged.')
  return { size, diffuse: new Float32Array(buffer, 4, DIFFUSE_WORDS), levels, ...(backdrop && { backdrop }) }
}
