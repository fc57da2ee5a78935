// Reads the per-vertex data that deforms a mesh: its joint influences and its blend shapes.
import { gather } from '@core/basics/growable'
import type { Influences, MorphTarget } from '@core/scene/scene'
import { MAX_INFLUENCES } from '../../geometry/influences'
import type { Prim } from '../compose/stage'
import { gatherValues, type ElementIndices, type PrimvarLookup } from './primvars'

/**
 * Returns the joints and weights of each of `elements`, in sets of four, or undefined if either primvar is missing.
 * An influence whose joint index is not below `jointCount` gets no weight.
 */
export function readInfluences(
  findPrimvar: PrimvarLookup,
  elements: ElementIndices,
  jointCount: number,
): Influences[] | undefined {
  const jointPrimvar = findPrimvar('skel:jointIndices')
  const weightPrimvar = findPrimvar('skel:jointWeights')
  if (!jointPrimvar || !weightPrimvar) return undefined
  const influencesPerVertex = Math.min(jointPrimvar.width, weightPrimvar.width, MAX_INFLUENCES)
  const joints = gatherValues(jointPrimvar, elements, influencesPerVertex)
  const weights = gatherValues(weightPrimvar, elements, influencesPerVertex)
  const vertexCount = elements.vertex.length
  return Array.from({ length: Math.ceil(influencesPerVertex / 4) }, (_, setIndex) => {
    const set = { joints: new Uint16Array(4 * vertexCount), weights: new Float32Array(4 * vertexCount) }
    const influencesInSet = Math.min(4, influencesPerVertex - 4 * setIndex)
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      for (let k = 0; k < influencesInSet; k++) {
        const source = vertex * influencesPerVertex + 4 * setIndex + k
        const isValidJoint = joints[source] >= 0 && joints[source] < jointCount
        if (!isValidJoint) continue
        set.joints[4 * vertex + k] = joints[source]
        set.weights[4 * vertex + k] = weights[source]
      }
    }
    return set
  })
}

/**
 * Returns a share of 1 for each vertex if the mesh uses dual quaternion skinning, and undefined for linear skinning.
 */
export const readDualQuaternionShares = (mesh: Prim, vertexCount: number): Float32Array | undefined =>
  mesh.text('primvars:skel:skinningMethod') === 'dualQuaternion' ? new Float32Array(vertexCount).fill(1) : undefined

interface BlendShape {
  name: string
  /** The BlendShape prim, or null if it is not on the stage. */
  prim: Prim | null
}

/** Lists the blend shapes that a mesh names, in the order of its morph targets. */
export function readBlendShapes(mesh: Prim): BlendShape[] {
  const paths = mesh.targets('skel:blendShapeTargets') ?? []
  return mesh.texts('skel:blendShapes').map((name, i) => ({ name, prim: mesh.stage.primAt(paths[i]) }))
}

/**
 * Converts a BlendShape prim to a morph target. `points` says which of the mesh's `pointCount` points each vertex is.
 */
export function createMorphTarget(shape: Prim | null, points: ArrayLike<number>, pointCount: number): MorphTarget {
  if (!shape) return { positions: null, normals: null }
  if (shape.propertyNames().some((name) => name.startsWith('inbetweens:'))) {
    shape.stage.warn('USD in-between shapes are not applied.')
  }
  // A sparse shape lists the points that it moves, and has offsets for those alone. The other points get index −1.
  const movedPoints = shape.numbers('pointIndices')
  const offsetIndexOfPoint = new Int32Array(pointCount).map((_, point) => (movedPoints?.length ? -1 : point))
  movedPoints?.forEach((point, offsetIndex) => {
    offsetIndexOfPoint[point] = offsetIndex
  })
  const gatherOffsets = (attributeName: string): Float32Array | null => {
    const offsets = shape.numbers(attributeName)
    if (!offsets?.length) return null
    const offsetIndices = Array.from(points, (point) => {
      const offsetIndex = offsetIndexOfPoint[point]
      return 3 * offsetIndex + 3 <= offsets.length ? offsetIndex : -1
    })
    return gather(Float32Array.from(offsets), 3, offsetIndices)
  }
  return { positions: gatherOffsets('offsets'), normals: gatherOffsets('normalOffsets') }
}
