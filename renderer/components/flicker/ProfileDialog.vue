<script setup lang="ts">
// A dialog in which the user defines a target of their own: a name, a depth buffer and planes in metres.
import { computed, ref, shallowRef } from 'vue'
import { ENGINES, findEngineByName } from '@core/depth/engines'
import type { DepthSetup } from '@core/depth/setup'
import { profileId, type Profile } from '@core/flicker/targets'
import { useEngine } from '../../stores/flicker/engine'
import { useTargets } from '../../stores/flicker/targets'
import BufferFields from '../depth/BufferFields.vue'
import AppDialog from '../ui/AppDialog.vue'
import FieldRow from '../ui/FieldRow.vue'
import NumberInput from '../ui/NumberInput.vue'

const targets = useTargets()
/** The engine whose settings the fields start with. */
const baseEngine = useEngine().chosen ?? ENGINES.threejs
const name = ref('')
const depth = shallowRef<DepthSetup>(baseEngine.depth)
const planes = shallowRef({ near: baseEngine.nearMetres, far: baseEngine.farMetres })

const isBuiltInName = computed(() => {
  const id = findEngineByName(name.value)
  return (
    id !== undefined && [id, ENGINES[id].name].some((builtInName) => profileId(builtInName) === profileId(name.value))
  )
})
const replacesProfile = computed(() =>
  targets.profiles.some((profile) => profileId(profile.name) === profileId(name.value)),
)

function setPlanes(near: number, far: number): string | null {
  if (!(near > 0)) return 'Near must be greater than 0.'
  if (!(near < far)) return `Near (${near}) must be less than far (${far}).`
  planes.value = { near, far }
  return null
}

function save(close: () => void): void {
  const { near, far } = planes.value
  const farMetres: Profile['farMetres'] = Number.isFinite(far) ? far : null
  targets.saveProfile({ name: name.value.trim(), depth: depth.value, nearMetres: near, farMetres })
  close()
}
</script>

<template>
  <AppDialog v-slot="{ close }" title="Your own target" :width="360">
    <FieldRow label="Name">
      <input v-model="name" type="text" aria-label="Target name" maxlength="40" autofocus placeholder="Our game" />
    </FieldRow>
    <BufferFields :depth="depth" @change="depth = $event" />
    <FieldRow v-slot="{ field }" label="Near, far">
      <NumberInput
        v-bind="field"
        label="Target near"
        unit="m"
        :value="planes.near"
        :apply="(near) => setPlanes(near, planes.far)"
      />
      <NumberInput
        v-bind="field"
        label="Target far"
        unit="m"
        :value="planes.far"
        :words="{ inf: () => setPlanes(planes.near, Infinity) }"
        :apply="(far) => setPlanes(planes.near, far)"
      />
    </FieldRow>
    <div class="row">
      <p class="hint grow">{{ isBuiltInName ? 'A built-in target has that name.' : 'Type “inf” for no far plane.' }}</p>
      <button class="button primary" :disabled="!name.trim() || isBuiltInName" @click="save(close)">
        {{ replacesProfile ? 'Replace' : 'Save' }}
      </button>
    </div>
  </AppDialog>
</template>

<style scoped>
input {
  height: 26px;
  padding: 0 8px;
  border-radius: var(--radius);
  background: var(--sunken);
}
</style>
