// Evaluates a prim's stack of transform ops (xformOps) as a matrix, and bakes its animation into channels.
import type { Channel, Clip } from '@core/animation/clips'
import { decompose } from '@core/math/decompose'
import { IDENTITY, invertAffine, multiply, scaling, translation, type Mat4, type Quaternion } from '@core/math/mat4'
import { quaternionAbout, rotationMatrix } from '@core/math/rotation'
import { tripleAt, type Vec3 } from '@core/math/vec3'
import { bakeTransform } from '../../motion/bake'
import type { Prim, Stage } from '../compose/stage'
import { isNumberArray, type UsdValue } from '../layers/layer'

const INVERT_PREFIX = '!invert!'
const RESET_XFORM_STACK = '!resetXformStack!'
const AXES: Record<string, Vec3> = { X: [1, 0, 0], Y: [0, 1, 0], Z: [0, 0, 1] }

/** Returns one quaternion of a flat USD array, normalised, and with its real part moved from first to last. */
export function quaternionAt(values: ArrayLike<number>, index: number): Quaternion {
  const [w, x, y, z] = [0, 1, 2, 3].map((k) => values[4 * index + k])
  const length = Math.hypot(w, x, y, z)
  return length > 0 ? [x / length, y / length, z / length, w / length] : [0, 0, 0, 1]
}

/**
 * Returns one matrix of a flat USD array, or null if the index is out of range. USD stores rows and multiplies row
 * vectors, which gives the same sixteen numbers as our columns for column vectors.
 */
export function matrixAt(values: ArrayLike<number> | null, index: number): Mat4 | null {
  const isInRange = values && index >= 0 && 16 * index + 16 <= values.length
  return isInRange ? Array.from({ length: 16 }, (_, k) => values[16 * index + k]) : null
}

/** Returns the matrix of an op that acts on one axis, such as translateX or rotateZ. An angle is in degrees. */
function singleAxisMatrix(operation: string, axis: Vec3, amount: number): Mat4 | null {
  const onAxis = (otherAxes: number): Vec3 => {
    const [x, y, z] = axis.map((isThisAxis) => (isThisAxis ? amount : otherAxes))
    return [x, y, z]
  }
  if (operation === 'rotate') return rotationMatrix(quaternionAbout(axis, amount))
  if (operation === 'translate') return translation(onAxis(0))
  return operation === 'scale' ? scaling(onAxis(1)) : null
}

/** Returns the matrix of an op, or null if the type is unknown or the value does not fit it. */
function xformOpMatrix(opType: string, value: UsdValue): Mat4 | null {
  const [, operation, axes] = /^([a-z]*)([XYZ]*)$/.exec(opType) ?? []
  if (typeof value === 'number' && AXES[axes]) return singleAxisMatrix(operation, AXES[axes], value)
  if (!isNumberArray(value) || value.length < 3) return null
  if (opType === 'translate') return translation(tripleAt(value, 0))
  if (opType === 'scale') return scaling(tripleAt(value, 0))
  if (opType === 'orient') return rotationMatrix(quaternionAt(value, 0))
  if (opType === 'transform') return matrixAt(value, 0)
  if (operation !== 'rotate' || axes.length !== 3) return null
  // The angles are always listed as X, Y, Z. The op's name gives the order of the rotations, the first letter first.
  let rotation = IDENTITY
  for (const axis of axes) {
    const degrees = value['XYZ'.indexOf(axis)]
    rotation = multiply(rotationMatrix(quaternionAbout(AXES[axis], degrees)), rotation)
  }
  return rotation
}

/** A local transform as a function of time. */
export interface AnimatedTransform {
  parentFromNodeAt(timeCode: number): Mat4
  /** The time codes of the samples that animate the transform, in any order. A static transform has none. */
  sampleTimes: number[]
}

export interface PrimTransform extends AnimatedTransform {
  /** Whether the prim ignores the transforms of its ancestors. */
  resetsXformStack: boolean
}

/** Reads the ops that a prim's `xformOpOrder` lists. The first of them is the outermost factor of the product. */
export function readTransform(prim: Prim): PrimTransform {
  const { stage } = prim
  const opOrder = prim.texts('xformOpOrder')
  const ops = opOrder.slice(opOrder.lastIndexOf(RESET_XFORM_STACK) + 1).flatMap((entry) => {
    const name = entry.replace(INVERT_PREFIX, '')
    const attribute = prim.attribute(name)
    return attribute ? { attribute, opType: name.split(':')[1] ?? '', isInverse: name !== entry } : []
  })
  function parentFromNodeAt(timeCode: number): Mat4 {
    let product = IDENTITY
    for (const { attribute, opType, isInverse } of ops) {
      const value = attribute.valueAt(timeCode)
      const matrix = xformOpMatrix(opType, value)
      if (matrix) product = multiply(product, isInverse ? (invertAffine(matrix) ?? IDENTITY) : matrix)
      else if (value !== null) stage.warn(`The USD transform op "${opType}" is not understood, and is left out.`)
    }
    return product
  }
  const sampleTimes = ops.flatMap(({ attribute }) => (stage.isAnimated(attribute) ? attribute.sampleTimes : []))
  return { parentFromNodeAt, sampleTimes, resetsXformStack: opOrder.includes(RESET_XFORM_STACK) }
}

/**
 * Returns the time codes at which a clip needs keys for some samples, in ascending order: the start of the stage, and
 * the samples' times clamped to its playback range. Without samples there are none.
 */
export function keyTimeCodes({ startTimeCode, endTimeCode }: Stage, sampleTimes: readonly number[]): number[] {
  const clamped = sampleTimes.map((time) => Math.min(Math.max(time, startTimeCode), endTimeCode))
  return clamped.length > 0 ? [...new Set([startTimeCode, ...clamped])].sort((a, b) => a - b) : []
}

/** Converts a time code to seconds from the start of the stage. */
export const toClipSeconds = ({ startTimeCode, timeCodesPerSecond }: Stage, timeCode: number): number =>
  (timeCode - startTimeCode) / timeCodesPerSecond

/** Bakes a transform, whatever ops it is made of, into channels for `node`. A static transform gives none. */
export function bakeChannels(stage: Stage, node: number, transform: AnimatedTransform): Channel[] {
  const { startTimeCode, timeCodesPerSecond } = stage
  const keys = keyTimeCodes(stage, transform.sampleTimes).map((timeCode) => toClipSeconds(stage, timeCode))
  if (keys.length < 2) return []
  const matrixAtSeconds = (seconds: number): Mat4 =>
    transform.parentFromNodeAt(startTimeCode + seconds * timeCodesPerSecond)
  return bakeTransform(node, (seconds) => decompose(matrixAtSeconds(seconds)), { keys })
}

/** Wraps all the channels of a stage in its one clip, which runs to the stage's end time, or else to the last key. */
export function createStageClip(stage: Stage, channels: Channel[]): Clip {
  const lastKeySeconds = channels.reduce((latest, { times }) => Math.max(latest, times[times.length - 1]), 0)
  const duration = stage.endTimeCode < Infinity ? toClipSeconds(stage, stage.endTimeCode) : lastKeySeconds
  const statedRate = Number(stage.metadata.get('framesPerSecond'))
  const framesPerSecond = statedRate > 0 && statedRate < Infinity ? statedRate : stage.timeCodesPerSecond
  return { name: 'Stage', duration, channels, framesPerSecond }
}
