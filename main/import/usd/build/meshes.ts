// Meshes, shapes and points as our meshes. Prims that say the same share one.
import { groupBy } from '@core/basics/collections'
import { distinctRows } from '@core/basics/distinct-rows'
import { gather } from '@core/basics/growable'
import { faceRunsOf } from '@core/scene/polygons'
import { MAX_UV_SETS, type Mesh, type Primitive } from '@core/scene/scene'
import { toBitColumns } from '../../geometry/corners'
import { createPrimitive, type Geometry } from '../../geometry/primitive'
import { computeSmoothNormals } from '../../geometry/smooth-normals'
import type { Prim } from '../compose/stage'
import { getOrCreate, type NumberArray } from '../layers/layer'
import { readBlendShapes, readDualQuaternionShares, readInfluences } from './deformers'
import type { UsdMaterials } from './materials'
import { readMeshPolygons, triangulateByGroup, type Polygons, type TriangleCorners } from './polygons'
import {
  defaultUvName,
  gatherValues,
  listTexCoordPrimvars,
  primvarOwners,
  readPrimvar,
  type ElementCounts,
  type ElementIndices,
  type Primvar,
} from './primvars'
import { tessellateShape } from './shapes'
import type { UsdMaterial } from './surface-shaders'

/** These say where a prim is and how it looks, and not what shape it has. */
const NON_GEOMETRY_PROPERTIES = /^(xformOp|material:|collection:|primvars:|visibility$|purpose$|extent$|proxyPrim$)/

interface FaceGroup {
  look: UsdMaterial
  /** Null for the faces that are in no subset. */
  subset: Prim | null
}

const toFloatArray = (values: NumberArray): Geometry['positions'] =>
  values instanceof Int32Array ? Float64Array.from(values) : values
const ascendingIndices = (count: number): Int32Array => new Int32Array(count).map((_, i) => i)

/** The corners that agree in their vertex and in all these values become one vertex. */
function weldCorners(
  triangles: TriangleCorners,
  varying: readonly Primvar[],
): { places: ElementIndices; indices: Uint32Array } {
  const count = triangles.vertices.length
  const columns = varying.flatMap((each) => toBitColumns(gatherValues(each, triangles, Math.min(each.width, 4)), count))
  const { ids, firsts } = distinctRows([triangles.vertices, ...columns])
  const [faces, vertices, corners] = [triangles.faces, triangles.vertices, triangles.corners].map((each) =>
    gather(each, 1, firsts),
  )
  return { places: { faces, vertices, corners }, indices: ids }
}

function gatherColors(places: ElementIndices, color: Primvar | null, opacity: Primvar | null): Float32Array | null {
  const [varying, fading] = [color, opacity].map((each) => (each?.over === 'whole' ? null : each))
  if (!varying && !fading) return null
  const colors = varying ? gatherValues(varying, places, 4, 1) : new Float32Array(4 * places.vertices.length).fill(1)
  if (fading) gatherValues(fading, places, 1).forEach((alpha, i) => (colors[4 * i + 3] = alpha))
  return colors
}

/** Those that its maps read, and then its others, such as a lightmap's. None follows one that is lacking. */
function listUvPrimvars(prim: Prim, { uvs }: UsdMaterial): string[] {
  const read = (uvs.length > 0 ? uvs : ['']).map((name) => name || defaultUvName(prim))
  if (!read.every((name) => primvarOwners(prim).has(name))) return read
  return [...read, ...listTexCoordPrimvars(prim).filter((name) => !read.includes(name))].slice(0, MAX_UV_SETS)
}

function gatherUvs(
  places: ElementIndices,
  sets: readonly (Primvar | null)[],
  { uvs: names }: UsdMaterial,
): Float32Array[] {
  // A set that a material names and a surface lacks is a fault for the checks to find. A map that names none reads one texel.
  const count = sets.findLastIndex((set, i) => set !== null || names[i] === '') + 1
  return sets.slice(0, count).map((set) => {
    const uvs = set ? gatherValues(set, places, 2) : new Float32Array(2 * places.vertices.length)
    for (let i = 1; i < uvs.length; i += 2) uvs[i] = 1 - uvs[i]
    return uvs
  })
}

export class UsdMeshes {
  readonly list: Mesh[] = []
  private readonly indexByKey = new Map<string, number | null>()
  private readonly ids = new Map<unknown, number>()

  constructor(private readonly looks: UsdMaterials) {}

  /** Null where there is nothing to draw. `jointCount` is that of its skin, or 0. */
  indexOf(prim: Prim, jointCount: number): number | null {
    const subsets = prim
      .children()
      .filter((child) => child.typeName === 'GeomSubset' && child.text('elementType', 'face') === 'face')
    const look = this.looks.boundTo(prim)
    const groups: FaceGroup[] = [
      { look, subset: null },
      ...subsets.map((subset) => ({ look: this.looks.boundTo(subset), subset })).filter((group) => group.look !== look),
    ]
    const key = [
      prim.typeName,
      jointCount,
      this.propertiesKey(
        prim,
        prim.propertyNames().filter((name) => !NON_GEOMETRY_PROPERTIES.test(name)),
      ),
      this.primvarKey(prim),
      ...readBlendShapes(prim).map(({ shape }) => shape && this.propertiesKey(shape, shape.propertyNames())),
      ...groups.map(({ look, subset }) => `${this.idOf(look)} ${subset && this.propertiesKey(subset, ['indices'])}`),
    ].join('|')
    return getOrCreate(this.indexByKey, key, () => {
      const primitives =
        prim.typeName === 'Points'
          ? this.createPointPrimitives(prim, look)
          : this.createSurfacePrimitives(prim, groups, jointCount)
      const targetNames = readBlendShapes(prim).map(({ name }) => name)
      return primitives.length > 0
        ? this.list.push({ name: prim.name, primitives, ...(targetNames.length > 0 && { targetNames }) }) - 1
        : null
    })
  }

  /** The same for two prims that have the same primvars. */
  primvarKey(prim: Prim): string {
    return [...primvarOwners(prim)]
      .map(([name, owner]) => this.propertiesKey(owner, [`primvars:${name}`, `primvars:${name}:indices`]))
      .join()
  }

  private idOf(thing: unknown): number {
    return getOrCreate(this.ids, thing, () => this.ids.size)
  }

  private propertiesKey(prim: Prim, names: readonly string[]): string {
    return names
      .map((name) => {
        const { spec, timing } = prim.attribute(name) ?? {}
        return [
          this.idOf(spec),
          spec?.timeSamples && [timing?.offset, timing?.scale],
          prim.propertyMetadata(name, 'interpolation'),
        ]
      })
      .join()
  }

  private createPointPrimitives(prim: Prim, look: UsdMaterial): Primitive[] {
    const points = prim.numbers('points')
    const count = Math.floor((points?.length ?? 0) / 3)
    if (!points || count === 0) return []
    if (prim.attribute('widths') ?? prim.attribute('primvars:widths'))
      prim.stage.warn('USD points are drawn as dots, whatever their widths.')
    const extents = { whole: 1, faces: count, vertices: count, corners: count }
    const each = ascendingIndices(count)
    const places = { faces: each, vertices: each, corners: each }
    const [color, opacity] = [look.colorFrom, look.opacityFrom].map((name) =>
      name ? readPrimvar(prim, name, extents) : null,
    )
    const material = this.looks.indexOf(look, prim, color, opacity)
    const positions = toFloatArray(points).subarray(0, 3 * count)
    return [
      createPrimitive(
        { mode: 'points', positions, colors: gatherColors(places, color, opacity), material },
        prim.stage,
      ),
    ]
  }

  private createSurfacePrimitives(prim: Prim, groups: readonly FaceGroup[], jointCount: number): Primitive[] {
    const polygons = prim.typeName === 'Mesh' ? readMeshPolygons(prim) : tessellateShape(prim)
    if (!polygons) return []
    const { points, counts, vertices } = polygons
    const byLook = groupBy(groups, ({ look }) => look)
    const groupOfFace = new Int32Array(counts.length)
    byLook.forEach((alike, group) =>
      alike.forEach(({ subset }) => subset?.numbers('indices')?.forEach((face) => (groupOfFace[face] = group))),
    )
    prim.numbers('holeIndices')?.forEach((face) => (groupOfFace[face] = -1))
    const triangles = triangulateByGroup(polygons, groupOfFace, byLook.length)

    const extents: ElementCounts = {
      whole: 1,
      faces: counts.length,
      vertices: points.length / 3,
      corners: vertices.length,
    }
    const read = new Map<string, Primvar | null>()
    const primvar = (name: string | undefined): Primvar | null =>
      name ? getOrCreate(read, name, () => readPrimvar(prim, name, extents)) : null
    const normals = primvar('normals') ?? this.computeNormals(polygons, triangles)
    return triangles.flatMap((own, group) => {
      if (own.vertices.length === 0) return []
      const [{ look }] = byLook[group]
      const sets = listUvPrimvars(prim, look).map(primvar)
      const color = primvar(look.colorFrom)
      const opacity = primvar(look.opacityFrom)
      const varying = [normals, ...sets, color, opacity].flatMap((each) =>
        each?.over === 'faces' || each?.over === 'corners' ? each : [],
      )
      const isWhole = varying.length === 0 && triangles.length === 1
      const all = isWhole ? ascendingIndices(extents.vertices) : null
      const { places, indices } = all
        ? {
            places: { faces: all, vertices: all, corners: all },
            indices: new Uint32Array(own.vertices.buffer, 0, own.vertices.length),
          }
        : weldCorners(own, varying)
      const targets = readBlendShapes(prim).map(({ targetAt }) => targetAt(places.vertices, extents.vertices))
      const geometry: Geometry = {
        mode: 'triangles',
        positions: gather(toFloatArray(points), 3, places.vertices),
        indices,
        faceRuns: faceRunsOf(own.faces),
        normals: normals && gatherValues(normals, places, 3),
        uvs: gatherUvs(places, sets, look),
        colors: gatherColors(places, color, opacity),
        influences: jointCount > 0 ? readInfluences(prim, primvar, places, jointCount) : undefined,
        dualShares: jointCount > 0 ? readDualQuaternionShares(prim, places) : undefined,
        targets: targets.length > 0 ? targets : undefined,
        material: this.looks.indexOf(look, prim, color, opacity),
      }
      return createPrimitive(geometry, prim.stage)
    })
  }

  /** A shape's exact ones, or those of a smooth surface. They are shared across its subsets, which would show seams otherwise. */
  private computeNormals(
    { points, normals, isSmooth }: Polygons,
    triangles: readonly TriangleCorners[],
  ): Primvar | null {
    if (!isSmooth) return null
    const corners = new Int32Array(triangles.reduce((sum, { vertices }) => sum + vertices.length, 0))
    triangles.reduce((at, { vertices }) => (corners.set(vertices, at), at + vertices.length), 0)
    const values = normals ?? computeSmoothNormals(points, corners, corners, points.length / 3)
    return { values, width: 3, indices: null, over: 'vertices' }
  }
}
