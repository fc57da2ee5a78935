// Scenes and render requests for the renderer's tests.
import { resolveCamera } from '@core/camera/camera'
import { DEFAULT_VIEW } from '@core/camera/view'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { translation } from '@core/math/mat4'
import { barePrimitive, type Scene } from '@core/scene/scene'
import { sceneOfPrimitive } from '@core/scene/scene-defaults'
import type { RenderRequest } from '@renderer/gl/render-request'

/** An even light, with one texel on each face of the cube. */
const ENVIRONMENT = { diffuse: new Float32Array(27).fill(1), size: 1, levels: [new Uint32Array(6).fill(0x84020100)] }
const WITH_SHADOWS = { environment: ENVIRONMENT, lighting: { ...DEFAULT_LIGHTING, groundShadow: false } }
const WITHOUT_SHADOWS = { ...WITH_SHADOWS, lighting: { ...WITH_SHADOWS.lighting, shadows: false } }

export const createTriangle = () => ({
  ...barePrimitive('triangles', Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 1)),
  uvs: [Float32Array.of(0, 0, 1, 0, 0, 1)],
})

/** A scene of `partCount` triangles, each a part of its own, and all in view. A heavy one only claims to be large. */
export function createScene({ partCount = 1, isHeavy = false } = {}): Scene {
  const nodes = Array.from({ length: partCount }, (_, i) => ({
    name: `Part ${i}`,
    parent: null,
    parentFromNode: translation([i / partCount, 0, 0]),
    mesh: 0,
  }))
  return {
    ...sceneOfPrimitive(createTriangle()),
    nodes,
    bounds: { min: [0, 0, 0], max: [2, 1, 1] },
    triangles: isHeavy ? 1_000_000 : partCount,
  }
}

/** A request for a small picture of a model, seen from `eyeX` to its side. */
export function createRequest(model, { eyeX = 0, shadows = false } = {}): RenderRequest {
  const view = structuredClone(DEFAULT_VIEW)
  view.pose = { ...view.pose, eye: [eyeX, 0.5, 8], target: [1, 0.5, 0.5] }
  return {
    model,
    camera: resolveCamera(view, model?.bounds ?? null, { width: 64, height: 48 }),
    pixelRatio: 1,
    lightSetup: shadows ? WITH_SHADOWS : WITHOUT_SHADOWS,
  }
}
