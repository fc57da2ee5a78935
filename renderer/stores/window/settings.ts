import { defineStore } from 'pinia'
import { computed, ref, watch, type Ref } from 'vue'
import type { Settings } from '@core/settings/settings'
import { bridge } from '../../bridge'

/** Ties values in the window to the settings that main stores. */
export const useSettings = defineStore('settings', () => {
  const areLoaded = ref(false)
  let stored: Partial<Settings> = {}
  const restorers: (() => void)[] = []

  /** Gives `source` the stored value, now or when the settings arrive. From then on, each change to it is stored. */
  function persist<Name extends keyof Settings>(name: Name, source: Ref<Settings[Name]>): void {
    const toJson = (): string => JSON.stringify(source.value)
    // A default or a restored value is not written, so the file holds only what the user has changed.
    let storedJson = toJson()
    function restore(): void {
      const value = stored[name]
      if (value !== undefined) source.value = value
      storedJson = toJson()
    }
    restorers.push(restore)
    restore()
    watch(toJson, (json) => {
      if (json === storedJson) return
      storedJson = json
      void bridge.request('saveSetting', { name, value: JSON.parse(json) })
    })
  }

  /** Does the same for a reactive object, whose fields are restored in place. */
  function persistFields<Name extends keyof Settings>(name: Name, fields: Settings[Name] & object): void {
    persist(
      name,
      computed<Settings[Name]>({ get: () => ({ ...fields }), set: (value) => Object.assign(fields, value) }),
    )
  }

  bridge.on('settings', (settings) => {
    stored = settings
    for (const restore of restorers) restore()
    areLoaded.value = true
  })

  return { areLoaded, persist, persistFields }
})
