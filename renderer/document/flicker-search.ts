// A document's verdicts on flicker. The worker judges one target at a time, and starts over when the model changes.
import { promiseTimeout } from '@vueuse/core'
import { proxy } from 'comlink'
import { computed, onWatcherCleanup, proxyRefs, ref, shallowRef, watch } from 'vue'
import type { DocumentState } from '@core/document/state'
import type { Place, Verdict } from '@core/flicker/place'
import { summarise, type FlickerSummary } from '@core/flicker/summary'
import { resolveCircumstances, viewingOf, type Circumstances, type Target } from '@core/flicker/targets'
import { isGeometryChecked } from '@core/policy/checking'
import { hiddenAtLevel } from '@core/scene/levels'
import type { Scene } from '@core/scene/scene'
import { abortable, childController, isAbortError } from '../abort'
import { createSearchInput, type SearchInput } from '../analysis/search-input'
import type { AnalysisWorker } from './analysis-worker'
import type { ArrangedModel } from './arranged-model'
import type { DocumentContext, Lifetime } from './context'
import type { GpuModel } from './gpu-model'

/** The first search waits this long, to let a new model's first frame through and a drag of a what-if step finish. */
const DEBOUNCE_MS = 200

export interface FlickerSearch {
  /** How near and how far players get, with the model's unit and up axis. */
  readonly circumstances: Circumstances
  /**
   * The model as it is judged. It is replaced whenever the verdicts so far stop being true. Null if there is nothing to
   * judge.
   */
  readonly input: SearchInput | null
  /** Each target that the user ships to, with its verdict as far as the search has got. */
  readonly verdicts: readonly { target: Target; verdict: Verdict }[]
  readonly summary: FlickerSummary
  /** Whether every target that the user ships to has its whole verdict. */
  readonly isDone: boolean
  /** From 0 to 1 while one of those targets is being judged or is about to be, and otherwise null. */
  readonly progress: number | null
  /** Set it to pause the search. A failure sets it too, and a change to the model clears it. */
  isStopped: boolean
  /** Undefined until the target has been judged. */
  verdictOf(target: Target): Verdict | undefined
}

interface Owner extends Lifetime {
  readonly scene: Scene
  readonly state: Readonly<DocumentState>
  readonly model: ArrangedModel
  readonly worker: AnalysisWorker
  readonly gpu: GpuModel
}

export function useFlickerSearch(owner: Owner, context: DocumentContext): FlickerSearch {
  const { scene, state, model, worker, gpu } = owner
  const verdictsByKey = shallowRef(new Map<string, Verdict>())
  /** The search under way, with the places that it has found so far. */
  const partial = shallowRef<{ key: string; places: Place[] } | null>(null)
  const fractionDone = ref(0)
  const isStopped = ref(false)

  const upAxis = computed(() => context.upAxis)
  const circumstances = computed(() =>
    resolveCircumstances(state.seenFrom, scene.bounds, model.metresPerUnit, upAxis.value),
  )
  const input = computed(() => {
    if (model.nodes.length === 0 || !isGeometryChecked(scene)) return null
    // What is judged is what is drawn, except that no engine draws a collision hull, even if the window shows it.
    const hidden = model.hiddenMask
    const excludedNodes = hiddenAtLevel(model.levels, state.level).map((flag, node) => flag | hidden[node])
    const metresPerUnit = model.metresPerUnit ?? 1
    return createSearchInput({ excludedNodes, variant: state.variant, upAxis: upAxis.value, metresPerUnit })
  })

  /** Targets with the same depth buffer and range have the same key, and so share one search. */
  const keyOf = (target: Target): string => JSON.stringify(viewingOf(target, circumstances.value))
  const verdictOf = (target: Target): Verdict | undefined => verdictsByKey.value.get(keyOf(target))
  const pendingTargets = computed(() => (input.value ? context.targets.filter((target) => !verdictOf(target)) : []))
  const nextTarget = computed(() => {
    if (!gpu.isReadyForAnalysis || isStopped.value) return undefined
    return pendingTargets.value.at(0) ?? context.previewTargets.find((target) => !verdictOf(target))
  })

  const verdicts = computed(() =>
    context.targets.map((target) => {
      const places = partial.value?.key === keyOf(target) ? partial.value.places : []
      return { target, verdict: verdictOf(target) ?? { places, dismissed: [], complete: false } }
    }),
  )
  const isDone = computed(() => pendingTargets.value.length === 0)
  const progress = computed(() => {
    if (isDone.value || isStopped.value) return null
    return 1 - (pendingTargets.value.length - fractionDone.value) / context.targets.length
  })

  async function search(searched: SearchInput, target: Target, signal: AbortSignal): Promise<void> {
    const key = keyOf(target)
    const viewing = viewingOf(target, circumstances.value)
    await abortable(promiseTimeout(verdictsByKey.value.size > 0 ? 0 : DEBOUNCE_MS), signal)
    partial.value = { key, places: [] }
    function onProgress(fraction: number, newPlaces: Place[]): void {
      if (signal.aborted) return
      fractionDone.value = fraction
      if (newPlaces.length > 0) partial.value = { key, places: [...(partial.value?.places ?? []), ...newPlaces] }
    }
    try {
      const verdict = await abortable(worker.call('findFlicker', searched, viewing, proxy(onProgress)), signal)
      if (verdict) verdictsByKey.value = new Map(verdictsByKey.value).set(key, verdict)
    } catch (error) {
      if (isAbortError(error)) return await worker.call('cancelFlickerSearch')
      isStopped.value = true
      throw error
    }
  }

  watch(
    input,
    () => {
      verdictsByKey.value = new Map()
      partial.value = null
      isStopped.value = false
    },
    { flush: 'sync' },
  )
  const nextKey = computed(() => nextTarget.value && keyOf(nextTarget.value))
  watch(
    [input, nextKey],
    ([searched]) => {
      const target = nextTarget.value
      fractionDone.value = 0
      if (!searched || !target) return
      const controller = childController(owner.signal)
      onWatcherCleanup(() => controller.abort())
      owner.runInBackground('The search for flicker failed.', () => search(searched, target, controller.signal))
    },
    { immediate: true },
  )

  const summary = computed(() => summarise(verdicts.value))
  return proxyRefs({ circumstances, input, verdicts, summary, isDone, progress, isStopped, verdictOf })
}
