import { defineStore } from 'pinia'
import { computed, shallowReactive } from 'vue'
import { messageOf } from '@core/basics/errors'
import { childController, isAbortError, whenAborted } from '../../abort'
import type { ModelDocument } from '../../document/model-document'
import { useDocuments } from '../document/documents'
import { useNotices } from '../window/notices'

/** What is being made. One of each kind can be under way. */
export type ShareKind = 'picture' | 'report' | 'video'

/** The message for each kind if its document is closed before it is finished. */
const MODEL_CHANGED: Record<ShareKind, string> = {
  picture: 'The model changed, so no picture was taken.',
  report: 'The model changed, so no report was written.',
  video: 'The model changed, so no video was made.',
}

export interface ShareJob {
  /** The document that was open when the job began. */
  doc: ModelDocument
  /** Aborts when the user cancels, or when that document is closed. */
  signal: AbortSignal
  /** Tells the user what the job is doing, in a notice that lasts until the job ends. */
  showProgress(text: string): void
}

/** Runs the slow jobs that make something to share from the open model, and lets the user cancel them. */
export const useShareJobs = defineStore('share-jobs', () => {
  const documents = useDocuments()
  const notices = useNotices()
  const running = shallowReactive(new Map<ShareKind, AbortController>())

  /**
   * Resolves to what `make` made. It resolves to null instead if the job was cancelled, if one of its kind is under way
   * already, or if it failed, in which case the user has been told why.
   */
  async function run<Result>(kind: ShareKind, make: (job: ShareJob) => Promise<Result>): Promise<Result | null> {
    if (running.has(kind)) return null
    const doc = documents.current
    const controller = childController(doc.signal)
    const { signal } = controller
    running.set(kind, controller)
    whenAborted(signal, () => running.delete(kind))
    try {
      const result = await make({ doc, signal, showProgress: (text) => notices.showProgress(text, kind, controller) })
      signal.throwIfAborted()
      return result
    } catch (error) {
      if (doc.signal.aborted) notices.fail(MODEL_CHANGED[kind], { topic: kind })
      else if (!isAbortError(error)) notices.fail(messageOf(error), { topic: kind })
      return null
    } finally {
      controller.abort()
    }
  }

  /** Cancels the job of one kind, or all of them. */
  function cancel(kind?: ShareKind): void {
    for (const [runningKind, controller] of [...running]) {
      if (kind === undefined || kind === runningKind) controller.abort()
    }
  }

  return { isRunning: computed(() => running.size > 0), run, cancel }
})
