import { gather } from '@core/basics/growable'
import { IDENTITY, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import type { MorphShape, MorphTarget, Primitive } from '@core/scene/scene'
import { InfluenceTable } from '../geometry/influences'
import type { FbxDocument, FbxObject } from './document'
import { child, childrenNamed, childText, numbersOf, textOf, type FbxRecord } from './record'

export interface FbxSkin {
  bones: (FbxObject | undefined)[]
  /** From the mesh's model as it was bound. */
  boneFromModel: Mat4[]
  /** Null where the file does not tell. */
  boundFromWorld: Mat4 | null
  /** `sources` gives each vertex's number in the file. */
  weightsAt(sources: Int32Array): Pick<Primitive, 'influences' | 'dualShares'>
}

const vertexCountOf = ({ record }: FbxObject): number => Math.floor(numbersOf(record, 'Vertices').length / 3)

function matrixOf(record: FbxRecord, name: string): Mat4 | null {
  const values = [...numbersOf(record, name).subarray(0, 17)]
  return values.length === 16 ? values : null
}

function dualSharesOf({ record }: FbxObject, count: number): Float32Array | undefined {
  const kind = childText(record, 'SkinningType')
  if (kind !== 'DualQuaternion' && kind !== 'Blend') return undefined
  const shares = new Float32Array(count).fill(Number(kind === 'DualQuaternion'))
  const amounts = numbersOf(record, 'BlendWeights')
  if (kind === 'Blend') numbersOf(record, 'Indexes').forEach((vertex, i) => (shares[vertex] = amounts[i] || 0))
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
      const amounts = numbersOf(record, 'Weights')
      numbersOf(record, 'Indexes').forEach((vertex, i) => add(vertex, joint, amounts[i]))
    }),
  )
  const shares = dualSharesOf(skin, count)
  const boneFromModel = clusters.map(({ record }) => matrixOf(record, 'Transform') ?? IDENTITY)
  const worldFromBone = matrixOf(clusters[0].record, 'TransformLink')
  return {
    bones: clusters.map((cluster) => cluster.inputsOf('Model')[0]),
    boneFromModel,
    boundFromWorld: worldFromBone && invertAffine(multiply(worldFromBone, boneFromModel[0])),
    weightsAt: (sources) => ({ influences: table.at(sources), dualShares: shares && gather(shares, 1, sources) }),
  }
}

/** A blend shape, and the property that sets its weight. */
export interface Morph {
  name: string
  owner: FbxObject
  property: string
  /** As it was saved. */
  percent: number
  targetAt(sources: Int32Array): MorphTarget
}

/** `percents` scales each of its offsets. */
function shapeAt(shape: FbxRecord, count: number, sources: Int32Array, percents?: ArrayLike<number>): MorphShape {
  const moved = numbersOf(shape, 'Indexes')
  const [positions, normals] = ['Vertices', 'Normals'].map((name) => {
    const values = numbersOf(shape, name)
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

function morphOfChannel(channel: FbxObject, count: number, { author }: FbxDocument): Morph {
  const shapes = channel.inputsOf('Geometry').map(({ record }) => record)
  const percents = numbersOf(channel.record, 'FullWeights')
  function targetAt(sources: Int32Array): MorphTarget {
    const all = shapes.map((shape, i): MorphShape => {
      if (author !== 'blender') return { ...shapeAt(shape, count, sources), fullAt: (percents[i] || 100) / 100 }
      // Blender uses that list for the weights of a shape's vertex group.
      const fits = percents.length === numbersOf(shape, 'Indexes').length
      return shapeAt(shape, count, sources, fits ? percents : undefined)
    })
    const last = all.pop() ?? { positions: null, normals: null }
    return all.length > 0 ? { ...last, between: all } : last
  }
  // Blender saves the weight as a record, and not as a property.
  const percent = channel.properties.has('DeformPercent')
    ? channel.number('DeformPercent', 0)
    : Number(child(channel.record, 'DeformPercent')?.values[0]) || 0
  return { name: channel.name, owner: channel, property: 'DeformPercent', percent, targetAt }
}

/** Version 6 keeps shapes in the geometry, and their weights in properties of the same names. */
export function readMorphs(model: FbxObject, geometry: FbxObject, document: FbxDocument): Morph[] {
  const channels = geometry
    .inputsOf('Deformer', 'BlendShape')
    .flatMap((deformer) => deformer.inputsOf('Deformer', 'BlendShapeChannel'))
  const held = childrenNamed(geometry.record, 'Shape')
  const count = channels.length + held.length > 0 ? vertexCountOf(geometry) : 0
  const older = held.map((shape): Morph => {
    const name = textOf(shape.values[0])
    const owner = geometry.properties.has(name) ? geometry : model
    return {
      name,
      owner,
      property: name,
      percent: owner.number(name, 0),
      targetAt: (sources) => shapeAt(shape, count, sources),
    }
  })
  return [...channels.map((channel) => morphOfChannel(channel, count, document)), ...older]
}
