import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import { allTargets, DEFAULT_TARGET_IDS, profileId, type Profile } from '@core/flicker/targets'
import { useSettings } from '../window/settings'
import { useUndo } from '../window/undo'

/** The engines that the artist ships to, and the profiles that they have added themselves. */
export const useTargets = defineStore('targets', () => {
  const settings = useSettings()
  const undo = useUndo()
  const tickedIds = shallowRef(DEFAULT_TARGET_IDS)
  const profiles = shallowRef<Profile[]>([])
  settings.persist('targets', tickedIds)
  settings.persist('profiles', profiles)

  const all = computed(() => allTargets(profiles.value))
  const ticked = computed(() => all.value.filter(({ id }) => tickedIds.value.includes(id)))

  function tick(id: string, on: boolean): void {
    const otherIds = tickedIds.value.filter((tickedId) => tickedId !== id)
    tickedIds.value = on ? [...otherIds, id] : otherIds
  }

  const profilesExcept = (id: string): Profile[] => profiles.value.filter(({ name }) => profileId(name) !== id)

  /** Adds a profile, or replaces the one of the same name, and ticks it. */
  function saveProfile(profile: Profile): void {
    profiles.value = [...profilesExcept(profileId(profile.name)), profile]
    tick(profileId(profile.name), true)
  }

  function deleteProfile(id: string): void {
    const profile = profiles.value.find(({ name }) => profileId(name) === id)
    if (!profile) return
    profiles.value = profilesExcept(id)
    tick(id, false)
    undo.record({ announcement: `Deleted “${profile.name}”.`, revert: () => saveProfile(profile) })
  }

  return { all, ticked, profiles, tick, saveProfile, deleteProfile }
})
