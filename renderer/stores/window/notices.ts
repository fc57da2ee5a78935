import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import type { Notice } from '@core/ipc/contract'
import { bridge } from '../../bridge'

export interface ShownNotice extends Notice {
  /** A later notice on the same topic replaces this one. */
  topic: string
  action?: { label: string; run(): void }
}

const INFO_LIFE_MS = 8000
const MAX_SHOWN = 4

/** Messages to the user. An error stays until it is dismissed. */
export const useNotices = defineStore('notices', () => {
  const shown = shallowRef<ShownNotice[]>([])

  function dismiss(topic: string): void {
    shown.value = shown.value.filter((notice) => notice.topic !== topic)
  }

  function show(notice: ShownNotice): void {
    dismiss(notice.topic)
    shown.value = [...shown.value, notice].slice(-MAX_SHOWN)
    if (notice.level === 'info') setTimeout(() => shown.value.includes(notice) && dismiss(notice.topic), INFO_LIFE_MS)
  }

  const inform = (text: string, topic = text): void => show({ level: 'info', text, topic })
  const fail = (text: string, topic = text): void => show({ level: 'error', text, topic })

  bridge.on('notice', (notice) => show({ ...notice, topic: notice.text }))
  return { shown, show, inform, fail, dismiss }
})
