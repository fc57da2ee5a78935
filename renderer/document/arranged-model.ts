// The model as the user sees it: the file's scene with the pose, the edits and what is hidden applied to it.
import { computed, proxyRefs } from 'vue'
import { posedNodes } from '@core/animation/pose'
import type { DocumentState } from '@core/document/state'
import { isEmpty, stableBoundsFor, type Box } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { applyEdits } from '@core/pipeline/what-if'
import { hiddenAtLevel, levelsOf, type Levels } from '@core/scene/levels'
import { extentOfParts, listParts, savedParts, type Part } from '@core/scene/parts'
import type { Scene, SceneNode } from '@core/scene/scene'
import { nodesHiddenInFile, withDescendants } from '@core/scene/tree'
import type { Arrangement } from '../gl/gpu-scene'

/** Every field is derived from the scene and the state, and is reactive. Boxes are in world space. */
export interface ArrangedModel {
  /** The scene's own array while nothing is posed or edited. */
  readonly nodes: readonly SceneNode[]
  /** All parts, hidden or not. A part has the same index in every pose. */
  readonly parts: readonly Part[]
  readonly visibleParts: readonly Part[]
  /** 1 for each node that is not drawn, whether the file, the user, the clip or the level of detail hides it. */
  readonly hiddenMask: Uint8Array
  readonly levels: Levels
  /** The box around the present pose. Null if there is nothing to draw. */
  readonly bounds: Box | null
  /** A box that holds still while a clip is chosen, for the ground and the colour scales. */
  readonly steadyBounds: Box | null
  /** The box that automatic planes enclose. While a clip plays it is loose and seldom moves, so figures can be read. */
  readonly planeBounds: Box | null
  /** The user's choice, or else the file's. Null if neither says. */
  readonly metresPerUnit: number | null
  readonly selectedNode: number | null
  /** 1 for the selected node and each node below it. */
  readonly selectedMask: Uint8Array | null
  readonly selectedParts: readonly Part[]
  /** The part that was clicked, or else the first part of the selection. */
  readonly selectedPart: Part | null
  /** All that a renderer needs to draw the model as it is now. */
  readonly arrangement: Arrangement
}

export function useArrangedModel(scene: Scene, state: Readonly<DocumentState>): ArrangedModel {
  const levels = levelsOf(scene.nodes)
  const hiddenByFile = nodesHiddenInFile(scene.nodes)

  const nodes = computed(() => applyEdits(posedNodes(scene.nodes, state.pose), state.edits))
  const parts = computed(() => {
    if (nodes.value === scene.nodes) return savedParts(scene)
    return listParts({ nodes: nodes.value, meshes: scene.meshes, skins: scene.skins }, state.isPlaying)
  })

  // The list keeps its identity while its contents stay the same, so most frames of a clip recompute no visibility.
  const toggledByClip = computed<number[]>((previous) => {
    const toggled = (state.pose.clip?.channels ?? [])
      .filter(({ path, node }) => path === 'visibility' && nodes.value[node].isHidden !== hiddenByFile.has(node))
      .map(({ node }) => node)
    return previous?.join() === toggled.join() ? previous : toggled
  })

  /** Shows and hides the nodes whose visibility the clip has changed from the file's. */
  function applyClipVisibility(hidden: Iterable<number>): ReadonlySet<number> {
    const result = new Set(hidden)
    for (const node of toggledByClip.value) {
      if (hiddenByFile.has(node)) result.delete(node)
      else result.add(node)
    }
    return result
  }

  const hiddenMask = computed(() => {
    const undrawn = hiddenAtLevel(levels, state.level, state.showsCollisionHulls)
    const hidden = withDescendants(scene.nodes, applyClipVisibility(state.hiddenNodes))
    return hidden.map((flag, node) => flag | undrawn[node])
  })

  // What the file hides has no part in the bounds until the user shows it. What the user hides keeps its part.
  const outsideBounds = computed(() =>
    applyClipVisibility([...hiddenByFile].filter((node) => state.hiddenNodes.has(node))),
  )
  const bounds = computed(() => {
    let box = scene.bounds
    if (nodes.value !== scene.nodes || outsideBounds.value.size !== hiddenByFile.size) {
      const isOutside = withDescendants(nodes.value, outsideBounds.value)
      box = extentOfParts(parts.value.filter(({ node }) => !isOutside[node]))(IDENTITY)
    }
    return box && !isEmpty(box) ? box : null
  })
  const steadyBounds = computed(() => (state.pose.clip ? scene.bounds : bounds.value))
  const planeBounds = computed<Box | null>((previous) =>
    state.isPlaying && bounds.value ? stableBoundsFor(bounds.value, previous ?? null) : bounds.value,
  )

  const selectedNode = computed(() => state.selection?.node ?? null)
  const selectedMask = computed(() =>
    selectedNode.value === null ? null : withDescendants(scene.nodes, new Set([selectedNode.value])),
  )
  const selectedParts = computed(() => {
    const mask = selectedMask.value
    return mask ? parts.value.filter(({ node }) => mask[node]) : []
  })
  const selectedPart = computed(() => {
    const clicked = state.selection?.part ?? null
    return clicked === null ? (selectedParts.value.at(0) ?? null) : parts.value[clicked]
  })

  return proxyRefs({
    nodes,
    parts,
    visibleParts: computed(() => {
      const mask = hiddenMask.value
      return parts.value.filter(({ node }) => !mask[node])
    }),
    hiddenMask,
    levels,
    bounds,
    steadyBounds,
    planeBounds,
    metresPerUnit: computed(() => state.chosenUnit ?? scene.metresPerUnit),
    selectedNode,
    selectedMask,
    selectedParts,
    selectedPart,
    arrangement: computed<Arrangement>(() => ({
      nodes: nodes.value,
      parts: parts.value,
      bounds: steadyBounds.value,
      posedBounds: bounds.value,
      variant: state.variant,
      pose: state.pose,
      hidden: hiddenMask.value,
    })),
  })
}
