import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { playableClips } from '@core/animation/clips'
import { posedNodes, SAVED_POSE, type AnimationPose } from '@core/animation/pose'
import { AUTOMATIC_SEEN_FROM, type SeenFrom } from '@core/flicker/targets'
import { isEmpty, stableBoundsFor, type Box } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { applyEdits, type WhatIfEdits } from '@core/pipeline/what-if'
import { hiddenAtLevel, levelsOf } from '@core/scene/levels'
import { extentOfParts, listParts, savedParts } from '@core/scene/parts'
import { isHeavy, type Scene } from '@core/scene/scene'
import { matchNodes, nodesHiddenInFile, withDescendants } from '@core/scene/tree'
import { bridge } from '../../bridge'
import type { Arrangement, GpuScene, PosedModel } from '../../gl/gpu-scene'
import type { Load } from '../../loads'
import { useGraphics } from '../viewport/graphics'

/** The model that is open, in its present pose and with the user's what-if steps laid over it. */
export const useModel = defineStore('model', () => {
  const graphics = useGraphics()
  const file = shallowRef<Load | null>(null)
  const scene = shallowRef<Scene | null>(null)
  /** Null while there is no context to hold it. */
  const onGpu = shallowRef<GpuScene | null>(null)
  /** An index into `parts`. */
  const selection = ref<number | null>(null)
  /** The node that it belongs to, or one above it that was chosen in the outline. */
  const selectedNode = ref<number | null>(null)
  /** Each hides all below it too. */
  const hiddenNodes = shallowRef<ReadonlySet<number>>(new Set())
  /** Of a game asset: the level of detail that is shown, and whether its collision hulls are. */
  const level = ref(0)
  const showsHulls = ref(false)
  const seenFrom = shallowRef<SeenFrom>(AUTOMATIC_SEEN_FROM)
  /** Metres for each unit, where the user has said. */
  const chosenUnit = ref<number | null>(null)

  /** Goes up with each model that is opened, but not when one is read again. */
  const openings = ref(0)
  const standIns = shallowRef<PosedModel['proxies']>(null)
  /** Analyses wait for this, which comes after a heavy model's first frame and its stand-ins. */
  const isAtEase = ref(true)
  const edits = shallowRef<WhatIfEdits>(new Map())

  const pose = shallowRef<AnimationPose>(SAVED_POSE)
  /** While a clip plays, the GPU poses the parts. */
  const isInMotion = ref(false)

  /** An index into the scene's variants. */
  const variant = ref<number | null>(null)

  const nodes = computed(() => applyEdits(posedNodes(scene.value?.nodes ?? [], pose.value), edits.value))
  const parts = computed(() =>
    scene.value?.nodes === nodes.value
      ? savedParts(scene.value)
      : listParts(
          { nodes: nodes.value, meshes: scene.value?.meshes ?? [], skins: scene.value?.skins },
          isInMotion.value,
        ),
  )
  const savedOff = computed(() => nodesHiddenInFile(scene.value?.nodes ?? []))
  /** The nodes that the clip has switched on or off, against the file. Mostly there are none, from frame to frame. */
  const switched = computed<number[]>((before) => {
    const now = (pose.value.clip?.channels ?? [])
      .filter(({ path, node }) => path === 'visibility' && nodes.value[node]?.isHidden !== savedOff.value.has(node))
      .map(({ node }) => node)
    return before?.join() === now.join() ? before : now
  })
  function withClip(off: ReadonlySet<number>): ReadonlySet<number> {
    const changed = new Set(off)
    for (const node of switched.value) changed[savedOff.value.has(node) ? 'delete' : 'add'](node)
    return changed
  }
  /** What the file hides has no part in the bounds, until the user shows it. */
  const stillOff = computed(() => withClip(new Set([...savedOff.value].filter((node) => hiddenNodes.value.has(node)))))
  const bounds = computed(() => {
    const isAsRead = nodes.value === scene.value?.nodes && stillOff.value.size === savedOff.value.size
    const off = withDescendants(nodes.value, stillOff.value)
    const box = isAsRead ? scene.value?.bounds : extentOfParts(parts.value.filter(({ node }) => !off[node]))(IDENTITY)
    return box && !isEmpty(box) ? box : null
  })
  /** The ground and the colour scales hold still while a clip plays. */
  const steadyBounds = computed(() => (pose.value.clip ? (scene.value?.bounds ?? null) : bounds.value))
  /** What automatic planes enclose. While a clip plays they seldom move, so that the figures can be read. */
  const enclosed = computed<Box | null>((held) =>
    isInMotion.value && bounds.value ? stableBoundsFor(bounds.value, held ?? null) : bounds.value,
  )
  const levels = computed(() => levelsOf(scene.value?.nodes ?? []))
  const hidden = computed(() => {
    const undrawn = hiddenAtLevel(levels.value, level.value, showsHulls.value)
    return withDescendants(scene.value?.nodes ?? [], withClip(hiddenNodes.value)).map(
      (flag, node) => flag | undrawn[node],
    )
  })
  const selected = computed(() =>
    selectedNode.value === null ? null : withDescendants(scene.value?.nodes ?? [], new Set([selectedNode.value])),
  )
  const visibleParts = computed(() => parts.value.filter(({ node }) => !hidden.value[node]))
  const selectedParts = computed(() => parts.value.filter(({ node }) => selected.value?.[node]))
  const arrangement = computed<Arrangement>(() => ({
    nodes: nodes.value,
    parts: parts.value,
    bounds: steadyBounds.value,
    posedBounds: bounds.value,
    variant: variant.value,
    pose: pose.value,
    hidden: hidden.value,
  }))
  const arranged = computed(() => onGpu.value?.pose(arrangement.value) ?? null)
  const posed = computed(() => arranged.value && { ...arranged.value, proxies: standIns.value })
  const metresPerUnit = computed(() => chosenUnit.value ?? scene.value?.metresPerUnit ?? null)
  const selectedPart = computed(() => (selection.value === null ? null : parts.value[selection.value]))
  const warnings = computed(() => onGpu.value?.warnings ?? scene.value?.warnings ?? [])

  /** Its first part stands for a node, unless a part is given. */
  function select(node: number | null, part?: number): void {
    selectedNode.value = node
    const first = part ?? (node === null ? -1 : parts.value.findIndex((each) => selected.value?.[each.node]))
    selection.value = first < 0 ? null : first
  }

  /** What the user has done is carried over to the nodes, clips and variants of the same names. */
  function carryOver(before: Scene, after: Scene): number | null {
    const matches = matchNodes(before.nodes, after.nodes)
    const moved = <Value>(byNode: Iterable<readonly [number, Value]>): Map<number, Value> =>
      new Map([...byNode].flatMap(([node, value]) => (matches[node] === null ? [] : [[matches[node], value]])))
    const { clip, time, weights } = pose.value
    const sameClip = playableClips(after.clips).find(({ name }) => name === clip?.name) ?? null
    const sameVariant = after.variants.indexOf(before.variants[variant.value ?? -1])
    // The file decides, but for the nodes where the user has overruled it.
    const overruled = [...before.nodes.keys()].filter(
      (node) => hiddenNodes.value.has(node) !== savedOff.value.has(node),
    )
    const hidden = nodesHiddenInFile(after.nodes)
    for (const [node, isOff] of moved(overruled.map((each) => [each, hiddenNodes.value.has(each)] as const)))
      hidden[isOff ? 'add' : 'delete'](node)
    hiddenNodes.value = hidden
    edits.value = moved(edits.value)
    pose.value = { clip: sameClip, time: Math.min(time, sameClip?.duration ?? 0), weights: moved(weights) }
    if (!levelsOf(after.nodes).numbers.includes(level.value)) level.value = 0
    variant.value = sameVariant < 0 ? null : sameVariant
    return matches[selectedNode.value ?? -1] ?? null
  }

  function startAfresh({ viewOptions }: Load, { nodes }: Scene): null {
    chosenUnit.value = viewOptions.metresPerUnit ?? null
    seenFrom.value = viewOptions.seenFrom ?? AUTOMATIC_SEEN_FROM
    level.value = 0
    showsHulls.value = false
    hiddenNodes.value = nodesHiddenInFile(nodes)
    edits.value = new Map()
    pose.value = SAVED_POSE
    variant.value = null
    openings.value++
    return null
  }

  function replace(newFile: Load, newScene: Scene, uploaded: GpuScene | null): void {
    onGpu.value?.dispose()
    const node =
      scene.value && newFile.reason !== 'opened' ? carryOver(scene.value, newScene) : startAfresh(newFile, newScene)
    select(null)
    standIns.value = null
    isAtEase.value = !uploaded || !isHeavy(newScene)
    file.value = newFile
    scene.value = newScene
    onGpu.value = uploaded
    select(node)
  }

  watch(
    () => graphics.renderer,
    async (renderer) => {
      onGpu.value = standIns.value = null
      isAtEase.value = true
      const uploaded = scene.value && (await renderer?.upload(scene.value))
      if (uploaded?.scene === scene.value && renderer === graphics.renderer) onGpu.value = uploaded
      else uploaded?.dispose()
    },
  )

  watch([chosenUnit, seenFrom, openings], ([metresPerUnit, range, opening], [, , before]) => {
    const loadId = file.value?.loadId
    if (loadId && opening === before) void bridge.request('rememberScale', { loadId, metresPerUnit, seenFrom: range })
  })

  return {
    file,
    scene,
    arrangement,
    posed,
    variant,
    openings,
    standIns,
    isAtEase,
    selection,
    selectedNode,
    selected,
    selectedParts,
    hiddenNodes,
    levels,
    level,
    showsHulls,
    seenFrom,
    hidden,
    visibleParts,
    select,
    chosenUnit,
    edits,
    pose,
    isInMotion,
    steadyBounds,
    enclosed,
    nodes,
    parts,
    bounds,
    metresPerUnit,
    selectedPart,
    warnings,
    replace,
  }
})
