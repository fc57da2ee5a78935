// The light that surrounds a model, ready to draw with.
import { UserError } from '../basics/errors'
import type { Vec3 } from '../math/vec3'

export interface Environment {
  /** Nine RGB coefficients. With `harmonics` they give what a white matt surface shows, by its normal. */
  diffuse: Float32Array
  /** The side of a cube face in the first level. */
  size: number
  /** Cube maps in RGB9_E5, each half the size of the last, for evenly spaced roughnesses from 0 to 1. */
  levels: Uint32Array[]
  /** Of the user's own: the panorama itself, in RGB9_E5. */
  backdrop?: { width: number; height: number; texels: Uint32Array }
}

const MIN_FACE_SIZE = 8
const DIFFUSE_WORDS = 27

/** For GL's six faces, with s and t from −1 to 1. */
export const CUBE_FACE_DIRECTIONS: ((s: number, t: number) => Vec3)[] = [
  (s, t) => [1, -t, -s],
  (s, t) => [-1, -t, s],
  (s, t) => [s, 1, t],
  (s, t) => [s, -1, -t],
  (s, t) => [s, -t, 1],
  (s, t) => [-s, -t, -1],
]

export const faceSizes = (size: number): number[] =>
  Array.from({ length: Math.log2(size / MIN_FACE_SIZE) + 1 }, (_, level) => size >> level)

/** The spherical harmonics up to the second order, without their constant factors. */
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

/** Three channels of nine bits with a shared exponent. */
export function packRgb9e5(red: number, green: number, blue: number): number {
  const LARGEST = 65408
  const r = Math.min(red, LARGEST)
  const g = Math.min(green, LARGEST)
  const b = Math.min(blue, LARGEST)
  const exponent = Math.max(0, Math.ceil(Math.log2(Math.max(r, g, b) / 511.4)) + 24)
  const scale = 2 ** (24 - exponent)
  return (Math.round(r * scale) | (Math.round(g * scale) << 9) | (Math.round(b * scale) << 18) | (exponent << 27)) >>> 0
}

export function unpackRgb9e5(bits: number): Vec3 {
  const scale = ((1 << (bits >>> 27)) >>> 0) / 2 ** 24
  return [(bits & 511) * scale, ((bits >> 9) & 511) * scale, ((bits >> 18) & 511) * scale]
}

/** As 32-bit words: the size, the diffuse coefficients, and the levels. Version 2 goes on with a backdrop and its size. */
export function packEnvironment({ diffuse, size, levels, backdrop }: Environment): Uint8Array {
  const pieces = [Uint32Array.of(size), new Uint32Array(diffuse.slice().buffer), ...levels]
  if (backdrop) pieces.push(Uint32Array.of(backdrop.width, backdrop.height), backdrop.texels)
  const words = new Uint32Array(pieces.reduce((sum, { length }) => sum + length, 0))
  pieces.reduce((at, piece) => (words.set(piece, at), at + piece.length), 0)
  return new Uint8Array(words.buffer)
}

export function unpackEnvironment(bytes: Uint8Array): Environment {
  const { buffer } = new Uint8Array(bytes)
  const words = new Uint32Array(buffer, 0, bytes.length >> 2)
  const [size] = words
  let at = 1 + DIFFUSE_WORDS
  const levels = faceSizes(size).map((side) => words.subarray(at, (at += 6 * side * side)))
  const backdrop = at < words.length && { width: words[at], height: words[at + 1], texels: words.subarray(at + 2) }
  if (backdrop) at += 2 + backdrop.width * backdrop.height
  if (levels.length === 0 || at !== words.length) throw new UserError('The stored environment is damaged.')
  return { size, diffuse: new Float32Array(buffer, 4, DIFFUSE_WORDS), levels, ...(backdrop && { backdrop }) }
}
