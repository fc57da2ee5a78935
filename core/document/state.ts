// What the user has done to one open model, and how that carries over when the model's file is read again.
import { playableClips } from '../animation/clips'
import { SAVED_POSE, type AnimationPose } from '../animation/pose'
import type { ViewOptions } from '../camera/view-options'
import type { CheckId } from '../checks/catalogue'
import type { Place } from '../flicker/place'
import { AUTOMATIC_SEEN_FROM, type SeenFrom } from '../flicker/targets'
import type { Vec3 } from '../math/vec3'
import type { WhatIfEdits } from '../pipeline/what-if'
import { levelsOf } from '../scene/levels'
import type { Scene } from '../scene/scene'
import { matchNodes, nodesHiddenInFile } from '../scene/tree'

export interface Selection {
  /** Selecting a node selects all below it too. */
  node: number
  /** The index of the part that was clicked, or null if the node was chosen some other way. */
  part: number | null
}

/** A plane that cuts the model open. It holds the points whose dot product with `direction` is `position`. */
export interface SectionSettings {
  /** The world axis that the plane faces, or 'view' if it was set facing the camera. */
  axis: 'x' | 'y' | 'z' | 'view'
  direction: Vec3
  position: number
  /** Whether the side with the lesser positions is the one that is cut away. */
  isFlipped: boolean
}

/** Nodes, materials and variants are indices into one scene, so a state is valid only beside that scene. */
export interface DocumentState {
  selection: Selection | null
  /** Each of these nodes hides all below it too. At first they are the nodes that the file hides. */
  hiddenNodes: ReadonlySet<number>
  /** What `hiddenNodes` goes back to when isolation ends. Null while no node is isolated. */
  hiddenBeforeIsolation: ReadonlySet<number> | null
  /** The level of detail that is shown. */
  level: number
  showsCollisionHulls: boolean
  /** The material variant, or null for the file's own materials. */
  variant: number | null
  pose: AnimationPose
  /** Whether the pose's clip is playing. Skins and morphs are then applied by the GPU. */
  isPlaying: boolean
  /** The what-if transforms that are laid over the file's nodes. */
  edits: WhatIfEdits
  /** The metres in one of the model's units, if the user has overruled the file. */
  chosenUnit: number | null
  seenFrom: SeenFrom
  section: SectionSettings | null
  /** A large model is checked only once the user has asked. */
  areChecksRequested: boolean
  chosenCheck: CheckId | null
  chosenPlace: Place | null
  /** The text in the outline's search field. */
  outlineQuery: string
  /** The nodes that the user has expanded (true) or collapsed (false) in the outline. */
  expandedNodes: ReadonlyMap<number, boolean>
  /** The material whose UV layout the user last asked for. */
  uvMaterial: number | null
}

/** The state of a model that has just been opened. `options` are those remembered for it, or given by flags. */
export function initialState(scene: Scene, options: ViewOptions = {}): DocumentState {
  return {
    selection: null,
    hiddenNodes: nodesHiddenInFile(scene.nodes),
    hiddenBeforeIsolation: null,
    level: 0,
    showsCollisionHulls: false,
    variant: null,
    pose: SAVED_POSE,
    isPlaying: false,
    edits: new Map(),
    chosenUnit: options.metresPerUnit ?? null,
    seenFrom: options.seenFrom ?? AUTOMATIC_SEEN_FROM,
    section: null,
    areChecksRequested: false,
    chosenCheck: null,
    chosenPlace: null,
    outlineQuery: '',
    expandedNodes: new Map(),
    uvMaterial: null,
  }
}

/** For each node of the old scene, its index in the new one, or null if it is gone. */
type NodeMatches = readonly (number | null)[]

function remapNodeKeys<Value>(byOldNode: ReadonlyMap<number, Value>, matches: NodeMatches): Map<number, Value> {
  const byNewNode = new Map<number, Value>()
  for (const [oldNode, value] of byOldNode) {
    const newNode = matches[oldNode]
    if (newNode !== null) byNewNode.set(newNode, value)
  }
  return byNewNode
}

/** The new file decides what is hidden, except for the nodes where the user had overruled the old file. */
function carryHiddenNodes(hidden: ReadonlySet<number>, before: Scene, after: Scene, matches: NodeMatches): Set<number> {
  const hiddenByOldFile = nodesHiddenInFile(before.nodes)
  const carried = nodesHiddenInFile(after.nodes)
  for (const [oldNode, newNode] of matches.entries()) {
    const isOverruled = hidden.has(oldNode) !== hiddenByOldFile.has(oldNode)
    if (newNode === null || !isOverruled) continue
    if (hidden.has(oldNode)) carried.add(newNode)
    else carried.delete(newNode)
  }
  return carried
}

function carryPose({ clip, time, weights }: AnimationPose, after: Scene, matches: NodeMatches): AnimationPose {
  const sameClip = playableClips(after.clips).find(({ name }) => name === clip?.name) ?? null
  return { clip: sameClip, time: Math.min(time, sameClip?.duration ?? 0), weights: remapNodeKeys(weights, matches) }
}

/** Finds an entry of one list of names in another. Names may repeat, so the same index is tried first. */
function carryIndex(index: number | null, oldNames: readonly string[], newNames: readonly string[]): number | null {
  if (index === null || newNames[index] === oldNames[index]) return index
  const newIndex = newNames.indexOf(oldNames[index])
  return newIndex < 0 ? null : newIndex
}

const materialNames = (scene: Scene): string[] => scene.materials.map(({ name }) => name)

/**
 * The state for a new version of a model. What the user did moves to the nodes, clips, materials and variants of the
 * same names, since a re-export may put them in any order. What the new version lacks is dropped.
 */
export function carryOver(state: Readonly<DocumentState>, before: Scene, after: Scene): DocumentState {
  const matches = matchNodes(before.nodes, after.nodes)
  const selectedNode = state.selection && matches[state.selection.node]
  const pose = carryPose(state.pose, after, matches)
  const { hiddenBeforeIsolation } = state
  return {
    ...state,
    selection: selectedNode === null ? null : { node: selectedNode, part: null },
    hiddenNodes: carryHiddenNodes(state.hiddenNodes, before, after, matches),
    hiddenBeforeIsolation: hiddenBeforeIsolation && carryHiddenNodes(hiddenBeforeIsolation, before, after, matches),
    level: levelsOf(after.nodes).numbers.includes(state.level) ? state.level : 0,
    variant: carryIndex(state.variant, before.variants, after.variants),
    pose,
    isPlaying: state.isPlaying && pose.clip !== null,
    edits: remapNodeKeys(state.edits, matches),
    expandedNodes: remapNodeKeys(state.expandedNodes, matches),
    uvMaterial: carryIndex(state.uvMaterial, materialNames(before), materialNames(after)),
  }
}
