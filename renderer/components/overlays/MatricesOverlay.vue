<script setup lang="ts">
// The card over the viewport with the model, view, projection and combined matrices of the current part.
import { computed } from 'vue'
import { usePipeline } from '../../stores/pipeline/pipeline'
import { throttledReadout } from '../../stores/viewport/readout-throttle'
import StageMatrix from '../pipeline/StageMatrix.vue'
import OverlayCard from './OverlayCard.vue'

const MATRIX_IDS = ['world', 'view', 'projection', 'mvp'] as const
const pipeline = usePipeline()
const partPipeline = throttledReadout(() => pipeline.ofPart)
const partName = computed(() => pipeline.part?.name ?? '')
</script>

<template>
  <OverlayCard title="Matrices" :subtitle="partName" toggle="toggleMatrices">
    <StageMatrix v-for="id in MATRIX_IDS" :id="id" :key="id" :pipeline="partPipeline" />
  </OverlayCard>
</template>
