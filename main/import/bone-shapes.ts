// A file that holds only a skeleton has nothing to draw, so its bones are given shapes, as in a rigging program.
import { sumOf } from '@core/basics/collections'
import { column } from '@core/math/mat4'
import { addScaled, cross, length, normalize, scale, ZERO, type Vec3 } from '@core/math/vec3'
import { createMaterial } from '@core/scene/material'
import { barePrimitive, type SceneContent } from '@core/scene/scene'
import { withDescendants } from '@core/scene/tree'

/** How far along a bone its shape is widest, as a fraction of the bone's length. */
const WIDEST_POINT_FRACTION = 0.15
/** Half of the shape's greatest width, as a fraction of the bone's length. */
const RADIUS_FRACTION = 0.09

/** Returns the triangle corners of an octahedron that reaches from the origin to `tip`. */
function createOctahedron(tip: Vec3, radius: number): Vec3[] {
  const nonParallelAxis: Vec3 = Math.abs(tip[0]) < 0.7 * length(tip) ? [1, 0, 0] : [0, 1, 0]
  const side = normalize(cross(tip, nonParallelAxis))
  const front = normalize(cross(tip, side))
  const ringCentre = scale(tip, WIDEST_POINT_FRACTION)
  const directions = [side, front, scale(side, -1), scale(front, -1)]
  const ring = directions.map((direction) => addScaled(ringCentre, direction, radius))
  return ring.flatMap((corner, i) => {
    const nextCorner = ring[(i + 1) % 4]
    return [ZERO, nextCorner, corner, tip, corner, nextCorner]
  })
}

/**
 * Returns a flag for each node, which is 1 for a bone. Bones are the nodes that the file declares as bones or joints.
 * If it declares none, they are the animated nodes and their descendants, other than cameras and lights.
 */
function markBones({ nodes, skins = [], clips = [], cameras = [], lights = [] }: SceneContent): Uint8Array {
  const joints = new Set(skins.flatMap((skin) => skin.joints))
  const isDeclared = Uint8Array.from(nodes, ({ isBone }, node) => Number(isBone || joints.has(node)))
  if (isDeclared.includes(1)) return isDeclared
  const animatedNodes = new Set(clips.flatMap(({ channels }) => channels.map(({ node }) => node)))
  const isAnimated = withDescendants(nodes, animatedNodes)
  for (const { node } of [...cameras, ...lights]) isAnimated[node] = 0
  return isAnimated
}

/**
 * Returns a copy of the content in which an octahedron joins each bone to each of its child bones. Returns null if the
 * content has geometry of its own, or if no two bones are joined.
 */
export function withBoneShapes(content: SceneContent): SceneContent | null {
  if (content.meshes.some(({ primitives }) => primitives.length > 0)) return null
  const isBone = markBones(content)
  // A bone's tips are the positions of its child bones, in its own space.
  const tipsByBone = new Map<number, Vec3[]>()
  content.nodes.forEach(({ parent, parentFromNode }, node) => {
    const tip = column(parentFromNode, 3)
    if (parent !== null && isBone[parent] && isBone[node] && length(tip) > 0) {
      tipsByBone.set(parent, [...(tipsByBone.get(parent) ?? []), tip])
    }
  })
  if (tipsByBone.size === 0) return null

  // The radius is capped so that a long bone, such as from the root to the hips, is no thicker than a limb.
  const allTips = [...tipsByBone.values()].flat()
  const maxRadius = (2 * RADIUS_FRACTION * sumOf(allTips, length)) / allTips.length
  const nodes = content.nodes.map((node) => ({ ...node, mesh: null as number | null }))
  const meshes = [...tipsByBone].map(([node, tips], mesh) => {
    nodes[node].mesh = mesh
    const corners = tips.flatMap((tip) => createOctahedron(tip, Math.min(RADIUS_FRACTION * length(tip), maxRadius)))
    return { name: nodes[node].name, primitives: [barePrimitive('triangles', new Float32Array(corners.flat()))] }
  })
  const materials = [createMaterial({ name: 'Bones', baseColor: [0.35, 0.5, 0.7, 1] })]
  const clips = content.clips?.map((clip) => ({ ...clip, tracks: undefined }))
  return { ...content, nodes, meshes, materials, clips }
}
