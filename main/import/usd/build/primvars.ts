// Reads primvars, which are the attributes that vary over a surface, such as its normals, UVs and colours.
import type { Prim } from '../compose/stage'
import { isNumberArray, type NumberArray } from '../layers/layer'

const PREFIX = 'primvars:'
/** The names that exporters give to a surface's main UV set, in order of preference. */
const COMMON_UV_NAMES = ['st', 'st0', 'st_0', 'UVMap', 'uv', 'map1']

/** What a primvar has one value for: the whole surface, each face, each point, or each corner of each face. */
export type Interpolation = 'constant' | 'uniform' | 'vertex' | 'faceVarying'

export interface Primvar {
  values: NumberArray
  /** The count of numbers in the value of one element: the type's components times the primvar's `elementSize`. */
  width: number
  /** For an indexed primvar, the index of each element's value. */
  indices: NumberArray | null
  interpolation: Interpolation
}

/** Returns a surface's primvar by its name, or null if there is no name or no such primvar. */
export type PrimvarLookup = (name: string | undefined) => Primvar | null

/** How many elements a surface has for each interpolation. */
export type ElementCounts = Record<Interpolation, number>

/** For each of some vertices or triangle corners, its element under each interpolation: its face, point and corner. */
export type ElementIndices = Record<Exclude<Interpolation, 'constant'>, ArrayLike<number>>

/** "varying" differs from "vertex" only on a surface that is subdivided, which is never done here. */
const INTERPOLATIONS = new Map<unknown, Interpolation>([
  ['constant', 'constant'],
  ['uniform', 'uniform'],
  ['vertex', 'vertex'],
  ['varying', 'vertex'],
  ['faceVarying', 'faceVarying'],
])
/** Some exporters leave the interpolation out. It is then the first of these that fits the count of values. */
const INTERPOLATIONS_TO_GUESS = ['constant', 'vertex', 'faceVarying', 'uniform'] as const

const ownersByPrim = new WeakMap<Prim, ReadonlyMap<string, Prim>>()

/**
 * Maps the name of each primvar of a prim, without its prefix, to the prim that authors it. That may be an ancestor,
 * since constant primvars are inherited.
 */
export function primvarOwners(prim: Prim): ReadonlyMap<string, Prim> {
  const cached = ownersByPrim.get(prim)
  if (cached) return cached
  const isConstant = ([name, owner]: [string, Prim]): boolean =>
    (owner.propertyMetadata(PREFIX + name, 'interpolation') ?? 'constant') === 'constant'
  const owners = new Map(prim.parent ? [...primvarOwners(prim.parent)].filter(isConstant) : [])
  for (const name of prim.propertyNames()) {
    if (name.startsWith(PREFIX) && !name.endsWith(':indices') && prim.attribute(name)) {
      owners.set(name.slice(PREFIX.length), prim)
    }
  }
  ownersByPrim.set(prim, owners)
  return owners
}

/** Lists the names of the primvars whose type, such as texCoord2f[], says that they are UVs. */
export function listTexCoordPrimvars(prim: Prim): string[] {
  return [...primvarOwners(prim)]
    .filter(([name, owner]) => owner.attribute(PREFIX + name)?.spec.typeName.startsWith('texCoord2'))
    .map(([name]) => name)
}

/** Returns the name of the UVs to use for a texture that names none, or '' if the surface has no UVs. */
export const defaultUvName = (prim: Prim): string =>
  COMMON_UV_NAMES.find((name) => primvarOwners(prim).has(name)) ?? listTexCoordPrimvars(prim).at(0) ?? ''

/** Returns the count of numbers in one value of a type: 3 for color3f, but 1 for int64, whose digits count bits. */
function componentCountOf(typeName: string): number {
  if (typeName.startsWith('matrix4')) return 16
  return Number(/(?<!u?int6?)[234]/.exec(typeName)?.[0] ?? 1)
}

/**
 * Reads a primvar, or returns null if it is absent. One that does not fit `elementCounts` gives a warning and null.
 * The name "normals" also finds a mesh's plain `normals` attribute, which acts as a primvar.
 */
export function readPrimvar(prim: Prim, name: string, elementCounts: ElementCounts): Primvar | null {
  const owner = primvarOwners(prim).get(name)
  if (!owner && name !== 'normals') return null
  const source = owner ?? prim
  const attributeName = owner ? PREFIX + name : name
  const value = source.valueAtStartTime(attributeName)
  const values = typeof value === 'number' ? Float64Array.of(value) : value
  if (!isNumberArray(values) || values.length === 0) return null

  const typeName = source.attribute(attributeName)?.spec.typeName ?? ''
  const statedElementSize = Math.floor(Number(source.propertyMetadata(attributeName, 'elementSize')))
  const width = componentCountOf(typeName) * Math.max(1, statedElementSize || 1)
  const authoredIndices = source.numbers(`${attributeName}:indices`)
  const indices = authoredIndices?.length ? authoredIndices : null
  const count = indices?.length ?? values.length / width
  const interpolation =
    INTERPOLATIONS.get(source.propertyMetadata(attributeName, 'interpolation')) ??
    INTERPOLATIONS_TO_GUESS.find((guess) => elementCounts[guess] === count) ??
    'constant'

  const isInRange = (index: number): boolean =>
    Number.isInteger(index) && index >= 0 && (index + 1) * width <= values.length
  const fits = count >= elementCounts[interpolation] && (indices?.every(isInRange) ?? true)
  if (fits) return { values, width, indices, interpolation }
  prim.stage.warn(`The ${name} of ${prim.path} do not fit its geometry, and are left out.`)
  return null
}

/** Returns `width` numbers of a primvar for each of `elements`. A value that has fewer is filled up with `padding`. */
export function gatherValues(primvar: Primvar, elements: ElementIndices, width: number, padding = 0): Float32Array {
  const { values, indices, interpolation } = primvar
  const count = elements.vertex.length
  const result = new Float32Array(count * width).fill(padding)
  const elementIndices = interpolation === 'constant' ? null : elements[interpolation]
  const copiedWidth = Math.min(width, primvar.width)
  for (let i = 0; i < count; i++) {
    const element = elementIndices ? elementIndices[i] : 0
    const start = (indices ? indices[element] : element) * primvar.width
    for (let k = 0; k < copiedWidth; k++) result[i * width + k] = values[start + k]
  }
  return result
}
