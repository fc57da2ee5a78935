// The choices that make up a depth buffer's set-up: its NDC range, its direction and its format.

export const DEPTH_RANGES = ['gl', 'd3d'] as const
export const DEPTH_FORMATS = ['d16', 'd24', 'd32f'] as const

/** NDC depth runs −1..1 in OpenGL and 0..1 in Direct3D. */
export type DepthRange = (typeof DEPTH_RANGES)[number]
export type DepthFormat = (typeof DEPTH_FORMATS)[number]

export interface DepthSetup {
  range: DepthRange
  /** Whether the near plane gets the largest value (reversed Z). */
  reversed: boolean
  format: DepthFormat
}

/** All that decides which value a distance is stored as. `far` may be infinite in perspective. */
export interface DepthMapping extends DepthSetup {
  projection: 'perspective' | 'ortho'
  near: number
  far: number
}

/** The bits of each integer format; null for the float one. */
export const INTEGER_BITS: Record<DepthFormat, number | null> = { d16: 16, d24: 24, d32f: null }

export const RANGE_NAMES: Record<DepthRange, string> = { gl: 'OpenGL', d3d: 'Direct3D' }

/** Names a set-up, such as "D32F · Direct3D · reversed". */
export const describeSetup = ({ format, range, reversed }: DepthSetup): string =>
  `${format.toUpperCase()} · ${RANGE_NAMES[range]}${reversed ? ' · reversed' : ''}`
