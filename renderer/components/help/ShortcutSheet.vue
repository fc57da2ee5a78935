<script setup lang="ts">
// A dialog that lists the mouse gestures and every keyboard shortcut.
import { computed } from 'vue'
import { NAVIGATION_SCHEMES } from '@core/camera/navigation-schemes'
import { MENUS } from '@core/commands/menus'
import { COMMANDS } from '@core/commands/table'
import { useNavigation } from '../../stores/viewport/navigation'
import { shortcutLabel } from '../shortcuts'
import AppDialog from '../ui/AppDialog.vue'

const navigation = useNavigation()

const groups = computed(() => {
  const { name, drags } = NAVIGATION_SCHEMES[navigation.scheme]
  const mouse = [
    ['Orbit', `${drags.orbit[0]}-drag`],
    ['Pan', `${drags.pan[0]}-drag`],
    ['Zoom', 'Scroll'],
    ['Select and pin', 'Click'],
    ['Set the pivot', 'Double-click'],
  ]
  const keys = [
    ['Orbit', 'Arrows'],
    ['Pan', 'Shift+Arrows'],
    ['Zoom', '+ −'],
    ['Pick the middle', 'Enter'],
    ['Apply a preset', '1 to 9'],
    ['Move while flying', 'W A S D Q E'],
  ]
  const menus = Object.entries(MENUS).map(([title, lists]) => ({
    title,
    rows: lists
      .flat()
      .filter(shortcutLabel)
      .map((id) => [COMMANDS[id].label.replace('…', ''), shortcutLabel(id)]),
  }))
  return [{ title: `Mouse, as in ${name}`, rows: mouse }, { title: 'In the viewport', rows: keys }, ...menus]
})
</script>

<template>
  <AppDialog title="Shortcuts" :width="1000">
    <div class="sheet">
      <section v-for="{ title, rows } in groups" :key="title">
        <h3>{{ title }}</h3>
        <p v-for="[label, keys] in rows" :key="label" class="row">
          <span class="grow clipped">{{ label }}</span>
          <kbd>{{ keys }}</kbd>
        </p>
      </section>
    </div>
  </AppDialog>
</template>

<style scoped>
.sheet {
  columns: 210px;
  column-gap: 28px;
}

section {
  padding-bottom: 12px;
  break-inside: avoid;
}

h3 {
  color: var(--accent);
  font-weight: 600;
}

p {
  height: 21px;
}
</style>
