// The options of the switches of the view.
import { keysOf } from '@core/basics/keys'
import type { Projection, UpAxis } from '@core/camera/view'
import { RANGE_NAMES, type DepthRange } from '@core/depth/setup'
import { tooltip } from './shortcuts'

export interface Choice<Value> {
  value: Value
  label: string
  hint?: string
}

export const PROJECTIONS: Choice<Projection>[] = [
  { value: 'perspective', label: 'Persp', hint: tooltip('toggleOrtho', 'Perspective') },
  { value: 'ortho', label: 'Ortho', hint: tooltip('toggleOrtho', 'Orthographic') },
]

export const RANGES: Choice<DepthRange>[] = [
  { value: 'gl', label: RANGE_NAMES.gl, hint: tooltip('toggleDirect3d', 'NDC depth from −1 to 1') },
  { value: 'd3d', label: RANGE_NAMES.d3d, hint: tooltip('toggleDirect3d', 'NDC depth from 0 to 1') },
]

export const UP_AXES: Choice<UpAxis>[] = [
  { value: 'y', label: 'Y up', hint: 'As in glTF, Maya, Unity and Godot' },
  { value: 'z', label: 'Z up', hint: 'As in Blender, 3ds Max, Unreal and CAD' },
]

export const choicesOf = <Value extends string>(labels: Record<Value, string>): Choice<Value>[] =>
  keysOf(labels).map((value) => ({ value, label: labels[value] }))
