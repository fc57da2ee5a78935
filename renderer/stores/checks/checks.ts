import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { frameExtent, lookAt } from '@core/camera/navigate'
import type { CheckId } from '@core/checks/catalogue'
import { createFlickerFault, rankFaults, type Fault, type Validation } from '@core/checks/faults'
import { createHighlightParts } from '@core/checks/highlight-parts'
import type { MainEvents } from '@core/ipc/contract'
import { centre, diagonal, growBoxTo, isEmpty } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { addScaled, normalize, subtract } from '@core/math/vec3'
import { extentOfParts } from '@core/scene/parts'
import { bridge } from '../../bridge'
import { useVerdicts } from '../flicker/verdicts'
import { useAnalyst } from '../model/analyst'
import { asked } from '../model/asked'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'

/** A larger model is checked only when the user asks, since that takes many seconds and much memory. */
const MAX_UNASKED = 1_500_000
const SETTLE_MS = 250
/** A fault is framed with at least this share of its parts around it. */
const SURROUNDINGS = 0.4

/** What is wrong with the model. */
export const useChecks = defineStore('checks', () => {
  const analyst = useAnalyst()
  const layout = useLayout()
  const model = useModel()
  const notices = useNotices()
  const verdicts = useVerdicts()
  const view = useView()
  const isRequested = ref(false)
  const chosenId = ref<CheckId | null>(null)
  const validated = shallowRef<MainEvents['validation'] | null>(null)

  const areWanted = computed(() => model.scene !== null && (isRequested.value || model.scene.triangles <= MAX_UNASKED))
  const ofParts = asked(
    () => (areWanted.value && model.isAtEase ? [model.nodes, model.metresPerUnit] : null),
    () => analyst.worker.ask()?.faults(model.metresPerUnit),
    SETTLE_MS,
  )
  const needsValidator = computed(() => areWanted.value && /^gl/.test(model.scene?.format ?? ''))
  /** Undefined while the validator runs. */
  const validation = computed<Validation | null | undefined>(() => {
    if (!needsValidator.value) return null
    return validated.value?.loadId === model.file?.loadId ? validated.value?.result : undefined
  })

  const isBusy = computed(
    () => areWanted.value && (!ofParts.value || validation.value === undefined || verdicts.progress !== null),
  )
  /** Those found so far. */
  const faults = computed(() =>
    rankFaults({
      ofParts: ofParts.value ?? [],
      flicker: createFlickerFault(verdicts.summary, true),
      missingFiles: model.scene?.missingFiles ?? [],
      validation: validation.value ?? null,
    }),
  )
  const chosen = computed(() => faults.value.find(({ id }) => id === chosenId.value) ?? null)
  /** Not an empty list when there are none: each new one would be a new picture to draw. */
  const highlights = computed(() => {
    const fault = layout.isOpen('checks') && chosen.value
    return fault && fault.id !== 'z-fighting'
      ? createHighlightParts(fault, model.parts).filter(({ node }) => !model.hidden[node])
      : undefined
  })

  /** A small fault is looked at from a side where nothing is in the way. */
  async function frameOn(fault: Pick<Fault, 'id' | 'places'>): Promise<void> {
    const extent = extentOfParts(createHighlightParts(fault, model.parts))
    const { bounds, scene } = model
    const box = extent(IDENTITY)
    if (!bounds || isEmpty(box)) return
    const around = diagonal(extentOfParts(fault.places.map(({ part }) => model.parts[part]))(IDENTITY))
    const least = Math.max(SURROUNDINGS * around, Math.min(SURROUNDINGS * diagonal(bounds), 2 * around) / 2)
    const outward = normalize(
      addScaled(subtract(centre(box), centre(bounds)), view.camera.basis.forward, -0.1 * diagonal(bounds)),
    )
    const spot = { point: centre(box), normal: outward, size: least }
    const lookout =
      diagonal(box) < diagonal(bounds) / 2 && (await analyst.worker.ask()?.lookout(spot, diagonal(bounds)))
    const turned = lookout ? lookAt(view.goal, spot.point, lookout.direction, least) : view.goal
    if (scene === model.scene) view.glideTo(frameExtent(turned, (m) => growBoxTo(extent(m), least), view.aspect))
  }

  function choose(fault: Fault): void {
    chosenId.value = chosenId.value === fault.id ? null : fault.id
    if (chosenId.value) void frameOn(fault)
  }

  bridge.on('validation', (answer) => {
    if (answer.loadId !== model.file?.loadId) return
    validated.value = answer
    if (!answer.result) notices.fail('The glTF validator could not be run on this file, so that check is missing.')
  })
  // The validator reads the file again, so it waits its turn.
  watch(
    () => validation.value === undefined && ofParts.value !== null && model.file?.loadId,
    (loadId) => loadId && bridge.request('validate', loadId),
  )
  watch(
    () => model.openings,
    () => ([isRequested.value, chosenId.value] = [false, null]),
    { flush: 'sync' },
  )
  watch([() => layout.isOpen('checks'), () => model.openings], ([isOpen]) => (isRequested.value ||= isOpen))

  return { isRequested, areWanted, isBusy, faults, chosen, highlights, choose, frameOn }
})
