// A file of motion alone has nothing to draw, so its bones get shapes, as in a rigging program.
import { sumOf } from '@core/basics/collections'
import { column } from '@core/math/mat4'
import { addScaled, cross, length, normalize, scale, ZERO, type Vec3 } from '@core/math/vec3'
import { createMaterial } from '@core/scene/material'
import { barePrimitive, type SceneContent } from '@core/scene/scene'
import { withDescendants } from '@core/scene/tree'

/** As shares of a bone's length: where it is widest, and half its width there. */
const WIDEST_POINT_FRACTION = 0.15
const RADIUS_FRACTION = 0.09

/** The corners of an octahedron's faces, from the origin to a tip. */
function createOctahedron(tip: Vec3, girth: number): Vec3[] {
  const across = normalize(cross(tip, Math.abs(tip[0]) < 0.7 * length(tip) ? [1, 0, 0] : [0, 1, 0]))
  const other = normalize(cross(tip, across))
  const ring = [across, other, scale(across, -1), scale(other, -1)].map((way) =>
    addScaled(scale(tip, WIDEST_POINT_FRACTION), way, girth),
  )
  return ring.flatMap((corner, i) => [ZERO, ring[(i + 1) % 4], corner, tip, corner, ring[(i + 1) % 4]])
}

/** 1 for the nodes that the file calls bones, or else for those that its clips move. */
function markBones({ nodes, skins = [], clips = [], cameras = [], lights = [] }: SceneContent): Uint8Array {
  const joints = new Set(skins.flatMap((skin) => skin.joints))
  const named = Uint8Array.from(nodes, ({ isBone }, node) => +(isBone || joints.has(node)))
  if (named.includes(1)) return named
  const moved = withDescendants(nodes, new Set(clips.flatMap(({ channels }) => channels.map(({ node }) => node))))
  for (const { node } of [...cameras, ...lights]) moved[node] = 0
  return moved
}

/** Null where there is a mesh, or no two bones are joined. */
export function withBoneShapes(content: SceneContent): SceneContent | null {
  if (content.meshes.some(({ primitives }) => primitives.length > 0)) return null
  const isBone = markBones(content)
  const tips = new Map<number, Vec3[]>()
  content.nodes.forEach(({ parent, parentFromNode }, node) => {
    const tip = column(parentFromNode, 3)
    if (parent !== null && isBone[parent] && isBone[node] && length(tip) > 0)
      tips.set(parent, [...(tips.get(parent) ?? []), tip])
  })
  if (tips.size === 0) return null
  const all = [...tips.values()].flat()
  // A long link, such as from the root to the hips, is no thicker than a limb.
  const widest = (2 * RADIUS_FRACTION * sumOf(all, length)) / all.length
  const nodes = content.nodes.map((node) => ({ ...node, mesh: null as number | null }))
  const meshes = [...tips].map(([node, own], mesh) => {
    nodes[node].mesh = mesh
    const corners = own.flatMap((tip) => createOctahedron(tip, Math.min(RADIUS_FRACTION * length(tip), widest)))
    return { name: nodes[node].name, primitives: [barePrimitive('triangles', new Float32Array(corners.flat()))] }
  })
  const materials = [createMaterial({ name: 'Bones', baseColor: [0.35, 0.5, 0.7, 1] })]
  return { ...content, nodes, meshes, materials, clips: content.clips?.map((clip) => ({ ...clip, tracks: undefined })) }
}
