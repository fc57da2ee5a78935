import { defineStore } from 'pinia'
import { shallowReactive } from 'vue'
import { messageOf } from '@core/basics/errors'
import { childController, isAbortError, whenAborted } from '../../abort'
import type { ModelDocument } from '../../document/model-document'
import { useDocuments } from '../document/documents'
import { useNotices } from '../window/notices'

/** What is being made. */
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
  const running = shallowReactive(new Map<AbortController, ShareKind>())

  /** Resolves to what `make` made, or to null if the job was cancelled or failed. The user is told of a failure. */
  async function run<Result>(kind: ShareKind, make: (job: ShareJob) => Promise<Result>): Promise<Result | null> {
    const doc = documents.current
    const controller = childController(doc.signal)
    const { signal } = controller
    running.set(controller, kind)
    whenAborted(signal, () => running.delete(controller))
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

  /** Whether a job of one kind, or of any, is under way. */
  const isRunning = (kind?: ShareKind): boolean => (kind ? [...running.values()].includes(kind) : running.size > 0)

  /** Cancels the jobs of one kind, or all of them. */
  function cancel(kind?: ShareKind): void {
    for (const [controller, runningKind] of [...running]) {
      if (kind === undefined || kind === runningKind) controller.abort()
    }
  }

  return { isRunning, run, cancel }
})
