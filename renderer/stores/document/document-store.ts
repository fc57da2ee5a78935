// A Pinia store holds what outlives a model. What is about one model goes into a document store, which is made anew for
// each document that the window shows, and ends with it. It therefore never resets itself, or asks which model is open.
import { defineStore } from 'pinia'
import { markRaw, proxyRefs, type ShallowUnwrapRef } from 'vue'
import type { ModelDocument } from '../../document/model-document'
import { forEachDocument, useDocuments } from './documents'

/**
 * Returns an object that forwards to whatever `target` gives at the moment, so that a component can hold it for life.
 * Methods are looked up when they are called, so one that was passed around never acts on a closed document.
 */
function forwardTo<Target extends object>(target: () => Target): Target {
  function callMethod(key: string | symbol, args: unknown[]): unknown {
    const current = target()
    return Reflect.apply(Reflect.get(current, key) as () => unknown, current, args)
  }
  return new Proxy(markRaw({}) as Target, {
    get(_, key) {
      const value: unknown = Reflect.get(target(), key)
      return typeof value === 'function' ? (...args: unknown[]) => callMethod(key, args) : value
    },
    set: (_, key, value) => Reflect.set(target(), key, value),
  })
}

/**
 * The document that the window shows, whichever that is when a field is read. Code that awaits must instead hold on to
 * one document, `useDocuments().current`, so that its result cannot land on the next model.
 */
export function useDocument(): ModelDocument {
  const documents = useDocuments()
  return forwardTo(() => documents.current)
}

/** For each document store, the function that has it follow the window's documents. */
const subscribers: (() => unknown)[] = []

/** Starts every document store, so that each hears all that happens to a model, even before a component shows it. */
export function startDocumentStores(): void {
  for (const subscribe of subscribers) subscribe()
}

/**
 * Defines a store as Pinia's `defineStore` does, but with one instance for each document. The returned function gives
 * the instance of the document that it is passed. Without one, it gives a store that follows the window's document.
 */
export function defineDocumentStore<Setup extends object>(
  id: string,
  setup: (doc: ModelDocument) => Setup,
): (doc?: ModelDocument) => ShallowUnwrapRef<Setup> {
  const instances = new WeakMap<ModelDocument, ShallowUnwrapRef<Setup>>()

  function instanceOf(doc: ModelDocument): ShallowUnwrapRef<Setup> {
    const instance = instances.get(doc) ?? doc.runInScope(() => proxyRefs(setup(doc)))
    instances.set(doc, instance)
    return instance
  }

  // Pinia runs this once for the window, however many components use the store.
  const subscribe = defineStore(id, () => {
    forEachDocument(instanceOf)
    return {}
  })
  subscribers.push(subscribe)

  return (doc) => {
    if (doc) return instanceOf(doc)
    subscribe()
    const documents = useDocuments()
    return forwardTo(() => instanceOf(documents.current))
  }
}
