// A document's copy on the GPU. It is uploaded again when the WebGL context is replaced, and freed with the document.
import { computed, onWatcherCleanup, proxyRefs, shallowRef, watch } from 'vue'
import { elementCount, isHeavy, type Primitive, type Scene } from '@core/scene/scene'
import { childController } from '../abort'
import type { GpuScene, PosedModel } from '../gl/gpu-scene'
import type { Renderer } from '../gl/renderer'
import type { AnalysisWorker } from './analysis-worker'
import type { ArrangedModel } from './arranged-model'
import type { Lifetime } from './context'

/** The triangles and points that all of a model's proxy meshes may have together. */
const PROXY_BUDGET = 60_000
/** A batch of many small parts needs this many times its share of the budget to keep their shapes. */
const BATCH_BUDGET_FACTOR = 3
/** A primitive with fewer triangles or points, such as a decal, gets no proxy. */
const MIN_PROXIED_ELEMENTS = 2000

type Proxies = ReadonlyMap<Primitive, Primitive>

export interface GpuModel {
  /** The model ready to draw, as it is arranged now. Null while it is not on the GPU. */
  readonly model: PosedModel | null
  /** Aborts when that copy is freed, so work that draws it must end with this signal. */
  readonly signal: AbortSignal
  /** Whether the model is being uploaded to a context that has replaced a lost one. */
  readonly isRestoring: boolean
  /** The importer's warnings, and those from decoding and binding the textures. */
  readonly warnings: readonly string[]
  /** The worker does one thing at a time, so the analyses of a heavy model wait until its proxy meshes are built. */
  readonly isReadyForAnalysis: boolean
  /** Has the worker build a heavy model's proxy meshes. It does nothing for a light model, or a second time. */
  buildProxies(): void
}

interface Owner extends Lifetime {
  readonly hasModel: boolean
  readonly scene: Scene
  readonly model: ArrangedModel
  readonly worker: AnalysisWorker
}

/** Simplifies each large primitive to its share of the budget. One that fails is drawn in full instead. */
async function simplify(
  { scene, drawables }: PosedModel,
  worker: AnalysisWorker,
  signal: AbortSignal,
): Promise<Proxies> {
  const sources = new Set(drawables.map(({ part }) => part.source))
  const batches = new Set(drawables.flatMap(({ members, part }) => (members ? part.source : [])))
  const share = PROXY_BUDGET / (scene.triangles + scene.points)
  const proxies = new Map<Primitive, Primitive>()
  for (const source of sources) {
    if (source.mode === 'lines' || elementCount(source) < MIN_PROXIED_ELEMENTS) continue
    const ownShare = batches.has(source) ? Math.min(1, BATCH_BUDGET_FACTOR * share) : share
    const proxy = await worker.call('createProxyMesh', source, ownShare).catch(() => null)
    signal.throwIfAborted()
    if (proxy) proxies.set(source, proxy)
  }
  return proxies
}

/**
 * Keeps a copy on whichever renderer `getRenderer` gives, and tells the user `failureText` if an upload fails.
 * `uploaded` is a copy that is on that renderer already.
 */
export function useGpuModel(
  owner: Owner,
  getRenderer: () => Renderer | null,
  failureText: string,
  uploaded: GpuScene | null = null,
): GpuModel {
  const gpuScene = shallowRef(uploaded)
  const signal = shallowRef(owner.signal)
  const arranged = shallowRef<PosedModel | null>(null)
  const proxies = shallowRef<Proxies | null>(null)
  const isReadyForAnalysis = shallowRef(!uploaded || !isHeavy(owner.scene))
  let hasStartedProxies = false

  watch(
    getRenderer,
    (renderer) => {
      const controller = childController(owner.signal)
      signal.value = controller.signal
      onWatcherCleanup(() => {
        controller.abort()
        gpuScene.value?.dispose()
        gpuScene.value = null
        arranged.value = null
        proxies.value = null
        hasStartedProxies = false
        isReadyForAnalysis.value = true
      })
      if (!renderer || !owner.hasModel || gpuScene.value) return
      owner.runInBackground(failureText, async () => {
        gpuScene.value = await renderer.upload(owner.scene, { signal: controller.signal })
      })
    },
    { immediate: true, flush: 'sync' },
  )

  // Arranging makes and frees GL objects, so it is a watcher's job. It is synchronous, so `model` is never behind.
  watch(
    () => gpuScene.value && { scene: gpuScene.value, arrangement: owner.model.arrangement },
    (current) => {
      arranged.value = current && current.scene.pose(current.arrangement)
    },
    { immediate: true, flush: 'sync' },
  )

  function buildProxies(): void {
    const model = arranged.value
    if (!model || !isHeavy(owner.scene) || hasStartedProxies) return
    hasStartedProxies = true
    owner.runInBackground('The model could not be simplified for orbiting.', async () => {
      proxies.value = await simplify(model, owner.worker, signal.value)
      isReadyForAnalysis.value = true
    })
  }

  return proxyRefs({
    model: computed(() => arranged.value && { ...arranged.value, proxies: proxies.value }),
    signal,
    isRestoring: computed(() => getRenderer() !== null && owner.hasModel && !arranged.value),
    warnings: computed(() => gpuScene.value?.warnings ?? owner.scene.warnings),
    isReadyForAnalysis,
    buildProxies,
  })
}
