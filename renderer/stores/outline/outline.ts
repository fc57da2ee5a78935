import { computed, watch } from 'vue'
import { lineageOf } from '@core/scene/parts'
import { buildTree, unfoldedNodes } from '@core/scene/tree'
import { useProbe } from '../depth/probe'
import { defineDocumentStore } from '../document/document-store'
import { useView } from '../viewport/view'

/** A model with up to this many nodes starts wholly expanded. A larger one starts with only its roots expanded. */
const MAX_NODES_EXPANDED = 200

const toSearchText = (text: string): string => text.normalize('NFC').toLowerCase()

/** The tree of the model's nodes, and what is done to nodes there: selecting, hiding and isolating. */
export const useOutline = defineDocumentStore('outline', (doc) => {
  const { scene, state, model } = doc
  const { nodes } = scene
  const probe = useProbe(doc)
  const view = useView()

  const tree = computed(() => buildTree(nodes))
  const searchNames = computed(() => nodes.map(({ name }) => toSearchText(name)))
  const searchWords = computed(() => toSearchText(state.outlineQuery).split(/\s+/).filter(Boolean))

  const isExpandedAtFirst = (node: number): boolean => nodes.length <= MAX_NODES_EXPANDED || nodes[node].parent === null
  const isExpanded = (node: number): boolean => state.expandedNodes.get(node) ?? isExpandedAtFirst(node)

  /** The nodes that are listed: those that match the search, or else those whose ancestors are all expanded. */
  const rows = computed(() => {
    // Reactive values are read once, outside the loops, which may run over 100,000 nodes.
    const words = searchWords.value
    const { expandedNodes } = state
    if (words.length === 0) {
      return unfoldedNodes(tree.value, (node) => expandedNodes.get(node) ?? isExpandedAtFirst(node))
    }
    const names = searchNames.value
    return Array.from(tree.value.order).filter((node) => words.every((word) => names[node].includes(word)))
  })

  function setExpanded(list: readonly number[], expanded: boolean): void {
    if (list.every((node) => isExpanded(node) === expanded)) return
    state.expandedNodes = new Map([...state.expandedNodes, ...list.map((node) => [node, expanded] as const)])
  }

  function select(node: number): void {
    probe.unpin()
    state.selection = { node, part: null }
  }

  /** Switches to a level of detail that has the node, or shows the collision hulls if it is one. */
  function showLevelOf(node: number): void {
    const [firstLevel, lastLevel] = model.levels.spans[node] ?? [0, Infinity]
    if (model.levels.hulls[node]) state.showsCollisionHulls = true
    else if (state.level < firstLevel || state.level > lastLevel) state.level = firstLevel
  }

  /** Hides a node, or shows it together with the ancestors that hid it. */
  function toggleHidden(node: number): void {
    const hidden = new Set(state.hiddenNodes)
    if (model.hiddenMask[node]) lineageOf(nodes, node).forEach((ancestor) => hidden.delete(ancestor))
    else hidden.add(node)
    state.hiddenNodes = hidden
    showLevelOf(node)
  }

  function showAll(): void {
    state.hiddenNodes = new Set()
    state.hiddenBeforeIsolation = null
  }

  /** Hides all but the selection, and frames it. */
  function isolate(): void {
    const selected = model.selectedNode
    if (selected === null) return
    // It is enough to hide the nodes that branch off the path from the root to the selection.
    const path = new Set<number | null>([null, ...lineageOf(nodes, selected)])
    const branchesOff = (node: number): boolean =>
      !path.has(node) && path.has(nodes[node].parent) && nodes[node].parent !== selected
    state.hiddenBeforeIsolation = state.hiddenNodes
    state.hiddenNodes = new Set([...nodes.keys()].filter(branchesOff))
    showLevelOf(selected)
    view.frame(model.selectedParts)
  }

  function endIsolation(): void {
    state.hiddenNodes = state.hiddenBeforeIsolation ?? state.hiddenNodes
    state.hiddenBeforeIsolation = null
  }

  // The selected node is always listed.
  watch(
    () => model.selectedNode,
    (node) => {
      if (node !== null) setExpanded(lineageOf(nodes, node).slice(1), true)
    },
    { immediate: true },
  )

  return {
    tree,
    rows,
    isSearching: computed(() => searchWords.value.length > 0),
    isIsolated: computed(() => state.hiddenBeforeIsolation !== null),
    isExpanded,
    setExpanded,
    select,
    toggleHidden,
    showAll,
    setIsolated: (on: boolean): void => (on ? isolate() : endIsolation()),
  }
})
