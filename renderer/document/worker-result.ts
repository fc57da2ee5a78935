import { watchDebounced } from '@vueuse/core'
import { computed, shallowReactive, watch } from 'vue'
import type { WorkerRequest } from './analysis-worker'
import type { Lifetime } from './context'

export interface WorkerResult<Value> {
  /** Null while nothing is requested, and until the latest request has been answered. */
  readonly value: Value | null
  /** Whether the latest request failed. The user has been told. */
  readonly hasFailed: boolean
}

/**
 * A reactive answer from a worker. `createRequest` reads the reactive inputs and returns the call to make with them,
 * or null for none. Whenever an input changes, the old answer is withdrawn at once, and the new call is made when the
 * inputs have been still for `debounceMs`, which lets a drag or a playing clip finish first.
 */
export function useWorkerResult<Value>(
  owner: Pick<Lifetime, 'runInBackground'>,
  createRequest: () => WorkerRequest<Value> | null,
  debounceMs = 0,
): WorkerResult<Value> {
  const request = computed(createRequest)
  const result = shallowReactive({ value: null as Value | null, hasFailed: false })

  function withdrawAnswer(): void {
    result.value = null
    result.hasFailed = false
  }

  async function send(sent: WorkerRequest<Value>): Promise<void> {
    try {
      const value = await sent()
      if (sent === request.value) result.value = value
    } catch (error) {
      if (sent === request.value) result.hasFailed = true
      throw error
    }
  }

  watch(request, withdrawAnswer, { flush: 'sync' })
  watchDebounced(
    request,
    (settled) => {
      if (settled) owner.runInBackground('The model could not be examined.', () => send(settled))
    },
    { debounce: debounceMs, immediate: true },
  )
  return result
}
