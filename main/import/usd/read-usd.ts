// The entry point of the USD reader. Layers are parsed into plain specs (layers/), the specs are composed into a stage
// (compose/), and the stage is converted to a scene (build/).
import type { SceneContent } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { UsdSceneBuilder } from './build/scene-builder'
import { Stage } from './compose/stage'

/** USD's unit is the centimetre unless the root layer says otherwise. */
const DEFAULT_METRES_PER_UNIT = 0.01

/** Reads the stage whose root layer is `bytes`, in either the text or the binary format. */
export function readUsd(bytes: Uint8Array, context: ImportContext): SceneContent {
  const stage = new Stage(bytes, context)
  const statedUnit = Number(stage.metadata.get('metersPerUnit'))
  // Six digits drop the rounding error of a unit that has been through a 32-bit float.
  const metresPerUnit = Number(statedUnit.toPrecision(6))
  return {
    ...new UsdSceneBuilder(stage, context).build(),
    upAxis: stage.metadata.get('upAxis') === 'Z' ? 'z' : 'y',
    metresPerUnit: metresPerUnit > 0 && metresPerUnit < Infinity ? metresPerUnit : DEFAULT_METRES_PER_UNIT,
  }
}
