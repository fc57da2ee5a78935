import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import type { Notice } from '@core/ipc/contract'
import { whenAborted } from '../../abort'
import { bridge } from '../../bridge'

export interface NoticeOptions {
  /** A later notice on the same topic replaces this one. By default the topic is the text. */
  topic?: string
  /** A button beside the text. */
  action?: { label: string; run(): unknown }
  /**
   * The notice goes away when this aborts. Pass a document's signal for a notice that is true of that document alone.
   */
  signal?: AbortSignal
}

export interface ShownNotice extends Notice, Pick<NoticeOptions, 'action'> {
  topic: string
}

const INFO_LIFETIME_MS = 8000
const MAX_SHOWN = 4

/** Messages to the user. */
export const useNotices = defineStore('notices', () => {
  const shown = shallowRef<ShownNotice[]>([])

  function dismiss(topic: string): void {
    shown.value = shown.value.filter((notice) => notice.topic !== topic)
  }

  function remove(notice: ShownNotice): void {
    if (shown.value.includes(notice)) dismiss(notice.topic)
  }

  function show(level: Notice['level'], text: string, { topic = text, action, signal }: NoticeOptions): ShownNotice {
    const notice = { level, text, topic, action }
    dismiss(topic)
    shown.value = [...shown.value, notice].slice(-MAX_SHOWN)
    if (signal) whenAborted(signal, () => remove(notice))
    return notice
  }

  /** Shows a message for a few seconds. */
  function inform(text: string, options: NoticeOptions = {}): void {
    const notice = show('info', text, options)
    setTimeout(() => remove(notice), INFO_LIFETIME_MS)
  }

  /** Shows an error, which stays until it is dismissed. */
  function fail(text: string, options: NoticeOptions = {}): void {
    show('error', text, options)
  }

  /** Says what a job is doing, with a button that cancels it, until the job's controller aborts. */
  function showProgress(text: string, topic: string, job: AbortController): void {
    show('info', text, { topic, signal: job.signal, action: { label: 'Cancel', run: () => job.abort() } })
  }

  bridge.on('notice', ({ level, text }) => (level === 'info' ? inform(text) : fail(text)))

  return { shown, inform, fail, showProgress, dismiss }
})
