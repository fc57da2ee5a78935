// A document's faults: those of its geometry, its flicker, its missing files and, for glTF, the validator's.
import { whenever } from '@vueuse/core'
import { computed, proxyRefs, shallowRef } from 'vue'
import type { Fault, Validation } from '@core/checks/faults'
import type { DocumentState } from '@core/document/state'
import type { LoadAnnouncement } from '@core/ipc/contract'
import { collectFaults, usesGltfValidator } from '@core/policy/checking'
import type { Scene } from '@core/scene/scene'
import { abortable } from '../abort'
import type { AnalysisWorker } from './analysis-worker'
import type { ArrangedModel } from './arranged-model'
import type { DocumentContext, Lifetime } from './context'
import type { FlickerSearch } from './flicker-search'
import type { GpuModel } from './gpu-model'
import { useWorkerResult } from './worker-result'

/** A model with more triangles is checked only when the user asks, since that takes many seconds and much memory. */
const MAX_TRIANGLES_CHECKED_UNASKED = 1_500_000
/** The checks start over when the pose or the edits have been still for this long. */
const DEBOUNCE_MS = 250
const VALIDATOR_FAILED = 'The glTF validator could not be run on this file, so that check is missing.'

export interface ModelChecks {
  /** False for a large model until the state's `areChecksRequested` is set. */
  readonly areEnabled: boolean
  /** Whether any check has yet to give its result. */
  readonly isBusy: boolean
  /** Whether the worker could not check the geometry, in which case `isBusy` stays true. */
  readonly hasFailed: boolean
  /** The faults that have been found so far, the worst first. */
  readonly faults: readonly Fault[]
}

interface Owner extends Lifetime {
  readonly file: LoadAnnouncement | null
  readonly scene: Scene
  readonly state: Readonly<DocumentState>
  readonly model: ArrangedModel
  readonly worker: AnalysisWorker
  readonly gpu: GpuModel
  readonly flicker: FlickerSearch
}

export function useModelChecks(owner: Owner, context: DocumentContext): ModelChecks {
  const { file, scene, state, model, worker, gpu, flicker } = owner
  const areEnabled = computed(
    () => file !== null && (state.areChecksRequested || scene.triangles <= MAX_TRIANGLES_CHECKED_UNASKED),
  )

  const partFaults = useWorkerResult(
    owner,
    () => (areEnabled.value && gpu.isReadyForAnalysis ? worker.request('findFaults', model.metresPerUnit) : null),
    DEBOUNCE_MS,
  )

  const validation = shallowRef<Validation | null>(null)
  const isValidationPending = shallowRef(usesGltfValidator(scene.format))
  async function validate(loadId: number): Promise<void> {
    validation.value = await abortable(context.validate(loadId), owner.signal)
    isValidationPending.value = false
    if (!validation.value) context.reportError(VALIDATOR_FAILED, owner.signal)
  }
  // The validator reads the whole file again, so it waits until the geometry has been checked.
  whenever(
    () => isValidationPending.value && partFaults.value !== null && file,
    ({ loadId }) => owner.runInBackground(VALIDATOR_FAILED, () => validate(loadId)),
    { once: true },
  )

  return proxyRefs({
    areEnabled,
    isBusy: computed(
      () => areEnabled.value && (!partFaults.value || isValidationPending.value || flicker.progress !== null),
    ),
    hasFailed: computed(() => partFaults.hasFailed),
    faults: computed(() =>
      collectFaults({
        partFaults: partFaults.value ?? [],
        flicker: flicker.summary,
        areTargetsChosen: true,
        missingFiles: scene.missingFiles,
        validation: validation.value,
      }),
    ),
  })
}
