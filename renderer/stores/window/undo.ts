import { defineStore } from 'pinia'
import { useNotices } from './notices'

interface Step {
  revert(): unknown
  /** The step makes no sense once another model is open. */
  endsWithModel?: boolean
  /** Says what was done, in a notice that offers to undo it. */
  announcement?: string
}

const TOPIC = 'undo'

export const useUndo = defineStore('undo', () => {
  const notices = useNotices()
  let steps: Step[] = []

  function undo(): void {
    notices.dismiss(TOPIC)
    steps.pop()?.revert()
  }

  function record(step: Step): void {
    steps.push(step)
    const text = step.announcement
    if (text) notices.show({ level: 'info', text, topic: TOPIC, action: { label: 'Undo', run: undo } })
    else notices.dismiss(TOPIC)
  }

  function forgetModel(): void {
    if (steps.at(-1)?.endsWithModel) notices.dismiss(TOPIC)
    steps = steps.filter((step) => !step.endsWithModel)
  }

  return { record, undo, forgetModel }
})
