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

/** A Gaussian splat's colour, as the constant term of its spherical harmonics. */
const SPLAT_NAMES = [['f_dc_0', 'f_dc_1', 'f_dc_2']]
const SH_C0 = 1 / (2 * Math.sqrt(Math.PI))

export const ATTRIBUTE_NAMES = ['x', 'y', 'z', ...[COLOR_NAMES, SPLAT_NAMES, UV_NAMES, NORMAL_NAMES].flat(2)]

/** The first set of scalar properties that the element has whole. */
function findColumns(table: PlyTable | undefined, choices: string[][]): PlyColumn[] | null {
  const sets = choices.map((names) => names.map((name) => table?.get(name)))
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

export function readPositions(table: PlyTable | undefined): Float32Array | Float64Array | null {
  const columns = findColumns(table, [['x', 'y', 'z']])
  if (!columns) return null
  const isNarrow = columns.every(({ values }) => values instanceof Float32Array)
  return isNarrow ? interleave(columns, Float32Array) : interleave(columns, Float64Array)
}

export function readNormals(table: PlyTable | undefined): Float32Array | null {
  const columns = findColumns(table, NORMAL_NAMES)
  return columns && interleave(columns, Float32Array)
}

/** PLY's v runs upward. */
export const flipV = (uvs: Float32Array): Float32Array => uvs.map((value, i) => (i % 2 ? 1 - value : value))

export function readUvs(table: PlyTable | undefined): Float32Array | null {
  const columns = findColumns(table, UV_NAMES)
  return columns && flipV(interleave(columns, Float32Array))
}

/** Null unless the vertices are splats. */
export function readSplatColors(table: PlyTable | undefined): Uint8Array | null {
  const columns = findColumns(table, SPLAT_NAMES)
  return columns && toColorBytes(columns, (value) => 0.5 + SH_C0 * value)
}

function toColorBytes(columns: readonly PlyColumn[], shareOf: (value: number) => number): Uint8Array {
  const bytes = new Uint8ClampedArray(columns[0].values.length * 4).fill(255)
  columns.forEach(({ values }, k) => {
    for (let i = 0; i < values.length; i++) bytes[i * 4 + k] = shareOf(values[i]) * 255
  })
  return new Uint8Array(bytes.buffer)
}

/** Opaque sRGB bytes. A declared type says little about the scale, so the values decide. */
export function readColors(table: PlyTable | undefined): Uint8Array | null {
  const columns = findColumns(table, COLOR_NAMES)
  if (!columns) return null
  const exceeds = (limit: number): boolean => columns.some(({ values }) => values.some((value) => value > limit))
  const full = exceeds(255) ? 65535 : columns[0].type.startsWith('float') && !exceeds(2) ? 1 : 255
  return toColorBytes(columns, (value) => value / full)
}
