// Converts the geometry of one prim to primitives: a point cloud for Points, or indexed triangles for each material.
import { getOrCreate } from '@core/basics/collections'
import { groupBy } from '@core/basics/collections'
import { distinctRows } from '@core/basics/distinct-rows'
import { gather } from '@core/basics/growable'
import { faceRunsOf } from '@core/scene/polygons'
import { MAX_UV_SETS, type Primitive } from '@core/scene/scene'
import { toBitColumns } from '../../geometry/corners'
import { createPrimitive, type Geometry } from '../../geometry/primitive'
import { computeSmoothNormals } from '../../geometry/smooth-normals'
import type { Prim } from '../compose/stage'
import { type NumberArray } from '../layers/layer'
import { createMorphTarget, readBlendShapes, readDualQuaternionShares, readInfluences } from './deformers'
import type { UsdMaterials } from './materials'
import { readMeshPolygons, triangulateByGroup, type Polygons, type TriangleCorners } from './polygons'
import {
  defaultUvName,
  gatherValues,
  listTexCoordPrimvars,
  primvarOwners,
  readPrimvar,
  type ElementIndices,
  type Primvar,
  type PrimvarLookup,
} from './primvars'
import { tessellateShape } from './shapes'
import type { UsdMaterial } from './surface-shaders'

/** Some faces of a surface, and their material. */
export interface FaceGroup {
  material: UsdMaterial
  /** The GeomSubset that lists the faces, or null for the faces that are in no other group. */
  subset: Prim | null
}

/** The vertices of a primitive, each as the elements that it takes its values from, and the triangles between them. */
interface IndexedVertices {
  elements: ElementIndices
  indices: Uint32Array
}

const toFloatArray = (values: NumberArray): Geometry['positions'] =>
  values instanceof Int32Array ? Float64Array.from(values) : values

/** Returns the elements of a primitive that has one vertex for each point, in order. */
function oneVertexPerPoint(pointCount: number): ElementIndices {
  const ascending = new Int32Array(pointCount).map((_, i) => i)
  return { uniform: ascending, vertex: ascending, faceVarying: ascending }
}

/**
 * Merges the triangle corners that have the same point, and the same values of all `primvars`, into one vertex each.
 */
function weldCorners(corners: TriangleCorners, primvars: readonly Primvar[]): IndexedVertices {
  const columns = primvars.flatMap((primvar) =>
    toBitColumns(gatherValues(primvar, corners, Math.min(primvar.width, 4)), corners.vertex.length),
  )
  const { ids, firsts } = distinctRows([corners.vertex, ...columns])
  const elements = {
    uniform: gather(corners.uniform, 1, firsts),
    vertex: gather(corners.vertex, 1, firsts),
    faceVarying: gather(corners.faceVarying, 1, firsts),
  }
  return { elements, indices: ids }
}

/** Returns RGBA for each vertex, or null if neither primvar varies. A constant one goes into the material instead. */
function gatherColors(elements: ElementIndices, color: Primvar | null, opacity: Primvar | null): Float32Array | null {
  const colorVaries = color && color.interpolation !== 'constant'
  const opacityVaries = opacity && opacity.interpolation !== 'constant'
  if (!colorVaries && !opacityVaries) return null
  const rgba = colorVaries ? gatherValues(color, elements, 4, 1) : new Float32Array(4 * elements.vertex.length).fill(1)
  if (opacityVaries) {
    const alphas = gatherValues(opacity, elements, 1)
    for (let i = 0; i < alphas.length; i++) rgba[4 * i + 3] = alphas[i]
  }
  return rgba
}

/**
 * Names the primvar of each UV set: first those that the material's textures read, and then the surface's others, such
 * as a lightmap's. The others are left out if the surface lacks one that the material reads.
 */
function listUvPrimvars(prim: Prim, { uvPrimvars }: UsdMaterial): string[] {
  const usedNames = (uvPrimvars.length > 0 ? uvPrimvars : ['']).map((name) => name || defaultUvName(prim))
  if (!usedNames.every((name) => primvarOwners(prim).has(name))) return usedNames
  const otherNames = listTexCoordPrimvars(prim).filter((name) => !usedNames.includes(name))
  return [...usedNames, ...otherNames].slice(0, MAX_UV_SETS)
}

/** Returns the UVs of each vertex in each set, with v flipped to run downward. */
function gatherUvs(elements: ElementIndices, sets: readonly (Primvar | null)[], material: UsdMaterial): Float32Array[] {
  // Missing sets at the end are dropped if the material names them, so that the checks find the fault. A texture that
  // names no set gets zeros, and so reads one texel.
  const setCount = sets.findLastIndex((set, i) => set !== null || material.uvPrimvars[i] === '') + 1
  return sets.slice(0, setCount).map((set) => {
    const uvs = set ? gatherValues(set, elements, 2) : new Float32Array(2 * elements.vertex.length)
    for (let i = 1; i < uvs.length; i += 2) uvs[i] = 1 - uvs[i]
    return uvs
  })
}

/**
 * Returns a shape's exact normals, or computes those of a smooth mesh. A flat mesh gives null. The normals come from
 * the triangles of all groups together, since the borders between subsets would show as seams otherwise.
 */
function computeNormals({ points, normals, isSmooth }: Polygons, groups: readonly TriangleCorners[]): Primvar | null {
  if (!isSmooth) return null
  const cornerPoints = new Int32Array(groups.reduce((sum, { vertex }) => sum + vertex.length, 0))
  let offset = 0
  for (const { vertex } of groups) {
    cornerPoints.set(vertex, offset)
    offset += vertex.length
  }
  const values = normals ?? computeSmoothNormals(points, cornerPoints, cornerPoints, points.length / 3)
  return { values, width: 3, indices: null, interpolation: 'vertex' }
}

/** Returns for each face the index of its material in `groupsByMaterial`, or −1 for a face that is a hole. */
function assignFaces(prim: Prim, faceCount: number, groupsByMaterial: readonly (readonly FaceGroup[])[]): Int32Array {
  const materialOfFace = new Int32Array(faceCount)
  groupsByMaterial.forEach((groups, materialIndex) => {
    for (const { subset } of groups) {
      for (const face of subset?.numbers('indices') ?? []) materialOfFace[face] = materialIndex
    }
  })
  for (const face of prim.numbers('holeIndices') ?? []) materialOfFace[face] = -1
  return materialOfFace
}

/** Converts a Points prim to one primitive, or to none if it has no points. */
export function createPointPrimitives(prim: Prim, material: UsdMaterial, materials: UsdMaterials): Primitive[] {
  const points = prim.numbers('points')
  const pointCount = Math.floor((points?.length ?? 0) / 3)
  if (!points || pointCount === 0) return []
  if (prim.attribute('widths') ?? prim.attribute('primvars:widths')) {
    prim.stage.warn('USD points are drawn as dots, whatever their widths.')
  }
  const elementCounts = { constant: 1, uniform: pointCount, vertex: pointCount, faceVarying: pointCount }
  const color = material.colorPrimvar ? readPrimvar(prim, material.colorPrimvar, elementCounts) : null
  const opacity = material.opacityPrimvar ? readPrimvar(prim, material.opacityPrimvar, elementCounts) : null
  const geometry: Geometry = {
    mode: 'points',
    positions: toFloatArray(points).subarray(0, 3 * pointCount),
    colors: gatherColors(oneVertexPerPoint(pointCount), color, opacity),
    material: materials.indexOf(material, prim, color, opacity),
  }
  return [createPrimitive(geometry, prim.stage)]
}

/**
 * Converts a Mesh or a shape to one primitive for each of its materials. `groups` has the prim's own material first.
 * `jointCount` is the number of joints in the prim's skin, or 0 if it has none.
 */
export function createSurfacePrimitives(
  prim: Prim,
  groups: readonly FaceGroup[],
  jointCount: number,
  materials: UsdMaterials,
): Primitive[] {
  const polygons = prim.typeName === 'Mesh' ? readMeshPolygons(prim) : tessellateShape(prim)
  if (!polygons) return []
  const faceCount = polygons.faceVertexCounts.length
  const pointCount = polygons.points.length / 3
  const groupsByMaterial = groupBy(groups, ({ material }) => material)
  const materialOfFace = assignFaces(prim, faceCount, groupsByMaterial)
  const cornersByMaterial = triangulateByGroup(polygons, materialOfFace, groupsByMaterial.length)

  const cornerCount = polygons.faceVertexIndices.length
  const elementCounts = { constant: 1, uniform: faceCount, vertex: pointCount, faceVarying: cornerCount }
  const primvarsByName = new Map<string, Primvar | null>()
  const findPrimvar: PrimvarLookup = (name) =>
    name ? getOrCreate(primvarsByName, name, () => readPrimvar(prim, name, elementCounts)) : null
  const normals = findPrimvar('normals') ?? computeNormals(polygons, cornersByMaterial)

  /**
   * Uses the points as the vertices where one primitive draws them all and no primvar differs among a point's corners.
   */
  function indexVertices(corners: TriangleCorners, primvars: readonly (Primvar | null)[]): IndexedVertices {
    const splittingPrimvars = primvars.flatMap((primvar) =>
      primvar?.interpolation === 'uniform' || primvar?.interpolation === 'faceVarying' ? primvar : [],
    )
    if (splittingPrimvars.length > 0 || cornersByMaterial.length > 1) return weldCorners(corners, splittingPrimvars)
    const indices = new Uint32Array(corners.vertex.buffer, 0, corners.vertex.length)
    return { elements: oneVertexPerPoint(pointCount), indices }
  }

  return cornersByMaterial.flatMap((corners, materialIndex) => {
    if (corners.vertex.length === 0) return []
    const [{ material }] = groupsByMaterial[materialIndex]
    const uvSets = listUvPrimvars(prim, material).map(findPrimvar)
    const color = findPrimvar(material.colorPrimvar)
    const opacity = findPrimvar(material.opacityPrimvar)
    const { elements, indices } = indexVertices(corners, [normals, ...uvSets, color, opacity])
    const targets = readBlendShapes(prim).map((shape) => createMorphTarget(shape.prim, elements.vertex, pointCount))
    const geometry: Geometry = {
      mode: 'triangles',
      positions: gather(toFloatArray(polygons.points), 3, elements.vertex),
      indices,
      faceRuns: faceRunsOf(corners.uniform),
      normals: normals && gatherValues(normals, elements, 3),
      uvs: gatherUvs(elements, uvSets, material),
      colors: gatherColors(elements, color, opacity),
      influences: jointCount > 0 ? readInfluences(findPrimvar, elements, jointCount) : undefined,
      dualShares: jointCount > 0 ? readDualQuaternionShares(prim, elements.vertex.length) : undefined,
      targets: targets.length > 0 ? targets : undefined,
      material: materials.indexOf(material, prim, color, opacity),
    }
    return createPrimitive(geometry, prim.stage)
  })
}
