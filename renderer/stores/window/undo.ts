import { defineStore } from 'pinia'
import { whenAborted } from '../../abort'
import { useNotices } from './notices'

interface UndoStep {
  revert(): unknown
  /** The step leaves the stack when this aborts: when its document is closed, or when what it would undo has ended. */
  signal?: AbortSignal
  /** Says what was done, in a notice that offers to undo it. */
  announcement?: string
}

const TOPIC = 'undo'

/** The window's one stack of things that Ctrl+Z undoes. */
export const useUndo = defineStore('undo', () => {
  const notices = useNotices()
  let steps: UndoStep[] = []

  function undo(): void {
    notices.dismiss(TOPIC)
    steps.pop()?.revert()
  }

  function remove(step: UndoStep): void {
    steps = steps.filter((other) => other !== step)
  }

  function record(step: UndoStep): void {
    const { signal, announcement } = step
    steps.push(step)
    if (signal) whenAborted(signal, () => remove(step))
    if (announcement) notices.inform(announcement, { topic: TOPIC, action: { label: 'Undo', run: undo }, signal })
    else notices.dismiss(TOPIC)
  }

  return { record, undo }
})
