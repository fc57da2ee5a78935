import { defineStore } from 'pinia'
import { computed } from 'vue'
import { bonesOf } from '@core/animation/rig'
import { pixelOf, type Pixel } from '@core/camera/camera'
import { column } from '@core/math/mat4'
import { clamp } from '@core/math/scalar'
import { worldMatrices } from '@core/scene/parts'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useModel } from './model'

/** A click within this many CSS pixels of a bone picks it. */
const REACH = 8

/** From a bone's joint to that of one of its children. A bone without children has only its joint. */
export interface Limb {
  bone: number
  from: Pixel
  to: Pixel
}

function distanceTo({ from, to }: Limb, [x, y]: Pixel): number {
  const across = to[0] - from[0]
  const down = to[1] - from[1]
  const share = clamp(((x - from[0]) * across + (y - from[1]) * down) / (across ** 2 + down ** 2 || 1), 0, 1)
  return Math.hypot(from[0] + share * across - x, from[1] + share * down - y)
}

/** The model's bones. */
export const useRig = defineStore('rig', () => {
  const layout = useLayout()
  const model = useModel()
  const view = useView()
  const bones = computed(() => (model.scene ? bonesOf(model.scene) : new Set<number>()))
  const chosen = computed(() => (bones.value.has(model.selectedNode ?? -1) ? model.selectedNode : null))
  const isShown = computed(() => layout.shows.skeleton || chosen.value !== null)

  const limbs = computed(() => {
    const worldFromNode = worldMatrices(model.nodes)
    const places = new Map([...bones.value].map((bone) => [bone, pixelOf(view.camera, column(worldFromNode[bone], 3))]))
    return [...places].flatMap(([bone, to]): Limb[] => {
      const { parent } = model.nodes[bone]
      const from = places.get(parent ?? -1)
      if (!to) return []
      return [{ bone, from: to, to }, ...(from && parent !== null ? [{ bone: parent, from, to }] : [])]
    })
  })

  /** A joint comes before the limbs that meet at it. */
  function boneAt(pixel: Pixel): number | null {
    const reach = REACH * view.pixelRatio
    const near = (isShown.value ? limbs.value : [])
      .map((limb) => ({ ...limb, away: distanceTo(limb, pixel) }))
      .filter(({ away }) => away <= reach)
    const score = ({ from, to, away }: (typeof near)[number]): number => away - (from === to ? reach / 2 : 0)
    return near.sort((a, b) => score(a) - score(b)).at(0)?.bone ?? null
  }

  return { bones, chosen, isShown, limbs, boneAt }
})
