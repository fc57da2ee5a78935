// The options that segmented controls offer, for those that appear in more than one place.
import { keysOf } from '@core/basics/collections'
import type { Projection, UpAxis } from '@core/camera/view'
import { RANGE_NAMES, type DepthRange } from '@core/depth/setup'
import { commandTooltip } from './shortcuts'

/** One option of a segmented control. `hint` is its tooltip. */
export interface Choice<Value> {
  value: Value
  label: string
  hint?: string
}

export const PROJECTIONS: Choice<Projection>[] = [
  { value: 'perspective', label: 'Persp', hint: commandTooltip('toggleOrtho', 'Perspective') },
  { value: 'ortho', label: 'Ortho', hint: commandTooltip('toggleOrtho', 'Orthographic') },
]

export const RANGES: Choice<DepthRange>[] = [
  { value: 'gl', label: RANGE_NAMES.gl, hint: commandTooltip('toggleDirect3d', 'NDC depth from −1 to 1') },
  { value: 'd3d', label: RANGE_NAMES.d3d, hint: commandTooltip('toggleDirect3d', 'NDC depth from 0 to 1') },
]

export const UP_AXES: Choice<UpAxis>[] = [
  { value: 'y', label: 'Y up', hint: 'As in glTF, Maya, Unity and Godot' },
  { value: 'z', label: 'Z up', hint: 'As in Blender, 3ds Max, Unreal and CAD' },
]

/** Makes an option of each entry in a table of labels by value. */
export const choicesFromLabels = <Value extends string>(labels: Record<Value, string>): Choice<Value>[] =>
  keysOf(labels).map((value) => ({ value, label: labels[value] }))
