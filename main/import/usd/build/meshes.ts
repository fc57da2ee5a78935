// Meshes, shapes and points as our meshes. Prims that say the same share one.
import { distinctRows } from '@core/basics/distinct-rows'
import { gather } from '@core/basics/growable'
import { groupBy } from '@core/basics/lists'
import { faceRunsOf } from '@core/scene/polygons'
import { MOST_UV_SETS, type Mesh, type Primitive } from '@core/scene/scene'
import { columnsOf } from '../../geometry/corners'
import { createPrimitive, type Geometry } from '../../geometry/primitive'
import { smoothNormals } from '../../geometry/smooth-normals'
import type { Prim } from '../compose/stage'
import { entryOf, type Numbers } from '../layers/layer'
import { blendShapesOf, dualSharesOf, influencesOf } from './deformers'
import type { Looks } from './looks'
import { polygonsOfMesh, trianglesByGroup, type Polygons, type Triangles } from './polygons'
import {
  primvarOwners,
  readPrimvar,
  typedUvs,
  usualUvs,
  valuesAt,
  type Extents,
  type Places,
  type Primvar,
} from './primvars'
import { polygonsOfShape } from './shapes'
import type { Look } from './surfaces'

/** These say where a prim is and how it looks, and not what shape it has. */
const NOT_SHAPE = /^(xformOp|material:|collection:|primvars:|visibility$|purpose$|extent$|proxyPrim$)/

interface Group {
  look: Look
  /** Null for the faces that are in no subset. */
  subset: Prim | null
}

const floats = (values: Numbers): Geometry['positions'] =>
  values instanceof Int32Array ? Float64Array.from(values) : values
const upTo = (count: number): Int32Array => new Int32Array(count).map((_, i) => i)

/** The corners that agree in their vertex and in all these values become one vertex. */
function weld(triangles: Triangles, varying: readonly Primvar[]): { places: Places; indices: Uint32Array } {
  const count = triangles.vertices.length
  const columns = varying.flatMap((each) => columnsOf(valuesAt(each, triangles, Math.min(each.width, 4)), count))
  const { ids, firsts } = distinctRows([triangles.vertices, ...columns])
  const [faces, vertices, corners] = [triangles.faces, triangles.vertices, triangles.corners].map((each) =>
    gather(each, 1, firsts),
  )
  return { places: { faces, vertices, corners }, indices: ids }
}

function colorsAt(places: Places, color: Primvar | null, opacity: Primvar | null): Float32Array | null {
  const [varying, fading] = [color, opacity].map((each) => (each?.over === 'whole' ? null : each))
  if (!varying && !fading) return null
  const colors = varying ? valuesAt(varying, places, 4, 1) : new Float32Array(4 * places.vertices.length).fill(1)
  if (fading) valuesAt(fading, places, 1).forEach((alpha, i) => (colors[4 * i + 3] = alpha))
  return colors
}

/** Those that its maps read, and then its others, such as a lightmap's. None follows one that is lacking. */
function uvNamesOf(prim: Prim, { uvs }: Look): string[] {
  const read = (uvs.length > 0 ? uvs : ['']).map((name) => name || usualUvs(prim))
  if (!read.every((name) => primvarOwners(prim).has(name))) return read
  return [...read, ...typedUvs(prim).filter((name) => !read.includes(name))].slice(0, MOST_UV_SETS)
}

function uvsAt(places: Places, sets: readonly (Primvar | null)[], { uvs: names }: Look): Float32Array[] {
  // A set that a material names and a surface lacks is a fault for the checks to find. A map that names none reads one texel.
  const count = sets.findLastIndex((set, i) => set !== null || names[i] === '') + 1
  return sets.slice(0, count).map((set) => {
    const uvs = set ? valuesAt(set, places, 2) : new Float32Array(2 * places.vertices.length)
    for (let i = 1; i < uvs.length; i += 2) uvs[i] = 1 - uvs[i]
    return uvs
  })
}

export class Meshes {
  readonly list: Mesh[] = []
  private readonly known = new Map<string, number | null>()
  private readonly ids = new Map<unknown, number>()

  constructor(private readonly looks: Looks) {}

  /** Null where there is nothing to draw. `jointCount` is that of its skin, or 0. */
  indexOf(prim: Prim, jointCount: number): number | null {
    const subsets = prim
      .children()
      .filter((child) => child.typeName === 'GeomSubset' && child.text('elementType', 'face') === 'face')
    const look = this.looks.of(prim)
    const groups: Group[] = [
      { look, subset: null },
      ...subsets.map((subset) => ({ look: this.looks.of(subset), subset })).filter((group) => group.look !== look),
    ]
    const key = [
      prim.typeName,
      jointCount,
      this.keyOf(
        prim,
        prim.propertyNames().filter((name) => !NOT_SHAPE.test(name)),
      ),
      this.primvarKey(prim),
      ...blendShapesOf(prim).map(({ shape }) => shape && this.keyOf(shape, shape.propertyNames())),
      ...groups.map(({ look, subset }) => `${this.idOf(look)} ${subset && this.keyOf(subset, ['indices'])}`),
    ].join('|')
    return entryOf(this.known, key, () => {
      const primitives = prim.typeName === 'Points' ? this.points(prim, look) : this.surfaces(prim, groups, jointCount)
      const targetNames = blendShapesOf(prim).map(({ name }) => name)
      return primitives.length > 0
        ? this.list.push({ name: prim.name, primitives, ...(targetNames.length > 0 && { targetNames }) }) - 1
        : null
    })
  }

  /** The same for two prims that have the same primvars. */
  primvarKey(prim: Prim): string {
    return [...primvarOwners(prim)]
      .map(([name, owner]) => this.keyOf(owner, [`primvars:${name}`, `primvars:${name}:indices`]))
      .join()
  }

  private idOf(thing: unknown): number {
    return entryOf(this.ids, thing, () => this.ids.size)
  }

  private keyOf(prim: Prim, names: readonly string[]): string {
    return names
      .map((name) => {
        const { spec, timing } = prim.attribute(name) ?? {}
        return [
          this.idOf(spec),
          spec?.samples && [timing?.offset, timing?.scale],
          prim.propertyMetadata(name, 'interpolation'),
        ]
      })
      .join()
  }

  private points(prim: Prim, look: Look): Primitive[] {
    const points = prim.numbers('points')
    const count = Math.floor((points?.length ?? 0) / 3)
    if (!points || count === 0) return []
    if (prim.attribute('widths') ?? prim.attribute('primvars:widths'))
      prim.stage.warn('USD points are drawn as dots, whatever their widths.')
    const extents = { whole: 1, faces: count, vertices: count, corners: count }
    const each = upTo(count)
    const places = { faces: each, vertices: each, corners: each }
    const [color, opacity] = [look.colorFrom, look.opacityFrom].map((name) =>
      name ? readPrimvar(prim, name, extents) : null,
    )
    const material = this.looks.indexOf(look, prim, color, opacity)
    const positions = floats(points).subarray(0, 3 * count)
    return [
      createPrimitive({ mode: 'points', positions, colors: colorsAt(places, color, opacity), material }, prim.stage),
    ]
  }

  private surfaces(prim: Prim, groups: readonly Group[], jointCount: number): Primitive[] {
    const polygons = prim.typeName === 'Mesh' ? polygonsOfMesh(prim) : polygonsOfShape(prim)
    if (!polygons) return []
    const { points, counts, vertices } = polygons
    const byLook = groupBy(groups, ({ look }) => look)
    const groupOfFace = new Int32Array(counts.length)
    byLook.forEach((alike, group) =>
      alike.forEach(({ subset }) => subset?.numbers('indices')?.forEach((face) => (groupOfFace[face] = group))),
    )
    prim.numbers('holeIndices')?.forEach((face) => (groupOfFace[face] = -1))
    const triangles = trianglesByGroup(polygons, groupOfFace, byLook.length)

    const extents: Extents = { whole: 1, faces: counts.length, vertices: points.length / 3, corners: vertices.length }
    const read = new Map<string, Primvar | null>()
    const primvar = (name: string | undefined): Primvar | null =>
      name ? entryOf(read, name, () => readPrimvar(prim, name, extents)) : null
    const normals = primvar('normals') ?? this.ownNormals(polygons, triangles)
    return triangles.flatMap((own, group) => {
      if (own.vertices.length === 0) return []
      const [{ look }] = byLook[group]
      const sets = uvNamesOf(prim, look).map(primvar)
      const color = primvar(look.colorFrom)
      const opacity = primvar(look.opacityFrom)
      const varying = [normals, ...sets, color, opacity].flatMap((each) =>
        each?.over === 'faces' || each?.over === 'corners' ? each : [],
      )
      const isWhole = varying.length === 0 && triangles.length === 1
      const all = isWhole ? upTo(extents.vertices) : null
      const { places, indices } = all
        ? {
            places: { faces: all, vertices: all, corners: all },
            indices: new Uint32Array(own.vertices.buffer, 0, own.vertices.length),
          }
        : weld(own, varying)
      const targets = blendShapesOf(prim).map(({ targetAt }) => targetAt(places.vertices, extents.vertices))
      const geometry: Geometry = {
        mode: 'triangles',
        positions: gather(floats(points), 3, places.vertices),
        indices,
        faceRuns: faceRunsOf(own.faces),
        normals: normals && valuesAt(normals, places, 3),
        uvs: uvsAt(places, sets, look),
        colors: colorsAt(places, color, opacity),
        influences: jointCount > 0 ? influencesOf(prim, primvar, places, jointCount) : undefined,
        dualShares: jointCount > 0 ? dualSharesOf(prim, places) : undefined,
        targets: targets.length > 0 ? targets : undefined,
        material: this.looks.indexOf(look, prim, color, opacity),
      }
      return createPrimitive(geometry, prim.stage)
    })
  }

  /** A shape's exact ones, or those of a smooth surface. They are shared across its subsets, which would show seams otherwise. */
  private ownNormals({ points, normals, isSmooth }: Polygons, triangles: readonly Triangles[]): Primvar | null {
    if (!isSmooth) return null
    const corners = new Int32Array(triangles.reduce((sum, { vertices }) => sum + vertices.length, 0))
    triangles.reduce((at, { vertices }) => (corners.set(vertices, at), at + vertices.length), 0)
    const values = normals ?? smoothNormals(points, corners, corners, points.length / 3)
    return { values, width: 3, indices: null, over: 'vertices' }
  }
}
