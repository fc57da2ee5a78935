import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { lineageOf } from '@core/scene/parts'
import { buildTree, unfoldedNodes } from '@core/scene/tree'
import { useProbe } from '../depth/probe'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'

/** A model with no more nodes than this starts wholly unfolded, and a larger one with its roots. */
const MAX_UNFOLDED = 200

const fold = (text: string): string => text.normalize('NFC').toLowerCase()

/** The list of the model's nodes, and what is done to them there. */
export const useOutline = defineStore('outline', () => {
  const model = useModel()
  const probe = useProbe()
  const view = useView()
  const query = ref('')
  /** Where the user has folded or unfolded. */
  const choices = shallowRef(new Map<number, boolean>())
  /** What was hidden before, while a node is isolated. */
  const beforeIsolation = shallowRef<ReadonlySet<number> | null>(null)

  const nodes = computed(() => model.scene?.nodes ?? [])
  const tree = computed(() => buildTree(nodes.value))
  const names = computed(() => nodes.value.map(({ name }) => fold(name)))
  const words = computed(() => fold(query.value).split(/\s+/).filter(Boolean))
  const isOpen = (node: number): boolean =>
    choices.value.get(node) ?? (nodes.value.length <= MAX_UNFOLDED || nodes.value[node].parent === null)

  const rows = computed(() => {
    const all = nodes.value
    const wanted = words.value
    const folded = choices.value
    const { order } = tree.value
    if (wanted.length === 0)
      return unfoldedNodes(
        tree.value,
        (node) => folded.get(node) ?? (all.length <= MAX_UNFOLDED || all[node].parent === null),
      )
    const known = names.value
    return Array.from(order).filter((node) => wanted.every((word) => known[node].includes(word)))
  })

  function setOpen(list: readonly number[], open: boolean): void {
    if (list.some((node) => isOpen(node) !== open))
      choices.value = new Map([...choices.value, ...list.map((node) => [node, open] as const)])
  }

  function select(node: number): void {
    probe.unpin()
    model.select(node)
  }

  /** Turns to the level of detail that a node belongs to, or shows the hulls if it is one. */
  function reveal(node: number): void {
    const [first, last] = model.levels.spans[node] ?? [0, Infinity]
    if (model.levels.hulls[node]) model.showsHulls = true
    else if (model.level < first || model.level > last) model.level = first
  }

  function toggleHidden(node: number): void {
    const hidden = new Set(model.hiddenNodes)
    // Showing a node shows the way down to it.
    if (model.hidden[node]) for (const above of lineageOf(nodes.value, node)) hidden.delete(above)
    else hidden.add(node)
    model.hiddenNodes = hidden
    reveal(node)
  }

  function showAll(): void {
    model.hiddenNodes = new Set()
    beforeIsolation.value = null
  }

  /** Hides all but the selection, or undoes that. */
  function isolate(on: boolean): void {
    const node = model.selectedNode
    if (!on) [model.hiddenNodes, beforeIsolation.value] = [beforeIsolation.value ?? new Set(), null]
    if (!on || node === null) return
    const way = new Set<number | null>([null, ...lineageOf(nodes.value, node)])
    beforeIsolation.value = model.hiddenNodes
    model.hiddenNodes = new Set(
      nodes.value.flatMap(({ parent }, each) => (way.has(parent) && parent !== node && !way.has(each) ? [each] : [])),
    )
    reveal(node)
    view.frame(model.selectedParts)
  }

  watch(
    () => model.scene,
    (scene, before) => {
      if (model.file?.reason === 'opened' || scene?.nodes.length !== before?.nodes.length) choices.value = new Map()
      beforeIsolation.value = beforeIsolation.value && model.file?.reason !== 'opened' ? new Set() : null
    },
    { flush: 'sync' },
  )
  watch(
    () => model.openings,
    () => (query.value = ''),
  )
  watch(
    [() => model.selectedNode, nodes],
    ([node]) => node !== null && setOpen(lineageOf(nodes.value, node).slice(1), true),
  )

  return {
    query,
    tree,
    rows,
    isSearching: computed(() => words.value.length > 0),
    isIsolated: computed(() => beforeIsolation.value !== null),
    isOpen,
    setOpen,
    select,
    toggleHidden,
    showAll,
    isolate,
  }
})
