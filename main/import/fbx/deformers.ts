// Reads the deformers of a Geometry: its skin, which has a cluster for each bone, and its blend shapes. Both refer to
// control points, the positions that the file lists. A control point becomes several vertices at a seam, so the
// functions that make per-vertex data take `controlPoints`, which holds the control point of each vertex.
import { gather } from '@core/basics/growable'
import { IDENTITY, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import type { MorphShape, MorphTarget, Primitive } from '@core/scene/scene'
import { InfluenceTable } from '../geometry/influences'
import type { FbxDocument, FbxObject } from './document'
import { childNumbers, childrenNamed, childText, findChild, textOf, type FbxRecord } from './record'

/** A vertex stores its joint indices in 16 bits. */
const MAX_CLUSTERS = 0xffff

export interface FbxSkin {
  /** The model that each cluster follows, if one is connected. */
  bones: (FbxObject | undefined)[]
  /** For each cluster, the matrix from the mesh's model to the bone at the time of binding. */
  boneFromModel: Mat4[]
  /** The inverse of the mesh's world matrix at the time of binding, or null if the file does not give it. */
  boundFromWorld: Mat4 | null
  gatherWeights(controlPoints: Int32Array): Pick<Primitive, 'influences' | 'dualShares'>
}

const countControlPoints = ({ record }: FbxObject): number => Math.floor(childNumbers(record, 'Vertices').length / 3)

/** Returns null unless the child record holds exactly sixteen numbers. */
function readMatrix(record: FbxRecord, name: string): Mat4 | null {
  const values = childNumbers(record, name)
  return values.length === 16 ? [...values] : null
}

/** Returns each control point's share of dual quaternion skinning, from 0 to 1, or undefined for a linear skin. */
function readDualQuaternionShares({ record }: FbxObject, controlPointCount: number): Float32Array | undefined {
  const skinningType = childText(record, 'SkinningType')
  if (skinningType === 'DualQuaternion') return new Float32Array(controlPointCount).fill(1)
  if (skinningType !== 'Blend') return undefined
  const shares = new Float32Array(controlPointCount)
  const blendWeights = childNumbers(record, 'BlendWeights')
  childNumbers(record, 'Indexes').forEach((controlPoint, i) => {
    shares[controlPoint] = blendWeights[i] || 0
  })
  return shares
}

/** Reads the first skin of a geometry. Returns null if there is none, or if it has no clusters. */
export function readSkin(geometry: FbxObject, warn: (text: string) => void): FbxSkin | null {
  const [skin, ...otherSkins] = geometry.sourcesOf('Deformer', 'Skin').filter(({ sources }) => sources.length > 0)
  const clusters = skin?.sourcesOf('Deformer', 'Cluster').slice(0, MAX_CLUSTERS) ?? []
  if (clusters.length === 0) return null
  if (otherSkins.length > 0) warn(`"${geometry.name}" has several skins, and only the first is applied.`)
  if (clusters.some(({ record }) => childText(record, 'Mode') === 'Additive')) {
    warn('FBX skins whose bones add up are blended as ordinary ones.')
  }
  const controlPointCount = countControlPoints(geometry)
  const influenceTable = new InfluenceTable(controlPointCount, warn, (addInfluence) =>
    clusters.forEach(({ record }, joint) => {
      const weights = childNumbers(record, 'Weights')
      childNumbers(record, 'Indexes').forEach((controlPoint, i) => addInfluence(controlPoint, joint, weights[i]))
    }),
  )
  const dualShares = readDualQuaternionShares(skin, controlPointCount)
  const boneFromModel = clusters.map(({ record }) => readMatrix(record, 'Transform') ?? IDENTITY)
  const worldFromFirstBone = readMatrix(clusters[0].record, 'TransformLink')
  return {
    bones: clusters.map((cluster) => cluster.sourcesOf('Model')[0]),
    boneFromModel,
    boundFromWorld: worldFromFirstBone && invertAffine(multiply(worldFromFirstBone, boneFromModel[0])),
    gatherWeights: (controlPoints) => ({
      influences: influenceTable.gatherInfluences(controlPoints),
      dualShares: dualShares && gather(dualShares, 1, controlPoints),
    }),
  }
}

/** One channel of a blend shape, which becomes a morph target. */
export interface FbxMorph {
  name: string
  /** The object and the property that hold the weight, in percent. Animation curves are connected there. */
  owner: FbxObject
  property: string
  savedPercent: number
  createTarget(controlPoints: Int32Array): MorphTarget
}

/**
 * Reads the offsets of a Shape for each vertex. The shape lists only the control points that it moves, and `percents`,
 * if given, scales the offset of each of those. Offsets that are all zero give null.
 */
function readShape(
  shape: FbxRecord,
  controlPointCount: number,
  controlPoints: Int32Array,
  percents?: ArrayLike<number>,
): MorphShape {
  const movedPoints = childNumbers(shape, 'Indexes')
  function readOffsets(recordName: string): Float32Array | null {
    const sparseOffsets = childNumbers(shape, recordName)
    if (sparseOffsets.every((value) => value === 0)) return null
    const pointOffsets = new Float32Array(controlPointCount * 3)
    movedPoints.forEach((controlPoint, i) => {
      const weight = (percents?.[i] ?? 100) / 100
      for (let k = 0; k < 3; k++) pointOffsets[3 * controlPoint + k] = (sparseOffsets[3 * i + k] || 0) * weight
    })
    const vertexOffsets = gather(pointOffsets, 3, controlPoints)
    return vertexOffsets.some(Boolean) ? vertexOffsets : null
  }
  return { positions: readOffsets('Vertices'), normals: readOffsets('Normals') }
}

/** Reads a BlendShapeChannel. Its last shape is the target, and any before that are in-between shapes. */
function readBlendShapeChannel(channel: FbxObject, controlPointCount: number, { exporter }: FbxDocument): FbxMorph {
  const shapeRecords = channel.sourcesOf('Geometry').map(({ record }) => record)
  // FullWeights holds, for each shape, the percentage at which it is applied in full.
  const fullWeights = childNumbers(channel.record, 'FullWeights')
  function createTarget(controlPoints: Int32Array): MorphTarget {
    const shapes = shapeRecords.map((shape, i): MorphShape => {
      if (exporter !== 'blender') {
        return { ...readShape(shape, controlPointCount, controlPoints), fullAt: (fullWeights[i] || 100) / 100 }
      }
      // Blender uses FullWeights for the weights of the shape's vertex group instead.
      const hasVertexGroup = fullWeights.length === childNumbers(shape, 'Indexes').length
      return readShape(shape, controlPointCount, controlPoints, hasVertexGroup ? fullWeights : undefined)
    })
    const target = shapes.pop() ?? { positions: null, normals: null }
    return shapes.length > 0 ? { ...target, between: shapes } : target
  }
  // Blender saves the weight as a child record, and not as a property.
  const savedPercent = channel.properties.has('DeformPercent')
    ? channel.number('DeformPercent', 0)
    : Number(findChild(channel.record, 'DeformPercent')?.values[0]) || 0
  return { name: channel.name, owner: channel, property: 'DeformPercent', savedPercent, createTarget }
}

/** Reads the blend shapes of a model's geometry. */
export function readMorphs(model: FbxObject, geometry: FbxObject, document: FbxDocument): FbxMorph[] {
  const channels = geometry
    .sourcesOf('Deformer', 'BlendShape')
    .flatMap((blendShape) => blendShape.sourcesOf('Deformer', 'BlendShapeChannel'))
  // Version 6 keeps the shapes inside the geometry, and the weight of each in a property of the same name.
  const nestedShapes = childrenNamed(geometry.record, 'Shape')
  if (channels.length === 0 && nestedShapes.length === 0) return []
  const controlPointCount = countControlPoints(geometry)
  const nestedMorphs = nestedShapes.map((shape): FbxMorph => {
    const name = textOf(shape.values[0])
    const owner = geometry.properties.has(name) ? geometry : model
    return {
      name,
      owner,
      property: name,
      savedPercent: owner.number(name, 0),
      createTarget: (controlPoints) => readShape(shape, controlPointCount, controlPoints),
    }
  })
  return [...channels.map((channel) => readBlendShapeChannel(channel, controlPointCount, document)), ...nestedMorphs]
}
