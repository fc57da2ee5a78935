import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import { TEXTURE_SLOTS, type TextureSlot } from '@core/scene/material'
import { materialOf } from '@core/scene/scene'
import { hasUvs, uvMappingOf, uvOnTriangle, type Uv } from '@core/uv/layout'
import { useProbe } from '../depth/probe'
import { useAnalyst } from '../model/analyst'
import { useModel } from '../model/model'
import { useLayout } from '../window/layout'

/** What the UV view shows: one material's layout, on one of its maps. */
export const useUv = defineStore('uv', () => {
  const analyst = useAnalyst()
  const layout = useLayout()
  const model = useModel()
  const probe = useProbe()
  const wantedMaterial = ref<number | null>(null)
  const channel = ref<number | null>(null)
  const showsLayout = ref(true)

  const partsByMaterial = computed(() =>
    Map.groupBy(model.visibleParts, ({ source }) => materialOf(source, model.variant)),
  )
  const materials = computed(() => [...partsByMaterial.value.keys()])
  const index = computed(() => {
    const isMapped = (each: number): boolean =>
      Boolean(partsByMaterial.value.get(each)?.some(({ source }) => source.uvs.length > 0))
    return (
      materials.value.find((each) => each === wantedMaterial.value) ??
      materials.value.find(isMapped) ??
      materials.value.at(0)
    )
  })
  const material = computed(() => model.scene?.materials[index.value ?? -1])
  const slots = computed(() => TEXTURE_SLOTS.filter((each) => material.value?.textures[each]))
  const slot = computed(() =>
    layout.uvMap === null ? null : (slots.value.find((each) => each === layout.uvMap) ?? slots.value.at(0) ?? null),
  )
  const sources = computed(() => [
    ...new Set(partsByMaterial.value.get(index.value ?? -1)?.map(({ source }) => source)),
  ])
  const setCount = computed(() => sources.value.reduce((most, { uvs }) => Math.max(most, uvs.length), 0))
  const sheet = computed(
    () =>
      model.scene &&
      material.value &&
      uvMappingOf(
        model.scene,
        material.value,
        slot.value ? material.value.textures[slot.value] : undefined,
        layout.uvSet,
      ),
  )
  const primitives = computed(() => sources.value.filter((each) => sheet.value && hasUvs(each, sheet.value)))

  /** Where the pinned point lies on the image. */
  const pin = computed(() => {
    const source = model.selectedPart?.source
    const { triangle = null, weights } = probe.clicked ?? {}
    if (!source || triangle === null || !weights || !sheet.value || !primitives.value.includes(source)) return null
    return uvOnTriangle(source, sheet.value, triangle, weights)
  })

  async function pick(place: Uv): Promise<void> {
    const { scene } = model
    const own = new Set(primitives.value)
    const parts = model.parts.flatMap(({ node, source }, part) => (own.has(source) && !model.hidden[node] ? part : []))
    const found = sheet.value && (await analyst.worker.ask()?.pickUv(parts, sheet.value, place))
    if (scene !== model.scene) return
    if (found) probe.pinOn(found.part, found.triangle, found.weights)
    else probe.unpin()
  }

  function show(chosen: number, map?: TextureSlot): void {
    wantedMaterial.value = chosen
    layout.uvMap = map
    layout.uvSet = null
    layout.showsUvs = true
  }

  watch(
    () => (model.selectedPart ? materialOf(model.selectedPart.source, model.variant) : null),
    (selected) => (wantedMaterial.value = selected ?? wantedMaterial.value),
    { immediate: true },
  )
  watch(setCount, (count) => layout.uvSet !== null && layout.uvSet >= count && (layout.uvSet = null))
  watch(
    () => model.openings,
    () => {
      wantedMaterial.value = layout.uvSet = null
      // An empty layout would hide the model that has just come.
      if (model.parts.every(({ source }) => source.uvs.length === 0)) layout.showsUvs = false
    },
  )

  return {
    materials,
    index,
    slots,
    slot,
    channel,
    showsLayout,
    setCount,
    sheet,
    primitives,
    pin,
    pick,
    show,
  }
})
