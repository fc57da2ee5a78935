import { shallowRef, watch, type ShallowRef } from 'vue'
import { messageOf } from '@core/basics/errors'
import { useNotices } from '../window/notices'

/**
 * The worker's answer to a question, asked again whenever `inputs` change. It is null meanwhile, and while `inputs`
 * gives null. The wait lets a drag or a playing clip finish.
 */
export function asked<Result>(
  inputs: () => unknown[] | null,
  question: () => Promise<Result> | undefined,
  waitMs = 0,
): ShallowRef<Result | null> {
  const notices = useNotices()
  const answer: ShallowRef<Result | null> = shallowRef(null)
  let last: unknown[] | null = null
  let timer: number | undefined
  watch(
    inputs,
    (now) => {
      if (now && last && now.every((input, i) => input === last?.[i])) return
      last = now
      answer.value = null
      clearTimeout(timer)
      if (!now) return
      timer = window.setTimeout(async () => {
        const result = await question()?.catch((error) =>
          notices.fail(`The model could not be examined. ${messageOf(error)}`),
        )
        if (last === now) answer.value = result ?? null
      }, waitMs)
    },
    { immediate: true },
  )
  return answer
}
