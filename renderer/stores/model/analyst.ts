import { wrap, type Remote } from 'comlink'
import { defineStore } from 'pinia'
import { markRaw } from 'vue'
import { packedSceneOf } from '@core/scene/receiver'
import type { Scene, SceneNode } from '@core/scene/scene'
import type { Analyst } from '../../analysis/worker'
import { useModel } from './model'

/** A worker that holds the open model. Each model gets a new one, so the last one's work and memory end with it. */
export const useAnalyst = defineStore('analyst', () => {
  const model = useModel()
  let held: { scene: Scene; nodes: readonly SceneNode[] | null; worker: Worker; remote: Remote<Analyst> } | null = null

  /** The worker, told of the model as it is now. Null without a model. */
  function ask(): Remote<Analyst> | null {
    const { scene, nodes } = model
    const packed = scene && packedSceneOf(scene)
    if (!scene || !packed) return null
    if (held?.scene !== scene) {
      held?.worker.terminate()
      const worker = new Worker(new URL('../../analysis/worker.ts', import.meta.url), { type: 'module' })
      held = { scene, nodes: null, worker, remote: wrap<Analyst>(worker) }
      void held.remote.setScene(packed)
    }
    if (held.nodes !== nodes) void held.remote.setNodes(nodes === scene.nodes ? null : nodes)
    held.nodes = nodes
    return held.remote
  }

  // Not an action: Pinia inspects what those return, and a remote object answers to every property.
  return { worker: markRaw({ ask }) }
})
