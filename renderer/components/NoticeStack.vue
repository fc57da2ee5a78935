<script setup lang="ts">
// The current messages and errors, stacked at the top of the picture.
import { CircleAlert, Info, X } from '@lucide/vue'
import { useCompare } from '../stores/depth/compare'
import { useNotices } from '../stores/window/notices'

const compare = useCompare()
const notices = useNotices()
</script>

<template>
  <div class="notices" :class="{ lowered: compare.camera }">
    <div
      v-for="notice in notices.shown"
      :key="notice.topic"
      class="notice"
      :class="notice.level"
      :role="notice.level === 'error' ? 'alert' : 'status'"
    >
      <component :is="notice.level === 'error' ? CircleAlert : Info" class="mark" />
      <p class="grow">{{ notice.text }}</p>
      <button v-if="notice.action" class="button small" @click="notice.action.run">{{ notice.action.label }}</button>
      <button class="button quiet small icon" aria-label="Dismiss" @click="notices.dismiss(notice.topic)"><X /></button>
    </div>
  </div>
</template>

<style scoped>
.notices {
  position: absolute;
  top: 12px;
  left: 50%;
  z-index: 10;
  display: grid;
  justify-items: center;
  gap: 6px;
  width: min(440px, 90%);
  translate: -50%;
  pointer-events: none;
}

/* The notices move down to clear the labels of the A/B wipe. */
.lowered {
  top: 76px;
}

.notice {
  display: flex;
  gap: 8px;
  padding: 8px 8px 8px 12px;
  border: 1px solid var(--line);
  border-radius: 7px;
  background: var(--panel);
  box-shadow: var(--shadow);
  pointer-events: auto;
}

.notice p {
  max-height: 30vh;
  overflow-y: auto;
  padding-top: 2px;
  overflow-wrap: anywhere;
  user-select: text;
}

.mark {
  margin-top: 3px;
  color: var(--muted);
}

.error {
  border-color: color-mix(in srgb, var(--danger) 50%, var(--line));
}

.error .mark {
  color: var(--danger);
}
</style>
