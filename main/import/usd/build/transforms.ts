// A prim's stack of transform ops, as a matrix and as keys of a clip.
import type { Channel } from '@core/animation/clips'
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

/** USD's have their real part first, and ours last. */
export const quaternionAt = (values: ArrayLike<number>, index: number): Quaternion => {
  const [w, x, y, z] = [0, 1, 2, 3].map((k) => values[4 * index + k])
  const size = Math.hypot(w, x, y, z)
  return size > 0 ? [x / size, y / size, z / size, w / size] : [0, 0, 0, 1]
}

/** USD's rows, for row vectors, are our columns. */
export const matrixAt = (values: ArrayLike<number> | null, index: number): Mat4 | null =>
  values && 16 * index + 16 <= values.length && index >= 0
    ? Array.from({ length: 16 }, (_, k) => values[16 * index + k])
    : null

function xformOpMatrix(kind: string, value: UsdValue): Mat4 | null {
  const [, what, axes] = /^([a-z]*)([XYZ]*)$/.exec(kind) ?? []
  if (typeof value === 'number' && AXES[axes]) {
    const along = (other: number): Vec3 =>
      tripleAt(
        AXES[axes].map((is) => (is ? value : other)),
        0,
      )
    if (what === 'rotate') return rotationMatrix(quaternionAbout(AXES[axes], value))
    return what === 'translate' ? translation(along(0)) : what === 'scale' ? scaling(along(1)) : null
  }
  if (!isNumberArray(value) || value.length < 3) return null
  if (kind === 'translate') return translation(tripleAt(value, 0))
  if (kind === 'scale') return scaling(tripleAt(value, 0))
  if (kind === 'orient') return rotationMatrix(quaternionAt(value, 0))
  if (kind === 'transform') return matrixAt(value, 0)
  if (what !== 'rotate' || axes.length !== 3) return null
  // The angles are always X, Y and Z. The first letter's turn comes first.
  return [...axes].reduce(
    (m, axis) => multiply(rotationMatrix(quaternionAbout(AXES[axis], value['XYZ'.indexOf(axis)])), m),
    IDENTITY,
  )
}

export interface AnimatedTransform {
  at(time: number): Mat4
  /** Of its samples, in time codes. */
  times: number[]
}

/** `resets` means that its ancestors do not move it. */
export function readTransform(prim: Prim): AnimatedTransform & { resets: boolean } {
  const order = prim.texts('xformOpOrder')
  const ops = order.slice(order.lastIndexOf(RESET_XFORM_STACK) + 1).flatMap((entry) => {
    const name = entry.replace(INVERT_PREFIX, '')
    const attribute = prim.attribute(name)
    return attribute ? { attribute, kind: name.split(':')[1] ?? '', isInverse: name !== entry } : []
  })
  const at = (time: number): Mat4 =>
    ops.reduce((m, { attribute, kind, isInverse }) => {
      const value = attribute.valueAt(time)
      const own = xformOpMatrix(kind, value)
      if (!own && value !== null) prim.stage.warn(`The USD transform op "${kind}" is not understood, and is left out.`)
      return own ? multiply(m, isInverse ? (invertAffine(own) ?? IDENTITY) : own) : m
    }, IDENTITY)
  const times = ops.flatMap(({ attribute }) => (prim.stage.isAnimated(attribute) ? attribute.sampleTimes : []))
  return { at, times, resets: order.includes(RESET_XFORM_STACK) }
}

/** Those within the stage's range, with its ends where samples lie beyond them. */
export function keyTimeCodes({ startTimeCode: start, endTimeCode: end }: Stage, times: readonly number[]): number[] {
  const clamped = times.map((time) => Math.min(Math.max(time, start), end))
  return clamped.length > 0 ? [...new Set([start, ...clamped])].sort((a, b) => a - b) : []
}

export const toClipSeconds = (
  { startTimeCode: start, timeCodesPerSecond: rate }: Stage,
  times: readonly number[],
): Float32Array => Float32Array.from(times, (time) => (time - start) / rate)

/** The keys that give a motion, whatever ops it is made of. */
export function bakeChannels(stage: Stage, node: number, { at, times }: AnimatedTransform): Channel[] {
  const { startTimeCode: start, timeCodesPerSecond: rate } = stage
  const keys = keyTimeCodes(stage, times).map((time) => (time - start) / rate)
  return keys.length < 2 ? [] : bakeTransform(node, (seconds) => decompose(at(start + seconds * rate)), { keys })
}
