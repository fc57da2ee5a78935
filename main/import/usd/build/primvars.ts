// Values that vary over a surface: for the whole of it, or for each face, vertex or corner.
import type { Prim } from '../compose/stage'
import { isNumberArray, type NumberArray } from '../layers/layer'

const PREFIX = 'primvars:'
const COMMON_UV_NAMES = ['st', 'st0', 'st_0', 'UVMap', 'uv', 'map1']

export interface Primvar {
  values: NumberArray
  /** The numbers in one item. */
  width: number
  indices: NumberArray | null
  over: 'whole' | 'faces' | 'vertices' | 'corners'
}

/** How many of each a surface has. */
export type ElementCounts = Record<Primvar['over'], number>

const OVER = new Map<unknown, Primvar['over']>([
  ['constant', 'whole'],
  ['uniform', 'faces'],
  ['vertex', 'vertices'],
  ['varying', 'vertices'],
  ['faceVarying', 'corners'],
])

const ownersByPrim = new WeakMap<Prim, ReadonlyMap<string, Prim>>()

/** The prim that has each of a prim's primvars. A constant one is inherited. */
export function primvarOwners(prim: Prim): ReadonlyMap<string, Prim> {
  const known = ownersByPrim.get(prim)
  if (known) return known
  const isConstant = ([name, owner]: [string, Prim]): boolean =>
    (owner.propertyMetadata(PREFIX + name, 'interpolation') ?? 'constant') === 'constant'
  const owners = new Map(prim.parent ? [...primvarOwners(prim.parent)].filter(isConstant) : [])
  for (const name of prim.propertyNames()) {
    if (name.startsWith(PREFIX) && !name.endsWith(':indices') && prim.attribute(name))
      owners.set(name.slice(PREFIX.length), prim)
  }
  ownersByPrim.set(prim, owners)
  return owners
}

/** The names of the primvars whose type says that they are UVs. */
export const listTexCoordPrimvars = (prim: Prim): string[] =>
  [...primvarOwners(prim)].flatMap(([name, owner]) =>
    /^texCoord2/.test(owner.attribute(PREFIX + name)?.spec.typeName ?? '') ? name : [],
  )

/** The name of the UVs that a surface has for a texture that names none. */
export const defaultUvName = (prim: Prim): string =>
  COMMON_UV_NAMES.find((name) => primvarOwners(prim).has(name)) ?? listTexCoordPrimvars(prim).at(0) ?? ''

/** Null where it is absent or, with a warning, does not fit. `normals` is an attribute that acts as one. */
export function readPrimvar(prim: Prim, name: string, extents: ElementCounts): Primvar | null {
  const owner = primvarOwners(prim).get(name)
  if (!owner && name !== 'normals') return null
  const [source, property] = owner ? [owner, PREFIX + name] : [prim, name]
  const given = source.startValue(property)
  const values = typeof given === 'number' ? Float64Array.of(given) : given
  if (!isNumberArray(values) || values.length === 0) return null
  const typeName = source.attribute(property)?.spec.typeName ?? ''
  const components = typeName.startsWith('matrix4') ? 16 : Number(/(?<!u?int6?)[234]/.exec(typeName)?.[0] ?? 1)
  const width = components * Math.max(1, Math.floor(Number(source.propertyMetadata(property, 'elementSize'))) || 1)
  const listed = source.numbers(`${property}:indices`)
  const indices = listed?.length ? listed : null
  const count = indices?.length ?? values.length / width
  // Some exporters leave the interpolation out, and then the count tells it.
  const fitting = (['whole', 'vertices', 'corners', 'faces'] as const).find((each) => extents[each] === count)
  const over = OVER.get(source.propertyMetadata(property, 'interpolation')) ?? fitting ?? 'whole'
  const isInRange = (index: number): boolean =>
    Number.isInteger(index) && index >= 0 && (index + 1) * width <= values.length
  if (count >= extents[over] && (indices?.every(isInRange) ?? true)) return { values, width, indices, over }
  prim.stage.warn(`The ${name} of ${prim.path} do not fit its geometry, and are left out.`)
  return null
}

/** For each of some corners or vertices, the number of its face, its vertex and its corner. */
export type ElementIndices = Record<Exclude<Primvar['over'], 'whole'>, ArrayLike<number>>

/** The first `width` numbers of the item at each place. Those that an item lacks are `padding`. */
export function gatherValues(
  primvar: Primvar,
  places: ElementIndices,
  width = primvar.width,
  padding = 0,
): Float32Array {
  const { values, indices, over } = primvar
  const count = places.vertices.length
  const result = new Float32Array(count * width).fill(padding)
  const items = over === 'whole' ? null : places[over]
  const taken = Math.min(width, primvar.width)
  for (let i = 0; i < count; i++) {
    const item = items ? items[i] : 0
    const start = (indices ? indices[item] : item) * primvar.width
    for (let k = 0; k < taken; k++) result[i * width + k] = values[start + k]
  }
  return result
}
