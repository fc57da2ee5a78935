// Reads Stanford PLY files, in text or binary: meshes, point clouds, and Gaussian splats as coloured points.
import { distinctRows } from '@core/basics/distinct-rows'
import { UserError } from '@core/basics/errors'
import { gather, Growable } from '@core/basics/growable'
import { createMaterial, createTextureUse } from '@core/scene/material'
import { FaceRuns, faceRunsOf } from '@core/scene/polygons'
import type { SceneContent } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createFlatNodes, createPrimitive, flipV, type Geometry } from '../geometry/primitive'
import { ImageCollector } from '../images/collector'
import { toAsciiCompatible } from '../text/encoding'
import { Scanner, toPrintable } from '../text/scanner'
import { ATTRIBUTE_NAMES, readColors, readNormals, readPositions, readSplatColors, readUvs } from './attributes'
import { readBody, type PlyColumn, type PlyTable } from './body'
import { asTriangleIndices, findIndexList, forEachCorner, readEdgeIndices, readStripIndices } from './faces'
import { readHeader } from './header'

/** Matches "element.property" for each property that is read. */
const USED_PROPERTIES = new RegExp(
  `^(vertex|face|tristrips|edge)\\.(${ATTRIBUTE_NAMES.join('|')}|vertex_ind(ex|ices)|texcoord|texnumber|vertex[12])$`,
)

/** The elements that give no warning. MeshLab's "camera" and the scanners' "range_grid" hold nothing to draw. */
const KNOWN_ELEMENTS = /^(vertex|face|tristrips|edge|camera|range_grid)$/

type VertexAttributes = Required<Pick<Geometry, 'positions' | 'normals' | 'uvs'>> & { colors: Uint8Array | null }

const isUniform = (colors: Uint8Array): boolean => colors.every((channel, i) => channel === colors[i % 4])

/** Reads the UVs that MeshLab stores with the faces. Returns null unless every face has a pair for each corner. */
function readCornerUvs(faces: PlyTable, list: PlyColumn): Float32Array | null {
  const texcoord = faces.get('texcoord')
  const fitsFaces = texcoord?.counts?.every((count, face) => count === 2 * (list.counts?.[face] ?? 0))
  return texcoord && fitsFaces ? flipV(new Float32Array(texcoord.values)) : null
}

/** Returns the faces' own colours, if they are to be shown rather than the vertices'. */
function readFaceColors(faces: PlyTable, vertexColors: Uint8Array | null): Uint8Array | null {
  const faceColors = readColors(faces)
  if (!faceColors || !vertexColors) return faceColors
  // MeshLab writes both kinds of colour, and fills the unused kind with one value.
  return isUniform(vertexColors) && !isUniform(faceColors) ? faceColors : null
}

/** Builds the geometry of faces that have no values of their own, and so can use the file's vertices as they are. */
function buildSharedVertexGeometry(vertices: VertexAttributes, list: PlyColumn, context: ImportContext): Geometry {
  const triangles = asTriangleIndices(list, vertices.positions.length / 3)
  if (triangles) return { ...vertices, mode: 'triangles', indices: triangles, material: 0 }
  const indices = new Growable(Uint32Array)
  forEachCorner(list, vertices.positions, context, (vertex) => indices.push(vertex))
  const faceRuns = new FaceRuns()
  list.counts?.forEach((count) => faceRuns.add(count - 2))
  return { ...vertices, mode: 'triangles', indices: indices.view(), faceRuns: faceRuns.list(), material: 0 }
}

/** Builds the faces' geometry. Faces that have UVs or colours of their own give one geometry for each texture. */
function buildFaceGeometries(
  vertices: VertexAttributes,
  faces: PlyTable,
  list: PlyColumn,
  textureCount: number,
  context: ImportContext,
): Geometry[] {
  const cornerUvs = readCornerUvs(faces, list)
  const faceColors = readFaceColors(faces, vertices.colors)
  if (!cornerUvs && !faceColors) return [buildSharedVertexGeometry(vertices, list, context)]

  const firstCornerOfFace = new Uint32Array((list.counts?.length ?? 0) + 1)
  list.counts?.forEach((count, face) => {
    firstCornerOfFace[face + 1] = firstCornerOfFace[face] + count
  })
  const textureOfFace = faces.get('texnumber')?.values
  // A texture's group records, for each triangle corner, which of the file's vertices, faces and corners it comes from.
  const groups = Array.from({ length: Math.max(textureCount, 1) }, () => ({
    vertices: new Growable(Int32Array),
    faces: new Growable(Int32Array),
    corners: new Growable(Int32Array),
  }))
  forEachCorner(list, vertices.positions, context, (vertex, face, corner) => {
    const group = groups[textureOfFace?.[face] ?? 0] ?? groups[0]
    group.vertices.push(vertex)
    group.faces.push(face)
    group.corners.push(firstCornerOfFace[face] + corner)
  })

  return groups.map((group, material) => {
    const uvs = cornerUvs && gather(cornerUvs, 2, group.corners.view())
    const colors = faceColors && gather(faceColors, 4, group.faces.view())
    // Corners with the same vertex, UV and colour share a vertex. Their bits are compared as integers.
    const uvBits = uvs && new Int32Array(uvs.buffer)
    const { ids, firsts } = distinctRows([
      group.vertices.view(),
      ...(uvBits ? [0, 1].map((k) => uvBits.filter((_, i) => i % 2 === k)) : []),
      ...(colors ? [new Int32Array(colors.buffer)] : []),
    ])
    const sourceVertices = gather(group.vertices.view(), 1, firsts)
    return {
      mode: 'triangles',
      material,
      indices: ids,
      faceRuns: faceRunsOf(group.faces.view()),
      positions: gather(vertices.positions, 3, sourceVertices),
      normals: vertices.normals && gather(vertices.normals, 3, sourceVertices),
      uvs: uvs ? [gather(uvs, 2, firsts)] : vertices.uvs.map((set) => gather(set, 2, sourceVertices)),
      colors: colors ? gather(colors, 4, firsts) : vertices.colors && gather(vertices.colors, 4, sourceVertices),
    }
  })
}

/** Reads a PLY file as one mesh. A file without faces, strips or edges is a point cloud. */
export function readPly(bytes: Uint8Array, context: ImportContext): SceneContent {
  const scanner = new Scanner(toAsciiCompatible(bytes))
  const header = readHeader(scanner, context.warn)
  const tables = readBody(scanner, header, USED_PROPERTIES, context)
  const vertexTable = tables.get('vertex')
  const positions = readPositions(vertexTable)
  if (!positions && header.elements.some(({ name }) => name === 'chunk')) {
    throw new UserError('It holds compressed Gaussian splats. Export them as a plain PLY file.')
  }
  if (!positions?.length) throw new UserError('It has no vertices with x, y and z.')
  const uvs = readUvs(vertexTable)
  const splatColors = readSplatColors(vertexTable)
  if (splatColors) {
    context.warn('It holds Gaussian splats, which are shown as points of their colours, without size or opacity.')
  }
  const vertices: VertexAttributes = {
    positions,
    // A splat's normal is only a placeholder.
    normals: splatColors ? null : readNormals(vertexTable),
    uvs: uvs ? [uvs] : [],
    colors: readColors(vertexTable) ?? splatColors,
  }
  for (const { name, count } of header.elements) {
    if (count > 0 && !KNOWN_ELEMENTS.test(name)) context.warn(`PLY "${toPrintable(name)}" elements are not shown.`)
  }

  const faces = tables.get('face')
  const faceList = findIndexList(faces)
  const stripList = findIndexList(tables.get('tristrips'))
  if (!faceList && header.elements.some(({ name, count }) => name === 'face' && count > 0)) {
    context.warn('Its faces have no "vertex_indices" list, so they are not shown.')
  }
  const candidates: Geometry[] = [
    ...(faces && faceList ? buildFaceGeometries(vertices, faces, faceList, header.textures.length, context) : []),
    {
      ...vertices,
      mode: 'triangles',
      indices: stripList && readStripIndices(stripList, positions.length / 3),
      material: 0,
    },
    { ...vertices, mode: 'lines', indices: readEdgeIndices(tables.get('edge'), positions.length / 3), material: 0 },
  ]
  const geometries = candidates.filter(({ indices }) => indices?.length)
  if (geometries.length === 0) geometries.push({ ...vertices, mode: 'points', material: 0 })

  // Each texture has a material, and a file without textures has just one.
  const images = new ImageCollector(context)
  const materials = Array.from({ length: Math.max(header.textures.length, 1) }, (_, index) =>
    images.buildMaterial(() => {
      const image = index < header.textures.length ? images.addFile(header.textures[index]) : null
      if (image === null && !geometries.some(({ colors }) => colors)) return createMaterial()
      const baseColor = image === null ? undefined : createTextureUse(image)
      return createMaterial({ baseColor: [1, 1, 1, 1], roughness: 0.8, textures: { baseColor } })
    }),
  )
  const primitives = geometries.map((geometry) => {
    // A texture replaces the colours, which are then a placeholder or a coarser copy of it.
    const isTextured = materials[geometry.material].textures.baseColor && geometry.uvs?.length
    return createPrimitive(isTextured ? { ...geometry, colors: null } : geometry, context)
  })
  const meshes = [{ name: context.name, primitives }]
  return { nodes: createFlatNodes(meshes), meshes, materials, images: images.images, upAxis: 'y', metresPerUnit: null }
}
