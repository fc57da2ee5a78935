<script setup lang="ts">
// One preset: a thumbnail that applies it, its name, and a menu to rename, update or delete it.
import { Ellipsis, Globe, Sun } from '@lucide/vue'
import { DropdownMenuSeparator } from 'reka-ui'
import { nextTick, ref, useTemplateRef } from 'vue'
import { MAX_PRESET_NAME_LENGTH, type Preset } from '@core/settings/presets'
import { useDocument } from '../../stores/document/document-store'
import { usePresets } from '../../stores/panel/presets'
import MenuButton from '../ui/MenuButton.vue'
import MenuItem from '../ui/MenuItem.vue'

/** `number` is the preset's position in the list, from 1. The first nine have that digit as their shortcut. */
const props = defineProps<{ preset: Preset; number: number }>()
const doc = useDocument()
const presets = usePresets()
const input = useTemplateRef('input')
const picture = useTemplateRef('picture')
/** The name that is being typed, or null while the preset is not being renamed. */
const draft = ref<string | null>(null)
/** Renaming waits until the menu has closed, because a closing menu would take the focus from the name field. */
const renamesAfterMenu = ref(false)

async function startRenaming(): Promise<void> {
  draft.value = props.preset.name
  await nextTick()
  input.value?.focus()
  input.value?.select()
}

function finishRenaming(): void {
  const name = draft.value?.trim()
  draft.value = null
  if (name && name !== props.preset.name) void presets.rename(props.preset, name)
}

function cancelRenaming(): void {
  draft.value = null
  picture.value?.focus()
}

function onMenuClosed(event: Event): void {
  if (!renamesAfterMenu.value) return
  renamesAfterMenu.value = false
  event.preventDefault()
  void startRenaming()
}
</script>

<template>
  <li>
    <button
      ref="picture"
      class="picture"
      :aria-label="`Apply ${preset.name}`"
      @click="presets.apply(preset)"
      @keydown.f2="startRenaming"
      @keydown.delete="presets.remove(preset)"
    >
      <img v-if="preset.thumbnail" :src="preset.thumbnail" alt="" draggable="false" />
      <kbd v-if="number <= 9">{{ number }}</kbd>
    </button>
    <div class="row caption">
      <input
        v-if="draft !== null"
        ref="input"
        v-model="draft"
        type="text"
        class="grow"
        aria-label="Preset name"
        :maxlength="MAX_PRESET_NAME_LENGTH"
        @blur="finishRenaming"
        @keydown.enter.prevent="picture?.focus()"
        @keydown.esc.prevent="cancelRenaming"
      />
      <span v-else class="grow clipped" :title="preset.name" @dblclick="startRenaming">{{ preset.name }}</span>
      <Sun v-if="preset.look" class="muted" aria-label="With shading and light" />
      <Globe v-if="preset.scope === 'global'" class="muted" aria-label="For all models" />
      <MenuButton :label="`More for ${preset.name}`" :icon="Ellipsis" icon-only @closed="onMenuClosed">
        <MenuItem label="Rename" detail="F2" @select="renamesAfterMenu = true" />
        <MenuItem label="Update to This View" @select="presets.overwrite(preset)" />
        <MenuItem
          label="For All Models"
          :ticked="preset.scope === 'global'"
          :disabled="!doc.file"
          @select="presets.setScope(preset, preset.scope === 'global' ? 'model' : 'global')"
        />
        <MenuItem
          label="With Shading and Light"
          :ticked="Boolean(preset.look)"
          @select="presets.setRenderSettings(preset, !preset.look)"
        />
        <DropdownMenuSeparator />
        <MenuItem label="Delete" detail="Del" @select="presets.remove(preset)" />
      </MenuButton>
    </div>
  </li>
</template>

<style scoped>
.picture {
  position: relative;
  display: block;
  width: 100%;
  overflow: hidden;
  border-radius: var(--radius);
  background: var(--sunken);
  aspect-ratio: 8 / 5;
}

.picture:hover {
  outline: 1px solid var(--accent);
}

img {
  display: block;
  width: 100%;
}

kbd {
  position: absolute;
  top: 4px;
  left: 4px;
  width: 17px;
  border-radius: 4px;
  background: var(--glass);
  font: inherit;
}

.caption {
  gap: 2px;
  height: 26px;
}

input {
  width: 0;
  padding: 1px 4px;
  border-radius: 3px;
  background: var(--sunken);
}
</style>
