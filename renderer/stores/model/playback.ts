import { useRafFn } from '@vueuse/core'
import { computed, onWatcherCleanup, watch } from 'vue'
import { frameRateOf, playableClips } from '@core/animation/clips'
import { clamp } from '@core/math/scalar'
import { formatNumber } from '@core/text/numbers'
import { defineDocumentStore } from '../document/document-store'
import { useToolOptions } from '../tools/tool-options'
import { useReadoutThrottle } from '../viewport/readout-throttle'

/** Plays the model's clips, by moving the time of its pose. Times are in seconds. */
export const usePlayback = defineDocumentStore('playback', ({ scene, state, isReload }) => {
  const options = useToolOptions()
  const throttle = useReadoutThrottle()
  const clips = playableClips(scene.clips)
  let lastFrameAt = 0

  /** The clip that playing or seeking acts on. In the saved pose, that is the first one. */
  const activeClip = computed(() => state.pose.clip ?? clips.at(0))
  const duration = computed(() => state.pose.clip?.duration ?? 0)
  const framesPerSecond = computed(() => (activeClip.value ? frameRateOf(activeClip.value) : 1))
  /** Names the pose in words, for a result that depends on it. */
  const description = computed(() => {
    const { clip, time, weights } = state.pose
    const pose = clip ? `“${clip.name}” at ${formatNumber(time, 3)} s` : 'the saved pose'
    return weights.size > 0 ? `${pose}, with your morphs` : pose
  })

  /** Shows the start of `clips[index]`, or for null the pose that the file was saved in. */
  function chooseClip(index: number | null): void {
    state.pose = { ...state.pose, clip: index === null ? null : clips[index], time: 0 }
    if (index === null) state.isPlaying = false
  }

  function seek(time: number): void {
    const clip = activeClip.value
    if (clip) state.pose = { ...state.pose, clip, time: clamp(time, 0, clip.duration) }
  }

  /** Pauses, and moves by a whole number of the clip's frames. */
  function step(frames: number): void {
    const frame = Math.round(state.pose.time * framesPerSecond.value) + frames
    seek(frame / framesPerSecond.value)
    state.isPlaying = false
  }

  /** Plays or pauses. A clip that has reached its end plays from its start. */
  function play(on: boolean): void {
    state.isPlaying = on && activeClip.value !== undefined
    if (on) seek(state.pose.time < duration.value ? state.pose.time : 0)
  }

  function advance(): void {
    const now = performance.now()
    const time = state.pose.time + ((now - lastFrameAt) / 1000) * options.playbackSpeed
    const loops = options.loopsClips && duration.value > 0
    lastFrameAt = now
    throttle.step()
    seek(loops ? time % duration.value : time)
    if (!loops && time >= duration.value) state.isPlaying = false
  }

  const frameLoop = useRafFn(advance, { immediate: false })
  watch(
    () => state.isPlaying,
    (isPlaying) => {
      throttle.flush()
      if (!isPlaying) return
      lastFrameAt = performance.now()
      frameLoop.resume()
      onWatcherCleanup(frameLoop.pause)
    },
    { immediate: true },
  )

  // Motion is all that there is to see of a file that holds only a skeleton.
  if (scene.isSkeleton && !isReload) play(!matchMedia('(prefers-reduced-motion: reduce)').matches)

  return { clips, activeClip, duration, framesPerSecond, description, chooseClip, seek, step, play }
})
