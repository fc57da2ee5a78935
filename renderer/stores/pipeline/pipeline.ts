import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Camera } from '@core/camera/camera'
import { IDENTITY, multiply } from '@core/math/mat4'
import { OPENGL_CONVENTIONS, type Conventions } from '@core/pipeline/conventions'
import { pipelineOf, type Pipeline, type Viewport } from '@core/pipeline/pipeline'
import { lineageOf } from '@core/scene/parts'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'
import { useSettings } from '../window/settings'

/** The matrices that are shown, and the conventions that they are written in. */
export const usePipeline = defineStore('pipeline', () => {
  const model = useModel()
  const view = useView()
  const conventions = shallowRef<Conventions>(OPENGL_CONVENTIONS)
  useSettings().keep('conventions', conventions)
  /** For what-if numbers. Null is the picture itself. */
  const viewport = shallowRef<Viewport | null>(null)
  /** That of a screenshot, while its overlays are copied. */
  const lentCamera = shallowRef<Camera | null>(null)
  const chosenAncestor = ref<number | null>(null)

  /** Until a part is clicked, the first one stands in. */
  const part = computed(() => model.selectedPart ?? model.parts.at(0) ?? null)
  /** The part's node, and the nodes above it up to the root. */
  const lineage = computed(() => {
    const lowest = model.selectedPart?.node ?? model.selectedNode ?? part.value?.node
    return lowest === undefined ? [] : lineageOf(model.nodes, lowest)
  })
  /** The node in focus. */
  const node = computed(() => chosenAncestor.value ?? model.selectedNode ?? part.value?.node ?? null)

  function pipelineFor(index: number | null): Pipeline {
    const [parentFromObject = IDENTITY, ...above] =
      index === null ? [] : lineageOf(model.nodes, index).map((i) => model.nodes[i].parentFromNode)
    const worldFromParent = above.reduceRight(multiply, IDENTITY)
    return pipelineOf(
      lentCamera.value ?? view.camera,
      { parentFromObject, worldFromParent },
      conventions.value,
      viewport.value ?? undefined,
    )
  }
  const ofPart = computed(() => pipelineFor(part.value?.node ?? null))
  const ofNode = computed(() => (node.value === part.value?.node ? ofPart.value : pipelineFor(node.value)))

  watch([() => model.scene, () => model.selection, () => model.selectedNode], () => (chosenAncestor.value = null), {
    flush: 'sync',
  })

  return { conventions, viewport, lentCamera, chosenAncestor, part, lineage, node, ofPart, ofNode }
})
