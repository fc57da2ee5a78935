<script setup lang="ts">
import { computed } from 'vue'
import { usePipeline } from '../../stores/pipeline/pipeline'
import { paced } from '../../stores/viewport/pace'
import StageMatrix from '../pipeline/StageMatrix.vue'
import OverlayCard from './OverlayCard.vue'

const SHOWN = ['world', 'view', 'projection', 'mvp'] as const
const pipeline = usePipeline()
const shown = paced(() => pipeline.ofPart)
const name = computed(() => pipeline.part?.name ?? '')
</script>

<template>
  <OverlayCard title="Matrices" :subtitle="name" toggle="toggleMatrices">
    <StageMatrix v-for="id in SHOWN" :id="id" :key="id" :of="shown" />
  </OverlayCard>
</template>
