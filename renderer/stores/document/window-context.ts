import type { Validation } from '@core/checks/faults'
import { bridge } from '../../bridge'
import type { DocumentContext } from '../../document/context'
import { useTargets } from '../flicker/targets'
import { useGraphics } from '../viewport/graphics'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'

/** Connects documents to this window: its renderer, its targets, its notices and the main process. */
export function useWindowContext(): DocumentContext {
  const graphics = useGraphics()
  const layout = useLayout()
  const notices = useNotices()
  const targets = useTargets()
  const view = useView()

  const resolveByLoadId = new Map<number, (result: Validation | null) => void>()
  bridge.on('validation', ({ loadId, result }) => {
    resolveByLoadId.get(loadId)?.(result)
    resolveByLoadId.delete(loadId)
  })

  return {
    get renderer() {
      return graphics.renderer
    },
    get upAxis() {
      return view.goal.upAxis
    },
    get targets() {
      return targets.ticked
    },
    get previewTargets() {
      return layout.isOpen('flicker') ? targets.all : []
    },
    startWorker: () => new Worker(new URL('../../analysis/worker.ts', import.meta.url), { type: 'module' }),
    validate: (loadId) =>
      new Promise((resolve) => {
        resolveByLoadId.set(loadId, resolve)
        void bridge.request('validate', loadId)
      }),
    reportError: (text, signal) => notices.fail(text, { signal }),
  }
}
