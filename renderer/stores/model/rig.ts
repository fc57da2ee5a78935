import { computed } from 'vue'
import { bonesOf } from '@core/animation/rig'
import { pixelOf, type Pixel } from '@core/camera/camera'
import { column } from '@core/math/mat4'
import { clamp } from '@core/math/scalar'
import { worldMatrices } from '@core/scene/parts'
import { defineDocumentStore } from '../document/document-store'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'

/** A click within this many CSS pixels of a bone picks it. */
const PICK_RADIUS = 8

/** A line on screen from a bone's joint to that of one of its children. The joint itself is one with no length. */
export interface BoneSegment {
  bone: number
  from: Pixel
  to: Pixel
}

function distanceToSegment({ from, to }: BoneSegment, [x, y]: Pixel): number {
  const dx = to[0] - from[0]
  const dy = to[1] - from[1]
  const t = clamp(((x - from[0]) * dx + (y - from[1]) * dy) / (dx ** 2 + dy ** 2 || 1), 0, 1)
  return Math.hypot(from[0] + t * dx - x, from[1] + t * dy - y)
}

/** The model's bones on screen, and the one that is selected. Bones are node indices. */
export const useRig = defineDocumentStore('rig', ({ scene, model }) => {
  const layout = useLayout()
  const view = useView()
  const bones = computed(() => bonesOf(scene))
  const selectedBone = computed(() => {
    const node = model.selectedNode
    return node !== null && bones.value.has(node) ? node : null
  })
  const isShown = computed(() => layout.shows.skeleton || selectedBone.value !== null)

  const segments = computed(() => {
    const worldFromNode = worldMatrices(model.nodes)
    const jointPixels = new Map<number, Pixel | null>()
    for (const bone of bones.value) jointPixels.set(bone, pixelOf(view.camera, column(worldFromNode[bone], 3)))
    const result: BoneSegment[] = []
    for (const [bone, joint] of jointPixels) {
      if (!joint) continue
      result.push({ bone, from: joint, to: joint })
      const { parent } = model.nodes[bone]
      const parentJoint = parent !== null && jointPixels.get(parent)
      if (parentJoint) result.push({ bone: parent, from: parentJoint, to: joint })
    }
    return result
  })

  /** The bone that a click at a pixel picks, if the bones are shown. */
  function findBoneAt(pixel: Pixel): number | null {
    const radius = PICK_RADIUS * view.pixelRatio
    let best: { bone: number; score: number } | null = null
    for (const segment of isShown.value ? segments.value : []) {
      const distance = distanceToSegment(segment, pixel)
      // A joint counts as nearer than it is, so that it wins over the segments that meet at it.
      const score = segment.from === segment.to ? distance - radius / 2 : distance
      if (distance <= radius && (!best || score < best.score)) best = { bone: segment.bone, score }
    }
    return best?.bone ?? null
  }

  return { bones, selectedBone, isShown, segments, findBoneAt }
})
