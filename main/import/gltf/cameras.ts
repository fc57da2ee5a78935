// Reads glTF cameras. They are validated here, apart from the main schema, so that a bad one does not fail the file.
import { z } from 'zod'
import { toDegrees } from '@core/math/scalar'
import type { SceneCamera, SceneNode } from '@core/scene/scene'
import type { ImportContext } from '../context'
import type { Gltf } from './schema'

const positive = z.number().positive()
/** A negative `xmag` or `ymag` is taken by its magnitude. */
const magnification = z.number().transform(Math.abs).pipe(positive)

const perspective = z
  .object({
    yfov: positive.lt(Math.PI),
    aspectRatio: positive.optional().catch(undefined),
    znear: positive,
    zfar: positive.optional(),
  })
  .refine(({ znear, zfar = Infinity }) => znear < zfar)
const orthographic = z
  .object({ xmag: magnification, ymag: magnification, znear: z.number(), zfar: z.number() })
  .refine(({ znear, zfar }) => znear < zfar)
const cameraSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('perspective'), name: z.string().catch(''), perspective }),
  z.object({ type: z.literal('orthographic'), name: z.string().catch(''), orthographic }),
])

function convertLens(camera: z.infer<typeof cameraSchema>): SceneCamera['lens'] {
  if (camera.type === 'perspective') {
    const { yfov, aspectRatio, znear, zfar } = camera.perspective
    return {
      projection: 'perspective',
      fovYDegrees: toDegrees(yfov),
      aspect: aspectRatio,
      near: znear,
      far: zfar ?? 'inf',
    }
  }
  const { xmag, ymag, znear, zfar } = camera.orthographic
  return { projection: 'ortho', height: 2 * ymag, aspect: xmag / ymag, near: znear, far: zfar }
}

/**
 * Reads the cameras of the scene's nodes. `gltfNodeIndices` has each node's index in the file. A faulty camera is left
 * out with a warning.
 */
export function readCameras(
  gltf: Gltf,
  nodes: readonly SceneNode[],
  gltfNodeIndices: readonly number[],
  { warn }: ImportContext,
): SceneCamera[] {
  return gltfNodeIndices.flatMap((gltfNodeIndex, node) => {
    const { camera: index, name } = gltf.nodes[gltfNodeIndex]
    if (index === undefined) return []
    const camera = cameraSchema.safeParse(gltf.cameras[index]).data
    if (!camera) warn(`The camera of "${nodes[node].name}" has no valid lens, and is left out.`)
    return camera ? [{ name: name || camera.name || `Camera ${index + 1}`, node, lens: convertLens(camera) }] : []
  })
}
