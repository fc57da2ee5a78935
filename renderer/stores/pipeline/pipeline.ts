import { computed, ref, shallowRef, watch } from 'vue'
import type { Camera } from '@core/camera/camera'
import { IDENTITY, multiply } from '@core/math/mat4'
import { pipelineOf, type Pipeline } from '@core/pipeline/pipeline'
import { lineageOf } from '@core/scene/parts'
import { defineDocumentStore } from '../document/document-store'
import { useToolOptions } from '../tools/tool-options'
import { useView } from '../viewport/view'

/** The matrices that are shown: those of the selected part, and those of the node in focus above it. */
export const usePipeline = defineDocumentStore('pipeline', ({ state, model }) => {
  const options = useToolOptions()
  const view = useView()
  /** A screenshot's camera, which replaces the viewport's while the overlays are copied into that screenshot. */
  const cameraOverride = shallowRef<Camera | null>(null)
  /** The ancestor of the selection whose matrices the user has asked for. */
  const chosenAncestor = ref<number | null>(null)

  /** The selected part. Until there is one, the model's first part is used. */
  const part = computed(() => model.selectedPart ?? model.parts.at(0) ?? null)
  /** That part's node, followed by its ancestors up to the root. */
  const lineage = computed(() => {
    const lowest = model.selectedPart?.node ?? model.selectedNode ?? part.value?.node
    return lowest === undefined ? [] : lineageOf(model.nodes, lowest)
  })
  /** The node in focus, which what-if steps are added to. */
  const node = computed(() => chosenAncestor.value ?? model.selectedNode ?? part.value?.node ?? null)

  function pipelineFor(index: number | null): Pipeline {
    const chain = index === null ? [] : lineageOf(model.nodes, index)
    const [parentFromObject = IDENTITY, ...ancestors] = chain.map((link) => model.nodes[link].parentFromNode)
    const worldFromParent = ancestors.reduceRight(multiply, IDENTITY)
    return pipelineOf(
      cameraOverride.value ?? view.camera,
      { parentFromObject, worldFromParent },
      options.conventions,
      options.typedViewport ?? undefined,
    )
  }
  const ofPart = computed(() => pipelineFor(part.value?.node ?? null))
  const ofNode = computed(() => (node.value === part.value?.node ? ofPart.value : pipelineFor(node.value)))

  watch(
    [() => state.selection?.node, () => state.selection?.part],
    () => {
      chosenAncestor.value = null
    },
    { flush: 'sync' },
  )

  return { cameraOverride, chosenAncestor, part, lineage, node, ofPart, ofNode }
})
