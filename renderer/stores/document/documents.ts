import { defineStore } from 'pinia'
import { onScopeDispose, shallowRef, watch } from 'vue'
import { EMPTY_SCENE } from '@core/document/empty-scene'
import { initialState } from '@core/document/state'
import type { DocumentContext } from '../../document/context'
import { ModelDocument } from '../../document/model-document'

/** The empty document has nothing to draw, judge or validate, so it needs nothing of the window. */
const NO_CONTEXT: DocumentContext = {
  renderer: null,
  upAxis: 'y',
  targets: [],
  previewTargets: [],
  startWorker() {
    throw new Error('No model is open.')
  },
  validate: async () => null,
  reportError: (text) => console.error(text),
}

function createEmptyDocument(): ModelDocument {
  const state = initialState(EMPTY_SCENE)
  return new ModelDocument({ file: null, scene: EMPTY_SCENE, state, gpuScene: null, isReload: false }, NO_CONTEXT)
}

/** Holds the document that the window shows. Until a model is opened, that is an empty one. */
export const useDocuments = defineStore('documents', () => {
  const current = shallowRef(createEmptyDocument())

  /** Shows another document, in one assignment, and closes the one that it replaces. */
  function show(next: ModelDocument): void {
    const previous = current.value
    current.value = next
    previous.close()
  }

  onScopeDispose(() => current.value.close())

  return { current, show }
})

/** Runs `setup` for the document that is shown now and for each later one. Its watchers end with that document. */
export function forEachDocument(setup: (doc: ModelDocument) => unknown): void {
  const documents = useDocuments()
  const run = (doc: ModelDocument): unknown => doc.runInScope(() => setup(doc))
  // Watchers fire in the order in which they were made. This one is made after those of the stores that `setup` uses,
  // so for each later document those stores are ready before `setup` runs.
  run(documents.current)
  watch(() => documents.current, run, { flush: 'sync' })
}
