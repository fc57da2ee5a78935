// Layers are parsed into plain specs (layers/), composed into a stage (compose/), and the stage becomes a scene (build/).
import type { SceneContent } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { UsdSceneBuilder } from './build/scene-builder'
import { Stage } from './compose/stage'

/** USD's own default. */
const DEFAULT_METRES_PER_UNIT = 0.01

export function readUsd(bytes: Uint8Array, context: ImportContext): SceneContent {
  const stage = new Stage(bytes, context)
  const unit = Number(Number(stage.metadata.get('metersPerUnit')).toPrecision(6))
  return {
    ...new UsdSceneBuilder(stage, context).build(),
    upAxis: stage.metadata.get('upAxis') === 'Z' ? 'z' : 'y',
    metresPerUnit: unit > 0 && unit < Infinity ? unit : DEFAULT_METRES_PER_UNIT,
  }
}
