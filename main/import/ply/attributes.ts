// Finds positions, normals, UVs and colours among a PLY element's properties, under the names that exporters give them.
import { flipV } from '../geometry/primitive'
import type { PlyColumn, PlyTable } from './body'

const COLOR_NAMES = [
  ['red', 'green', 'blue'],
  ['diffuse_red', 'diffuse_green', 'diffuse_blue'],
  ['r', 'g', 'b'],
]
const UV_NAMES = [
  ['s', 't'],
  ['u', 'v'],
  ['texture_u', 'texture_v'],
  ['texture_s', 'texture_t'],
]
const NORMAL_NAMES = [
  ['nx', 'ny', 'nz'],
  ['normal_x', 'normal_y', 'normal_z'],
]

/** A Gaussian splat stores its colour as spherical harmonics. These properties are their constant term. */
const SPLAT_NAMES = [['f_dc_0', 'f_dc_1', 'f_dc_2']]
/** The value of the spherical harmonic of degree zero. */
const SH_C0 = 1 / (2 * Math.sqrt(Math.PI))

/** All the property names that this file's functions look for. */
export const ATTRIBUTE_NAMES = ['x', 'y', 'z', ...[COLOR_NAMES, SPLAT_NAMES, UV_NAMES, NORMAL_NAMES].flat(2)]

/** Returns the columns of the first set of names that the element has in full, as scalar properties. */
function findColumns(table: PlyTable | undefined, nameSets: string[][]): PlyColumn[] | null {
  const sets = nameSets.map((names) => names.map((name) => table?.get(name)))
  return sets.find((set): set is PlyColumn[] => set.every((column) => column && !column.counts)) ?? null
}

function interleave<Values extends Float32Array | Float64Array>(
  columns: PlyColumn[],
  Type: new (length: number) => Values,
): Values {
  const size = columns.length
  const result = new Type(columns[0].values.length * size)
  columns.forEach(({ values }, k) => {
    for (let i = 0; i < values.length; i++) result[i * size + k] = values[i]
  })
  return result
}

/** Returns the positions, or null if there are none. They are float64 unless the file holds binary float32. */
export function readPositions(table: PlyTable | undefined): Float32Array | Float64Array | null {
  const columns = findColumns(table, [['x', 'y', 'z']])
  if (!columns) return null
  const isFloat32 = columns.every(({ values }) => values instanceof Float32Array)
  return isFloat32 ? interleave(columns, Float32Array) : interleave(columns, Float64Array)
}

/** Returns the normals, or null if the element has none. */
export function readNormals(table: PlyTable | undefined): Float32Array | null {
  const columns = findColumns(table, NORMAL_NAMES)
  return columns && interleave(columns, Float32Array)
}

/** Returns UVs with v running down the image, or null if the element has none. */
export function readUvs(table: PlyTable | undefined): Float32Array | null {
  const columns = findColumns(table, UV_NAMES)
  return columns && flipV(interleave(columns, Float32Array))
}

/** Returns the base colours of Gaussian splats as opaque RGBA bytes, or null if the vertices are not splats. */
export function readSplatColors(table: PlyTable | undefined): Uint8Array | null {
  const columns = findColumns(table, SPLAT_NAMES)
  return columns && interleaveColors(columns, (value) => 0.5 + SH_C0 * value)
}

/** Interleaves three columns into opaque RGBA bytes. `toFraction` scales a value to the range 0 to 1. */
function interleaveColors(columns: readonly PlyColumn[], toFraction: (value: number) => number): Uint8Array {
  const bytes = new Uint8ClampedArray(columns[0].values.length * 4).fill(255)
  columns.forEach(({ values }, k) => {
    for (let i = 0; i < values.length; i++) bytes[i * 4 + k] = toFraction(values[i]) * 255
  })
  return new Uint8Array(bytes.buffer)
}

/**
 * Returns colours as opaque sRGB bytes, or null. The declared type says little about their scale, so the values decide.
 */
export function readColors(table: PlyTable | undefined): Uint8Array | null {
  const columns = findColumns(table, COLOR_NAMES)
  if (!columns) return null
  const exceeds = (limit: number): boolean => columns.some(({ values }) => values.some((value) => value > limit))
  let fullScale = 255
  if (exceeds(255)) fullScale = 65535
  else if (columns[0].type.startsWith('float') && !exceeds(2)) fullScale = 1
  return interleaveColors(columns, (value) => value / fullScale)
}
