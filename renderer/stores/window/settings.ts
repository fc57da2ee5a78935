import { defineStore } from 'pinia'
import { ref, watch, type Ref } from 'vue'
import type { Settings } from '@core/settings/settings'
import { bridge } from '../../bridge'

/** Ties values to the settings that main keeps. Only what the user changes is written. */
export const useSettings = defineStore('settings', () => {
  const areLoaded = ref(false)
  let stored: Partial<Settings> = {}
  const restorers: (() => void)[] = []

  function keep<Name extends keyof Settings>(name: Name, source: Ref<Settings[Name]>): void {
    const text = (): string => JSON.stringify(source.value)
    let known = text()
    function restore(): void {
      const value = stored[name]
      if (value !== undefined) source.value = value
      known = text()
    }
    restorers.push(restore)
    restore()
    watch(text, (now) => now !== known && bridge.request('keepSetting', { name, value: JSON.parse((known = now)) }))
  }

  bridge.on('settings', (settings) => {
    stored = settings
    for (const restore of restorers) restore()
    areLoaded.value = true
  })

  return { areLoaded, keep }
})
