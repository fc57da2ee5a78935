import { computed, watch } from 'vue'
import { TEXTURE_SLOTS, type TextureSlot } from '@core/scene/material'
import { materialOf } from '@core/scene/scene'
import { hasUvs, uvMappingOf, uvOnTriangle, type Uv } from '@core/uv/layout'
import { useProbe } from '../depth/probe'
import { defineDocumentStore } from '../document/document-store'
import { useLayout } from '../window/layout'

/** What the UV view shows: the layout of one material's parts, over one of that material's maps. */
export const useUv = defineDocumentStore('uv', (doc) => {
  const { scene, state, model, worker } = doc
  const layout = useLayout()
  const probe = useProbe(doc)

  const partsByMaterial = computed(() =>
    Map.groupBy(model.visibleParts, ({ source }) => materialOf(source, state.variant)),
  )
  /** The indices of the materials that are in use. */
  const materials = computed(() => [...partsByMaterial.value.keys()])
  /** The material that the user asked for, or else the first one whose parts have UVs. */
  const materialIndex = computed(() => {
    const isMapped = (index: number): boolean =>
      Boolean(partsByMaterial.value.get(index)?.some(({ source }) => source.uvs.length > 0))
    const requested = materials.value.find((index) => index === state.uvMaterial)
    return requested ?? materials.value.find(isMapped) ?? materials.value.at(0)
  })
  const material = computed(() => (materialIndex.value === undefined ? null : scene.materials[materialIndex.value]))
  /** The maps that the material has. */
  const slots = computed(() => TEXTURE_SLOTS.filter((name) => material.value?.textures[name]))
  /** The map under the layout, or null for none. */
  const slot = computed(() => {
    if (layout.uvMap === null) return null
    return slots.value.find((name) => name === layout.uvMap) ?? slots.value.at(0) ?? null
  })
  const materialPrimitives = computed(() => {
    const parts = partsByMaterial.value.get(materialIndex.value ?? -1) ?? []
    return [...new Set(parts.map(({ source }) => source))]
  })
  const uvSetCount = computed(() => materialPrimitives.value.reduce((max, { uvs }) => Math.max(max, uvs.length), 0))
  const mapping = computed(() => {
    if (!material.value) return null
    const textureUse = slot.value ? material.value.textures[slot.value] : undefined
    return uvMappingOf(scene, material.value, textureUse, layout.uvSet)
  })
  /** The primitives that have the UV set on show. */
  const primitives = computed(() =>
    materialPrimitives.value.filter((primitive) => mapping.value && hasUvs(primitive, mapping.value)),
  )

  /** Where the pinned point lies on the image. */
  const pin = computed(() => {
    const source = model.selectedPart?.source
    const point = probe.clickedPoint
    if (!source || !point || point.triangle === null || !mapping.value || !primitives.value.includes(source)) {
      return null
    }
    return uvOnTriangle(source, mapping.value, point.triangle, point.weights)
  })

  /** Pins the point of the model that lies at `uv`, or lets go of the pin if none does. */
  function pick(uv: Uv): void {
    const shown = new Set(primitives.value)
    const partIndices = model.parts.flatMap(({ node, source }, index) =>
      shown.has(source) && !model.hiddenMask[node] ? index : [],
    )
    doc.runInBackground('The point could not be found.', async () => {
      const point = mapping.value && (await worker.call('pickUv', partIndices, mapping.value, uv))
      if (point) probe.pinOn(point)
      else probe.unpin()
    })
  }

  /** Opens the UV view on a material, and on one of its maps. */
  function show(index: number, map?: TextureSlot): void {
    state.uvMaterial = index
    layout.uvMap = map
    layout.uvSet = null
    layout.showsUvs = true
  }

  if (doc.hasModel && !doc.isReload) {
    layout.uvSet = null
    // An empty UV view would hide the model that has just been opened.
    if (model.parts.every(({ source }) => source.uvs.length === 0)) layout.showsUvs = false
  }
  // The view follows the selection to its material.
  watch(
    () => model.selectedPart && materialOf(model.selectedPart.source, state.variant),
    (selectedMaterial) => {
      state.uvMaterial = selectedMaterial ?? state.uvMaterial
    },
  )
  watch(
    () => layout.uvSet !== null && layout.uvSet >= uvSetCount.value,
    (isMissing) => {
      if (isMissing) layout.uvSet = null
    },
    { immediate: true },
  )

  return { materials, materialIndex, slots, slot, uvSetCount, mapping, primitives, pin, pick, show }
})
