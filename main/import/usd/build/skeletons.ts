// A skeleton's joints as nodes, the skins that follow them, and the animation of both.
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

const MAX_JOINTS = 0xffff

/** One array of an animation, at the stage's start and then at each key. */
function readTrack(animation: Prim | null, name: string): { times: Float32Array; frames: NumberArray[] } | null {
  const attribute = animation?.attribute(name)
  if (!animation || !attribute) return null
  const { stage } = animation
  const times = stage.isAnimated(attribute) ? keyTimeCodes(stage, attribute.sampleTimes) : [stage.startTimeCode]
  const frames = times.map((time) => attribute.valueAt(time)).filter(isNumberArray)
  return frames.length === times.length ? { times: toClipSeconds(stage, times), frames } : null
}

const findAnimationSource = (skeleton: Prim | null): Prim | null =>
  skeleton?.inheritedTarget('skel:animationSource') ?? null

/** Adds its joints under the node `parent`, and returns their nodes. */
export function addJoints(skeleton: Prim, parent: number, nodes: SceneNode[], channels: Channel[]): number[] {
  const animation = findAnimationSource(skeleton)
  const animated = new Map(animation?.texts('joints').map((path, i) => [path, i]))
  const tracks = {
    translation: readTrack(animation, 'translations'),
    rotation: readTrack(animation, 'rotations'),
    scale: readTrack(animation, 'scales'),
  }
  const rests = skeleton.numbers('restTransforms')
  const binds = skeleton.numbers('bindTransforms')
  const added = new Map<string, { node: number; joint: number }>()

  return skeleton.texts('joints').map((path, joint) => {
    const steps = path.split('/')
    const above = steps.map((_, i) => added.get(steps.slice(0, i).join('/'))).findLast(Boolean)
    const parentFromWorld = invertAffine(matrixAt(binds, above?.joint ?? -1) ?? IDENTITY) ?? IDENTITY
    const rest = matrixAt(rests, joint) ?? multiply(parentFromWorld, matrixAt(binds, joint) ?? IDENTITY)
    const own: SceneNode = {
      name: lastName(path),
      parent: above?.node ?? parent,
      parentFromNode: rest,
      mesh: null,
      isBone: true,
    }
    const node = nodes.push(own) - 1
    added.set(path, { node, joint })

    const place = animated.get(path) ?? -1
    const valuesIn = (path: keyof typeof tracks): (readonly number[])[] | undefined => {
      const frames = tracks[path]?.frames
      const isThere = place >= 0 && frames?.every(({ length }) => length >= (place + 1) * (path === 'rotation' ? 4 : 3))
      return isThere
        ? frames?.map((frame) => (path === 'rotation' ? quaternionAt(frame, place) : tripleAt(frame, place)))
        : undefined
    }
    const values = { translation: valuesIn('translation'), rotation: valuesIn('rotation'), scale: valuesIn('scale') }
    if (!values.translation || !values.rotation) return node
    const [x, y, z, w] = values.rotation[0]
    own.trs = {
      translation: tripleAt(values.translation[0], 0),
      rotation: [x, y, z, w],
      scale: tripleAt(values.scale?.[0] ?? [1, 1, 1], 0),
    }
    own.parentFromNode = compose(own.trs.translation, own.trs.rotation, own.trs.scale)
    for (const path of ['translation', 'rotation', 'scale'] as const) {
      const times = tracks[path]?.times
      const keys = values[path]
      if (times && keys && keys.length > 1)
        channels.push({ node, path, interpolation: 'linear', times, values: Float32Array.from(keys.flat()) })
    }
    return node
  })
}

export interface SkinBinding {
  skeleton: Prim
  /** For each joint that the mesh's indices count, its place in the skeleton, or −1. */
  joints: number[]
}

/** Null for a mesh that follows no joints. */
export function readSkinBinding(mesh: Prim): SkinBinding | null {
  const skeleton = primvarOwners(mesh).has('skel:jointIndices') ? mesh.inheritedTarget('skel:skeleton') : null
  if (!skeleton) return null
  const all = skeleton.texts('joints')
  let owner: Prim | null = mesh
  while (owner && !owner.attribute('skel:joints')) owner = owner.parent
  const places = new Map(all.map((path, i) => [path, i]))
  return {
    skeleton,
    joints: (owner?.texts('skel:joints') ?? all).slice(0, MAX_JOINTS).map((path) => places.get(path) ?? -1),
  }
}

/** `nodes` are those of the skeleton's joints, where it is in the scene. */
export function createSkin(mesh: Prim, { skeleton, joints }: SkinBinding, nodes: readonly number[] = []): Skin {
  const name = 'skel:geomBindTransform'
  const bindFromMesh = matrixAt(primvarOwners(mesh).get(name)?.numbers(`primvars:${name}`) ?? null, 0) ?? IDENTITY
  const binds = skeleton.numbers('bindTransforms')
  if (joints.some((joint) => joint >= 0 && !matrixAt(binds, joint)))
    mesh.stage.warn(`The skeleton ${skeleton.path} has fewer bind transforms than joints.`)
  const jointFromBind = (joint: number): Mat4 =>
    multiply(invertAffine(matrixAt(binds, joint) ?? IDENTITY) ?? IDENTITY, bindFromMesh)
  return { joints: joints.map((joint) => nodes[joint] ?? null), jointFromBind: joints.map(jointFromBind) }
}

/** The weights of a mesh's blend shapes at the start, and their channel if they change. */
export function readBlendShapeWeights(mesh: Prim, node: number): { weights?: number[]; channel?: Channel } {
  const shapes = readBlendShapes(mesh)
  const animation = shapes.length > 0 ? findAnimationSource(mesh.inheritedTarget('skel:skeleton')) : null
  const track = readTrack(animation, 'blendShapeWeights')
  if (!animation || !track) return {}
  const places = shapes.map(({ name }) => animation.texts('blendShapes').indexOf(name))
  const keys = track.frames.map((frame) => places.map((place) => frame[place] ?? 0))
  const channel: Channel = {
    node,
    path: 'weights',
    interpolation: 'linear',
    times: track.times,
    values: Float32Array.from(keys.flat()),
  }
  return { weights: keys[0], channel: keys.length > 1 ? channel : undefined }
}
