import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import { unpackEnvironment, type Environment } from '@core/light/environment'
import { DEFAULT_LIGHTING, type Lighting } from '@core/light/lighting'
import { bridge } from '../../bridge'
import type { LightSetup } from '../../gl/lights'
import { useSettings } from '../window/settings'

/** How models are lit. Main reads the environments, and sends the one that is chosen. */
export const useLight = defineStore('light', () => {
  const settings = useSettings()
  const lighting = reactive<Lighting>({ ...DEFAULT_LIGHTING })
  /** The name of the panorama that the user's own environment was made from. */
  const ownFile = ref<string | null>(null)
  const loaded = shallowRef<{ id: Lighting['environment']; environment: Environment } | null>(null)
  settings.persistFields('lighting', lighting)
  settings.persist('environmentFile', ownFile)

  /** The light as the renderer takes it. Null until the first environment has arrived. */
  const setup = computed<LightSetup | null>(
    () => loaded.value && { environment: loaded.value.environment, lighting: { ...lighting } },
  )

  bridge.on('environment', ({ id, file, bytes }) => {
    loaded.value = { id, environment: unpackEnvironment(bytes) }
    lighting.environment = id
    ownFile.value = file ?? ownFile.value
  })
  // The first request waits for the settings, so that the default environment is not loaded for nothing.
  watch(
    () => (settings.areLoaded ? lighting.environment : null),
    (id) => {
      if (id && id !== loaded.value?.id) void bridge.request('useEnvironment', id)
    },
  )

  return { lighting, ownFile, setup }
})
