// What bends a mesh: its joints' weights, and its blend shapes.
import { gather } from '@core/basics/growable'
import type { Influences, MorphTarget } from '@core/scene/scene'
import { MAX_INFLUENCES } from '../../geometry/influences'
import type { Prim } from '../compose/stage'
import { gatherValues, type ElementIndices, type Primvar } from './primvars'

export function readInfluences(
  prim: Prim,
  primvar: (name: string) => Primvar | null,
  places: ElementIndices,
  jointCount: number,
): Influences[] | undefined {
  const ofJoints = primvar('skel:jointIndices')
  const ofWeights = primvar('skel:jointWeights')
  if (!ofJoints || !ofWeights) return undefined
  const width = Math.min(ofJoints.width, ofWeights.width, MAX_INFLUENCES)
  const joints = gatherValues(ofJoints, places, width)
  const weights = gatherValues(ofWeights, places, width)
  const count = places.vertices.length
  return Array.from({ length: Math.ceil(width / 4) }, (_, set) => {
    const own = { joints: new Uint16Array(4 * count), weights: new Float32Array(4 * count) }
    for (let vertex = 0; vertex < count; vertex++) {
      for (let k = 0, at = vertex * width + 4 * set; k < Math.min(4, width - 4 * set); k++, at++) {
        if (!(joints[at] >= 0 && joints[at] < jointCount)) continue
        own.joints[4 * vertex + k] = joints[at]
        own.weights[4 * vertex + k] = weights[at]
      }
    }
    return own
  })
}

export const readDualQuaternionShares = (prim: Prim, { vertices }: ElementIndices): Float32Array | undefined =>
  prim.text('primvars:skel:skinningMethod') === 'dualQuaternion' ? new Float32Array(vertices.length).fill(1) : undefined

interface BlendShape {
  name: string
  shape: Prim | null
  /** For some of a mesh's `pointCount` points. */
  targetAt(vertices: ArrayLike<number>, pointCount: number): MorphTarget
}

export function readBlendShapes(mesh: Prim): BlendShape[] {
  const paths = mesh.targets('skel:blendShapeTargets') ?? []
  return mesh.texts('skel:blendShapes').map((name, i) => {
    const shape = mesh.stage.primAt(paths[i])
    function targetAt(vertices: ArrayLike<number>, pointCount: number): MorphTarget {
      if (shape?.propertyNames().some((each) => each.startsWith('inbetweens:')))
        mesh.stage.warn('USD in-between shapes are not applied.')
      const moved = shape?.numbers('pointIndices')
      const rowOfPoint = new Int32Array(pointCount).map((_, point) => (moved?.length ? -1 : point))
      moved?.forEach((point, row) => (rowOfPoint[point] = row))
      const [positions, normals] = ['offsets', 'normalOffsets'].map((field) => {
        const values = shape?.numbers(field)
        if (!values?.length) return null
        const rows = Array.from(vertices, (vertex) =>
          3 * rowOfPoint[vertex] + 3 <= values.length ? rowOfPoint[vertex] : -1,
        )
        return gather(Float32Array.from(values), 3, rows)
      })
      return { positions, normals }
    }
    return { name, shape, targetAt }
  })
}
