import { distinctRows } from '@core/basics/distinct-rows'
import { UserError } from '@core/basics/errors'
import { gather, Growable } from '@core/basics/growable'
import { createMaterial, createTextureUse } from '@core/scene/material'
import { FaceRuns, faceRunsOf } from '@core/scene/polygons'
import type { SceneContent } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createFlatNodes, createPrimitive, type Geometry } from '../geometry/primitive'
import { ImageCollector } from '../images/collector'
import { toAsciiCompatible } from '../text/encoding'
import { Scanner, toPrintable } from '../text/scanner'
import { ATTRIBUTE_NAMES, flipV, readColors, readNormals, readPositions, readSplatColors, readUvs } from './attributes'
import { readBody, type PlyColumn, type PlyTable } from './body'
import { asTriangleIndices, findIndexList, forEachCorner, readEdgeIndices, readStripIndices } from './faces'
import { readHeader } from './header'

const USED_PROPERTIES = new RegExp(
  `^(vertex|face|tristrips|edge)\\.(${ATTRIBUTE_NAMES.join('|')}|vertex_ind(ex|ices)|texcoord|texnumber|vertex[12])$`,
)

/** The last two are MeshLab's and the scanners' notes. */
const KNOWN_ELEMENTS = /^(vertex|face|tristrips|edge|camera|range_grid)$/

type VertexAttributes = Required<Pick<Geometry, 'positions' | 'normals' | 'uvs'>> & { colors: Uint8Array | null }

const isUniform = (colors: Uint8Array): boolean => colors.every((channel, i) => channel === colors[i % 4])

/** The UVs that MeshLab stores with each face, if every face has a pair for each of its corners. */
function readCornerUvs(faces: PlyTable, list: PlyColumn): Float32Array | null {
  const texcoord = faces.get('texcoord')
  const fits = texcoord?.counts?.every((count, face) => count === 2 * (list.counts?.[face] ?? 0))
  return texcoord && fits ? flipV(new Float32Array(texcoord.values)) : null
}

/** One geometry for each texture that the faces use. */
function buildFaceGeometries(
  vertices: VertexAttributes,
  faces: PlyTable,
  list: PlyColumn,
  textureCount: number,
  context: ImportContext,
): Geometry[] {
  const cornerUvs = readCornerUvs(faces, list)
  // MeshLab writes both kinds of colour, and leaves the unused kind plain.
  const stored = readColors(faces)
  const faceColors = stored && (!vertices.colors || (isUniform(vertices.colors) && !isUniform(stored))) ? stored : null
  if (!cornerUvs && !faceColors) {
    const indices = new Growable(Uint32Array)
    const plain = asTriangleIndices(list, vertices.positions.length / 3)
    if (!plain) forEachCorner(list, vertices.positions, context, (vertex) => indices.push(vertex))
    const runs = new FaceRuns()
    if (!plain) list.counts?.forEach((count) => runs.add(count - 2))
    return [{ ...vertices, mode: 'triangles', indices: plain ?? indices.view(), faceRuns: runs.list(), material: 0 }]
  }

  const firstOfFace = new Uint32Array((list.counts?.length ?? 0) + 1)
  list.counts?.forEach((count, face) => (firstOfFace[face + 1] = firstOfFace[face] + count))
  const textureOfFace = faces.get('texnumber')?.values
  const groups = Array.from({ length: Math.max(textureCount, 1) }, () => ({
    vertex: new Growable(Int32Array),
    face: new Growable(Int32Array),
    corner: new Growable(Int32Array),
  }))
  forEachCorner(list, vertices.positions, context, (vertex, face, place) => {
    const group = groups[textureOfFace?.[face] ?? 0] ?? groups[0]
    group.vertex.push(vertex)
    group.face.push(face)
    group.corner.push(firstOfFace[face] + place)
  })

  return groups.map((group, material) => {
    const uvs = cornerUvs && gather(cornerUvs, 2, group.corner.view())
    const colors = faceColors && gather(faceColors, 4, group.face.view())
    // Corners with the same vertex, UV and colour share a vertex. Their bits are compared as integers.
    const uvBits = uvs && new Int32Array(uvs.buffer)
    const { ids, firsts } = distinctRows([
      group.vertex.view(),
      ...(uvBits ? [0, 1].map((k) => uvBits.filter((_, i) => i % 2 === k)) : []),
      ...(colors ? [new Int32Array(colors.buffer)] : []),
    ])
    const rows = gather(group.vertex.view(), 1, firsts)
    return {
      mode: 'triangles',
      material,
      indices: ids,
      faceRuns: faceRunsOf(group.face.view()),
      positions: gather(vertices.positions, 3, rows),
      normals: vertices.normals && gather(vertices.normals, 3, rows),
      uvs: uvs ? [gather(uvs, 2, firsts)] : vertices.uvs.map((set) => gather(set, 2, rows)),
      colors: colors ? gather(colors, 4, firsts) : vertices.colors && gather(vertices.colors, 4, rows),
    }
  })
}

export function readPly(bytes: Uint8Array, context: ImportContext): SceneContent {
  const scanner = new Scanner(toAsciiCompatible(bytes))
  const header = readHeader(scanner, context.warn)
  const tables = readBody(scanner, header, USED_PROPERTIES, context)
  const table = tables.get('vertex')
  const positions = readPositions(table)
  if (!positions && header.elements.some(({ name }) => name === 'chunk'))
    throw new UserError('It holds compressed Gaussian splats. Export them as a plain PLY file.')
  if (!positions?.length) throw new UserError('It has no vertices with x, y and z.')
  const uvs = readUvs(table)
  const splats = readSplatColors(table)
  if (splats)
    context.warn('It holds Gaussian splats, which are shown as points of their colours, without size or opacity.')
  // A splat's normal is a placeholder.
  const vertices: VertexAttributes = {
    positions,
    normals: splats ? null : readNormals(table),
    uvs: uvs ? [uvs] : [],
    colors: readColors(table) ?? splats,
  }
  for (const { name, count } of header.elements)
    if (count > 0 && !KNOWN_ELEMENTS.test(name)) context.warn(`PLY "${toPrintable(name)}" elements are not shown.`)

  const faces = tables.get('face')
  const faceList = findIndexList(faces)
  const stripList = findIndexList(tables.get('tristrips'))
  if (!faceList && header.elements.some(({ name, count }) => name === 'face' && count > 0)) {
    context.warn('Its faces have no "vertex_indices" list, so they are not shown.')
  }
  const all: Geometry[] = [
    ...(faces && faceList ? buildFaceGeometries(vertices, faces, faceList, header.textures.length, context) : []),
    {
      ...vertices,
      mode: 'triangles',
      indices: stripList && readStripIndices(stripList, positions.length / 3),
      material: 0,
    },
    { ...vertices, mode: 'lines', indices: readEdgeIndices(tables.get('edge'), positions.length / 3), material: 0 },
  ]
  const geometries = all.filter(({ indices }) => indices?.length)
  if (geometries.length === 0) geometries.push({ ...vertices, mode: 'points', material: 0 })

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
