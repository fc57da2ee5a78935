import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import { allTargets, DEFAULT_TARGET_IDS, profileId, resolveCircumstances, type Profile } from '@core/flicker/targets'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'
import { useSettings } from '../window/settings'
import { useUndo } from '../window/undo'

/** The engines that the artist ships to, and how their players see the open model. */
export const useTargets = defineStore('targets', () => {
  const model = useModel()
  const undo = useUndo()
  const view = useView()
  const tickedIds = shallowRef(DEFAULT_TARGET_IDS)
  const profiles = shallowRef<Profile[]>([])
  const { keep } = useSettings()
  keep('targets', tickedIds)
  keep('profiles', profiles)

  const all = computed(() => allTargets(profiles.value))
  const ticked = computed(() => all.value.filter(({ id }) => tickedIds.value.includes(id)))
  const upAxis = computed(() => view.goal.upAxis)
  const circumstances = computed(() =>
    resolveCircumstances(model.seenFrom, model.scene?.bounds ?? null, model.metresPerUnit, upAxis.value),
  )

  function tick(id: string, on: boolean): void {
    tickedIds.value = [...tickedIds.value.filter((each) => each !== id), ...(on ? [id] : [])]
  }

  const others = (id: string): Profile[] => profiles.value.filter(({ name }) => profileId(name) !== id)

  function saveProfile(profile: Profile): void {
    profiles.value = [...others(profileId(profile.name)), profile]
    tick(profileId(profile.name), true)
  }

  function deleteProfile(id: string): void {
    const profile = profiles.value.find(({ name }) => profileId(name) === id)
    if (!profile) return
    profiles.value = others(id)
    tick(id, false)
    undo.record({ announcement: `Deleted “${profile.name}”.`, revert: () => saveProfile(profile) })
  }

  return { all, ticked, profiles, circumstances, tick, saveProfile, deleteProfile }
})
