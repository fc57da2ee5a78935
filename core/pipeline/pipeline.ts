// The chain of matrices that takes one node to the screen, for showing and explaining.
import type { Camera } from '../camera/camera'
import { projectionMatrix } from '../camera/projection'
import type { DepthRange } from '../depth/setup'
import { fromRows, invertAffine, multiply, scaling, toRows, type Mat4 } from '../math/mat4'
import { inverse, transposeRows, upperLeft, type Rows } from '../math/rows'
import type { Conventions } from './conventions'

/** A rectangle in pixels from the top left, and the window depths that the ends of NDC's depth range map to. */
export interface Viewport {
  x: number
  y: number
  width: number
  height: number
  minDepth: number
  maxDepth: number
}

/** One node's matrices, in the chosen handedness and direction of clip Y. Vectors are always columns here. */
export interface Pipeline {
  camera: Camera
  conventions: Conventions
  viewport: Viewport
  parentFromObject: Mat4
  worldFromParent: Mat4
  worldFromObject: Mat4
  viewFromWorld: Mat4
  viewFromObject: Mat4
  clipFromView: Mat4
  windowFromNdc: Mat4
}

/** Returns the viewport that covers a camera's whole picture and the whole depth range. */
export const fullViewport = ({ size }: Camera): Viewport => ({ x: 0, y: 0, ...size, minDepth: 0, maxDepth: 1 })

/** Builds `windowFromNdc`. `ySign` is 1 if clip Y points up and −1 if it points down. */
function viewportMatrix({ x, y, width, height, minDepth, maxDepth }: Viewport, range: DepthRange, ySign: number): Mat4 {
  const depth = maxDepth - minDepth
  return fromRows([
    [width / 2, 0, 0, x + width / 2],
    [0, (-ySign * height) / 2, 0, y + height / 2],
    range === 'gl' ? [0, 0, depth / 2, minDepth + depth / 2] : [0, 0, depth, minDepth],
    [0, 0, 0, 1],
  ])
}

/** Builds the matrices for a node as a camera sees it. */
export function pipelineOf(
  camera: Camera,
  node: Pick<Pipeline, 'parentFromObject' | 'worldFromParent'>,
  conventions: Conventions,
  viewport = fullViewport(camera),
): Pipeline {
  const ySign = conventions.clipY === 'up' ? 1 : -1
  const worldFromObject = multiply(node.worldFromParent, node.parentFromObject)
  const viewFromWorld = multiply(scaling([1, 1, conventions.hand === 'right' ? 1 : -1]), camera.viewFromWorld)
  return {
    ...node,
    camera,
    conventions,
    viewport,
    worldFromObject,
    viewFromWorld,
    viewFromObject: multiply(viewFromWorld, worldFromObject),
    clipFromView: multiply(scaling([1, ySign, 1]), projectionMatrix(camera.frustum, conventions.hand)),
    windowFromNdc: viewportMatrix(viewport, camera.mapping.range, ySign),
  }
}

/** The matrices that can be shown, with their names and the spaces that they map between. */
export const MATRICES = {
  local: { name: 'Local', from: 'object', to: 'parent' },
  world: { name: 'Model', from: 'object', to: 'world' },
  view: { name: 'View', from: 'world', to: 'view' },
  projection: { name: 'Projection', from: 'view', to: 'clip' },
  modelView: { name: 'Model-view', from: 'object', to: 'view' },
  mvp: { name: 'MVP', from: 'object', to: 'clip' },
  normal: { name: 'Normal', from: 'object normals', to: 'view' },
  viewport: { name: 'Viewport', from: 'NDC', to: 'window' },
} as const
export type MatrixId = keyof typeof MATRICES

/** Returns any of the pipeline's 4×4 matrices, which is all but the normal matrix. */
function plainMatrix(pipeline: Pipeline, id: Exclude<MatrixId, 'normal'>): Mat4 {
  if (id === 'mvp') return multiply(pipeline.clipFromView, pipeline.viewFromObject)
  const fields = {
    local: 'parentFromObject',
    world: 'worldFromObject',
    view: 'viewFromWorld',
    projection: 'clipFromView',
    modelView: 'viewFromObject',
    viewport: 'windowFromNdc',
  } as const
  return pipeline[fields[id]]
}

/**
 * Returns one of the pipeline's matrices by rows. The result is null only for the normal matrix of a flattened node.
 */
export function matrixOf(pipeline: Pipeline, id: MatrixId): Rows | null {
  if (id !== 'normal') return toRows(plainMatrix(pipeline, id))
  const objectFromView = inverseOf(pipeline, 'modelView')
  return objectFromView && transposeRows(upperLeft(objectFromView))
}

/** Returns the inverse of one of the pipeline's matrices by rows, or null if the matrix is singular. */
export function inverseOf(pipeline: Pipeline, id: MatrixId): Rows | null {
  if (id === 'projection') return inverse(toRows(pipeline.clipFromView))
  const inverted = invertAffine(id === 'mvp' || id === 'normal' ? pipeline.viewFromObject : plainMatrix(pipeline, id))
  if (!inverted) return null
  if (id === 'normal') return transposeRows(upperLeft(toRows(pipeline.viewFromObject)))
  if (id !== 'mvp') return toRows(inverted)
  // Inverting each factor keeps the digits that inverting their product would lose.
  const viewFromClip = inverseOf(pipeline, 'projection')
  return viewFromClip && toRows(multiply(inverted, fromRows(viewFromClip)))
}

/** The role of a cell in a matrix for column vectors. */
export type MatrixBlock = 'basis' | 'translation' | 'perspective'

/** Tells which block of a 4×4 matrix a cell belongs to. The row and the column count from 0. */
export function blockOf(row: number, column: number): MatrixBlock {
  if (row === 3) return 'perspective'
  return column === 3 ? 'translation' : 'basis'
}
