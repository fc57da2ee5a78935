import { gather } from '@core/basics/growable'
import { IDENTITY, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import type { MorphShape, MorphTarget, Primitive } from '@core/scene/scene'
import { InfluenceTable } from '../geometry/influences'
import type { FbxDocument, FbxObject } from './document'
import { childNumbers, childrenNamed, childText, findChild, textOf, type FbxRecord } from './record'

export interface FbxSkin {
  bones: (FbxObject | undefined)[]
  /** From the mesh's model as it was bound. */
  boneFromModel: Mat4[]
  /** Null where the file does not tell. */
  boundFromWorld: Mat4 | null
  /** `sources` gives each vertex's number in the file. */
  weightsAt(sources: Int32Array): Pick<Primitive, 'influences' | 'dualShares'>
}

const vertexCountOf = ({ record }: FbxObject): number => Math.floor(childNumbers(record, 'Vertices').length / 3)

function readMatrix(record: FbxRecord, name: string): Mat4 | null {
  const values = [...childNumbers(record, name).subarray(0, 17)]
  return values.length === 16 ? values : null
}

function readDualQuaternionShares({ record }: FbxObject, count: number): Float32Array | undefined {
  const kind = childText(record, 'SkinningType')
  if (kind !== 'DualQuaternion' && kind !== 'Blend') return undefined
  const shares = new Float32Array(count).fill(Number(kind === 'DualQuaternion'))
  const amounts = childNumbers(record, 'BlendWeights')
  if (kind === 'Blend') childNumbers(record, 'Indexes').forEach((vertex, i) => (shares[vertex] = amounts[i] || 0))
  return shares
}

export function readSkin(geometry: FbxObject, warn: (text: string) => void): FbxSkin | null {
  const [skin, ...more] = geometry.inputsOf('Deformer', 'Skin').filter((each) => each.inputs.length > 0)
  const clusters = skin?.inputsOf('Deformer', 'Cluster').slice(0, 0xffff) ?? []
  if (clusters.length === 0) return null
  if (more.length > 0) warn(`"${geometry.name}" has several skins, and only the first is applied.`)
  if (clusters.some(({ record }) => childText(record, 'Mode') === 'Additive'))
    warn('FBX skins whose bones add up are blended as ordinary ones.')
  const count = vertexCountOf(geometry)
  const table = new InfluenceTable(count, warn, (add) =>
    clusters.forEach(({ record }, joint) => {
      const amounts = childNumbers(record, 'Weights')
      childNumbers(record, 'Indexes').forEach((vertex, i) => add(vertex, joint, amounts[i]))
    }),
  )
  const shares = readDualQuaternionShares(skin, count)
  const boneFromModel = clusters.map(({ record }) => readMatrix(record, 'Transform') ?? IDENTITY)
  const worldFromBone = readMatrix(clusters[0].record, 'TransformLink')
  return {
    bones: clusters.map((cluster) => cluster.inputsOf('Model')[0]),
    boneFromModel,
    boundFromWorld: worldFromBone && invertAffine(multiply(worldFromBone, boneFromModel[0])),
    weightsAt: (sources) => ({
      influences: table.gatherInfluences(sources),
      dualShares: shares && gather(shares, 1, sources),
    }),
  }
}

/** A blend shape, and the property that sets its weight. */
export interface FbxMorph {
  name: string
  owner: FbxObject
  property: string
  /** As it was saved. */
  percent: number
  targetAt(sources: Int32Array): MorphTarget
}

/** `percents` scales each of its offsets. */
function readShape(shape: FbxRecord, count: number, sources: Int32Array, percents?: ArrayLike<number>): MorphShape {
  const moved = childNumbers(shape, 'Indexes')
  const [positions, normals] = ['Vertices', 'Normals'].map((name) => {
    const values = childNumbers(shape, name)
    if (values.every((value) => value === 0)) return null
    const offsets = new Float32Array(count * 3)
    moved.forEach((vertex, i) => {
      for (let k = 0; k < 3; k++) offsets[3 * vertex + k] = (values[3 * i + k] || 0) * ((percents?.[i] ?? 100) / 100)
    })
    const own = gather(offsets, 3, sources)
    return own.some(Boolean) ? own : null
  })
  return { positions, normals }
}

function readBlendShapeChannel(channel: FbxObject, count: number, { exporter: author }: FbxDocument): FbxMorph {
  const shapes = channel.inputsOf('Geometry').map(({ record }) => record)
  const percents = childNumbers(channel.record, 'FullWeights')
  function targetAt(sources: Int32Array): MorphTarget {
    const all = shapes.map((shape, i): MorphShape => {
      if (author !== 'blender') return { ...readShape(shape, count, sources), fullAt: (percents[i] || 100) / 100 }
      // Blender uses that list for the weights of a shape's vertex group.
      const fits = percents.length === childNumbers(shape, 'Indexes').length
      return readShape(shape, count, sources, fits ? percents : undefined)
    })
    const last = all.pop() ?? { positions: null, normals: null }
    return all.length > 0 ? { ...last, between: all } : last
  }
  // Blender saves the weight as a record, and not as a property.
  const percent = channel.properties.has('DeformPercent')
    ? channel.number('DeformPercent', 0)
    : Number(findChild(channel.record, 'DeformPercent')?.values[0]) || 0
  return { name: channel.name, owner: channel, property: 'DeformPercent', percent, targetAt }
}

/** Version 6 keeps shapes in the geometry, and their weights in properties of the same names. */
export function readMorphs(model: FbxObject, geometry: FbxObject, document: FbxDocument): FbxMorph[] {
  const channels = geometry
    .inputsOf('Deformer', 'BlendShape')
    .flatMap((deformer) => deformer.inputsOf('Deformer', 'BlendShapeChannel'))
  const held = childrenNamed(geometry.record, 'Shape')
  const count = channels.length + held.length > 0 ? vertexCountOf(geometry) : 0
  const older = held.map((shape): FbxMorph => {
    const name = textOf(shape.values[0])
    const owner = geometry.properties.has(name) ? geometry : model
    return {
      name,
      owner,
      property: name,
      percent: owner.number(name, 0),
      targetAt: (sources) => readShape(shape, count, sources),
    }
  })
  return [...channels.map((channel) => readBlendShapeChannel(channel, count, document)), ...older]
}
