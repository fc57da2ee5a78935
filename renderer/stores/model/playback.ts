import { defineStore, storeToRefs } from 'pinia'
import { computed, ref, watch } from 'vue'
import { frameRateOf, playableClips } from '@core/animation/clips'
import { clamp } from '@core/math/scalar'
import { formatNumber } from '@core/text/numbers'
import { usePace } from '../viewport/pace'
import { useModel } from './model'

/** Plays the model's clips, by moving the time of its pose. */
export const usePlayback = defineStore('playback', () => {
  const model = useModel()
  const pace = usePace()
  const { isInMotion: isPlaying } = storeToRefs(model)
  const loops = ref(true)
  const speed = ref(1)
  let frame = 0

  const clips = computed(() => playableClips(model.scene?.clips ?? []))
  const duration = computed(() => model.pose.clip?.duration ?? 0)
  const chosen = computed(() => model.pose.clip ?? clips.value.at(0))
  /** In frames a second. */
  const rate = computed(() => (chosen.value ? frameRateOf(chosen.value) : 1))
  /** In words, for a result that depends on it. */
  const description = computed(() => {
    const { clip, time, weights } = model.pose
    return `${clip ? `“${clip.name}” at ${formatNumber(time, 3)} s` : 'the saved pose'}${weights.size > 0 ? ', with your morphs' : ''}`
  })

  /** Null is the pose that the file was saved in. */
  function chooseClip(index: number | null): void {
    model.pose = { ...model.pose, clip: index === null ? null : clips.value[index], time: 0 }
    if (index === null) isPlaying.value = false
  }

  function seek(time: number): void {
    const clip = model.pose.clip ?? clips.value.at(0)
    if (clip) model.pose = { ...model.pose, clip, time: clamp(time, 0, clip.duration) }
  }

  function step(frames: number): void {
    isPlaying.value = false
    seek((Math.round(model.pose.time * rate.value) + frames) / rate.value)
  }

  function play(on: boolean): void {
    if (on) seek(model.pose.time < duration.value ? model.pose.time : 0)
    isPlaying.value = on && model.pose.clip !== null
  }

  watch(isPlaying, (playing) => {
    cancelAnimationFrame(frame)
    pace.rest()
    let before = performance.now()
    function advance(): void {
      const time = model.pose.time + ((performance.now() - before) / 1000) * speed.value
      before = performance.now()
      pace.step()
      seek(loops.value && duration.value > 0 ? time % duration.value : time)
      if (time < duration.value || (loops.value && duration.value > 0)) frame = requestAnimationFrame(advance)
      else isPlaying.value = false
    }
    if (playing) frame = requestAnimationFrame(advance)
  })
  watch(
    () => model.openings,
    // Motion is all that there is to see of a skeleton.
    () => play(Boolean(model.scene?.isSkeleton) && !matchMedia('(prefers-reduced-motion: reduce)').matches),
  )

  return { isPlaying, loops, speed, clips, duration, rate, description, chooseClip, seek, step, play }
})
