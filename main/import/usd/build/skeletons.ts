// Reads UsdSkel: a Skeleton's joints become nodes, a mesh's binding to them becomes a skin, and a SkelAnimation becomes
// channels for the joints and for the weights of blend shapes.
import type { Channel } from '@core/animation/clips'
import { compose, IDENTITY, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import { tripleAt } from '@core/math/vec3'
import type { SceneNode, Skin } from '@core/scene/scene'
import type { Prim } from '../compose/stage'
import { isNumberArray, type NumberArray } from '../layers/layer'
import { lastName } from '../layers/paths'
import { readBlendShapes } from './deformers'
import { primvarOwners } from './primvars'
import { keyTimeCodes, matrixAt, quaternionAt, toClipSeconds } from './transforms'

/** A vertex stores its joint indices in 16 bits. */
const MAX_JOINTS = 0xffff
const TRS_PATHS = ['translation', 'rotation', 'scale'] as const
type TrsPath = (typeof TRS_PATHS)[number]

/** The keys of one attribute of a SkelAnimation. The first is at the start of the stage. */
interface Track {
  seconds: Float32Array
  /** For each key, the values of all the animation's joints or blend shapes. */
  frames: NumberArray[]
}

/** Returns null if the animation lacks the attribute, or if one of its samples is not an array of numbers. */
function readTrack(animation: Prim | null, name: string): Track | null {
  const attribute = animation?.attribute(name)
  if (!animation || !attribute) return null
  const { stage } = animation
  const timeCodes = stage.isAnimated(attribute) ? keyTimeCodes(stage, attribute.sampleTimes) : [stage.startTimeCode]
  const frames = timeCodes.map((timeCode) => attribute.valueAt(timeCode)).filter(isNumberArray)
  if (frames.length !== timeCodes.length) return null
  return { seconds: Float32Array.from(timeCodes, (timeCode) => toClipSeconds(stage, timeCode)), frames }
}

const findAnimationSource = (skeleton: Prim | null): Prim | null =>
  skeleton?.inheritedTarget('skel:animationSource') ?? null

function createChannel(node: number, path: Channel['path'], track: Track, keys: (readonly number[])[]): Channel {
  return { node, path, interpolation: 'linear', times: track.seconds, values: Float32Array.from(keys.flat()) }
}

/** Returns one joint's value at each key of a track, or undefined unless every frame has one. */
function extractJointKeys(track: Track | null, path: TrsPath, jointIndex: number): (readonly number[])[] | undefined {
  const componentCount = path === 'rotation' ? 4 : 3
  if (!track?.frames.every(({ length }) => length >= (jointIndex + 1) * componentCount)) return undefined
  return track.frames.map((frame) => (path === 'rotation' ? quaternionAt : tripleAt)(frame, jointIndex))
}

/**
 * Poses a joint's node as the animation has it at the start, and returns the channels of what changes after that.
 * `jointIndex` counts the animation's joints. A joint that lacks a translation or a rotation keeps its rest pose.
 */
function animateJoint(
  sceneNode: SceneNode,
  node: number,
  tracks: Record<TrsPath, Track | null>,
  jointIndex: number,
): Channel[] {
  const keys = {
    translation: extractJointKeys(tracks.translation, 'translation', jointIndex),
    rotation: extractJointKeys(tracks.rotation, 'rotation', jointIndex),
    scale: extractJointKeys(tracks.scale, 'scale', jointIndex),
  }
  if (!keys.translation || !keys.rotation) return []
  const translation = tripleAt(keys.translation[0], 0)
  const [x, y, z, w] = keys.rotation[0]
  const scale = tripleAt(keys.scale?.[0] ?? [1, 1, 1], 0)
  sceneNode.trs = { translation, rotation: [x, y, z, w], scale }
  sceneNode.parentFromNode = compose(translation, sceneNode.trs.rotation, scale)
  return TRS_PATHS.flatMap((path) => {
    const track = tracks[path]
    const values = keys[path]
    return track && values && values.length > 1 ? createChannel(node, path, track, values) : []
  })
}

/** Returns the inverse of a joint's bind transform, or the identity if it has none that can be inverted. */
const jointFromWorld = (bindTransforms: NumberArray | null, joint: number): Mat4 =>
  invertAffine(matrixAt(bindTransforms, joint) ?? IDENTITY) ?? IDENTITY

/**
 * Appends a node for each joint to `nodes`, and its animation to `channels`. Returns the index of each joint's node.
 */
export function addJoints(skeleton: Prim, skeletonNode: number, nodes: SceneNode[], channels: Channel[]): number[] {
  const animation = findAnimationSource(skeleton)
  const animationIndexByPath = new Map(animation?.texts('joints').map((path, i) => [path, i]))
  const tracks = {
    translation: readTrack(animation, 'translations'),
    rotation: readTrack(animation, 'rotations'),
    scale: readTrack(animation, 'scales'),
  }
  const restTransforms = skeleton.numbers('restTransforms')
  const bindTransforms = skeleton.numbers('bindTransforms')
  const addedByPath = new Map<string, { node: number; joint: number }>()

  return skeleton.texts('joints').map((path, joint) => {
    // A joint's path, such as "Hip/Knee/Foot", may skip levels. Its parent is the longest prefix that is a joint.
    const names = path.split('/')
    const parent = names.map((_, length) => addedByPath.get(names.slice(0, length).join('/'))).findLast(Boolean)
    // Rest transforms are local. Where one is missing, it is derived from the bind transforms, which are in world
    // space.
    const parentFromWorld = jointFromWorld(bindTransforms, parent?.joint ?? -1)
    const worldFromJoint = matrixAt(bindTransforms, joint) ?? IDENTITY
    const sceneNode: SceneNode = {
      name: lastName(path),
      parent: parent?.node ?? skeletonNode,
      parentFromNode: matrixAt(restTransforms, joint) ?? multiply(parentFromWorld, worldFromJoint),
      mesh: null,
      isBone: true,
    }
    const node = nodes.push(sceneNode) - 1
    addedByPath.set(path, { node, joint })
    const animationIndex = animationIndexByPath.get(path)
    if (animationIndex !== undefined) channels.push(...animateJoint(sceneNode, node, tracks, animationIndex))
    return node
  })
}

/** How a mesh is bound to a skeleton. */
export interface SkinBinding {
  skeleton: Prim
  /** For each of the mesh's joint indices, the index of that joint in the skeleton, or −1 if it is not there. */
  joints: number[]
}

/** Returns null for a mesh that is not skinned. */
export function readSkinBinding(mesh: Prim): SkinBinding | null {
  const skeleton = primvarOwners(mesh).has('skel:jointIndices') ? mesh.inheritedTarget('skel:skeleton') : null
  if (!skeleton) return null
  const skeletonJoints = skeleton.texts('joints')
  // The mesh or an ancestor may list the joints in an order of its own.
  let orderOwner: Prim | null = mesh
  while (orderOwner && !orderOwner.attribute('skel:joints')) orderOwner = orderOwner.parent
  const meshJoints = orderOwner?.texts('skel:joints') ?? skeletonJoints
  const indexByPath = new Map(skeletonJoints.map((path, i) => [path, i]))
  return { skeleton, joints: meshJoints.slice(0, MAX_JOINTS).map((path) => indexByPath.get(path) ?? -1) }
}

/** Creates a mesh's skin. `jointNodes` is the result of `addJoints`, if the skeleton is in the scene. */
export function createSkin(mesh: Prim, { skeleton, joints }: SkinBinding, jointNodes: readonly number[] = []): Skin {
  const bindTransformOwner = primvarOwners(mesh).get('skel:geomBindTransform')
  const geomBindTransform = bindTransformOwner?.numbers('primvars:skel:geomBindTransform') ?? null
  const worldFromMesh = matrixAt(geomBindTransform, 0) ?? IDENTITY
  const bindTransforms = skeleton.numbers('bindTransforms')
  if (joints.some((joint) => joint >= 0 && !matrixAt(bindTransforms, joint))) {
    mesh.stage.warn(`The skeleton ${skeleton.path} has fewer bind transforms than joints.`)
  }
  return {
    joints: joints.map((joint) => jointNodes[joint] ?? null),
    jointFromBind: joints.map((joint) => multiply(jointFromWorld(bindTransforms, joint), worldFromMesh)),
  }
}

/** Returns the weights of a mesh's blend shapes at the start of the stage, and a channel for `node` if they change. */
export function readBlendShapeWeights(mesh: Prim, node: number): { weights?: number[]; channel?: Channel } {
  const shapes = readBlendShapes(mesh)
  const animation = shapes.length > 0 ? findAnimationSource(mesh.inheritedTarget('skel:skeleton')) : null
  const track = readTrack(animation, 'blendShapeWeights')
  if (!animation || !track) return {}
  const animationIndices = shapes.map(({ name }) => animation.texts('blendShapes').indexOf(name))
  const keys = track.frames.map((frame) => animationIndices.map((index) => frame[index] ?? 0))
  return { weights: keys[0], channel: keys.length > 1 ? createChannel(node, 'weights', track, keys) : undefined }
}
