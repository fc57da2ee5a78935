import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import { unpackEnvironment, type Environment } from '@core/light/environment'
import { DEFAULT_LIGHTING, type Lighting } from '@core/light/lighting'
import { bridge } from '../../bridge'
import type { LightSetup } from '../../gl/lights'
import { useSettings } from '../window/settings'

/** How the model is lit. */
export const useLight = defineStore('light', () => {
  const lighting = reactive<Lighting>({ ...DEFAULT_LIGHTING })
  /** The name of the file that the user's own environment came from. */
  const ownFile = ref<string | null>(null)
  const loaded = shallowRef<{ id: Lighting['environment']; environment: Environment } | null>(null)

  /** Null until the first environment has arrived. */
  const stage = computed<LightSetup | null>(
    () => loaded.value && { environment: loaded.value.environment, lighting: { ...lighting } },
  )

  const settings = useSettings()
  settings.keep('lighting', computed({ get: () => ({ ...lighting }), set: (kept) => Object.assign(lighting, kept) }))
  settings.keep('environmentFile', ownFile)

  bridge.on('environment', ({ id, file, bytes }) => {
    loaded.value = { id, environment: unpackEnvironment(bytes) }
    lighting.environment = id
    ownFile.value = file ?? ownFile.value
  })
  watch(
    () => settings.areLoaded && lighting.environment,
    (id) => id && id !== loaded.value?.id && bridge.request('useEnvironment', id),
  )

  return { lighting, ownFile, stage }
})
