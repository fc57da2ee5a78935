import { createTexture, setTextureParameters } from 'twgl.js'
import { applyTracks } from '@core/animation/tracks'
import type { Camera } from '@core/camera/camera'
import { ALBEDO_TABLE_SIZE, computeAlbedoTable } from '@core/light/albedo-table'
import type { Environment } from '@core/light/environment'
import { environmentFromWorld, type Lighting } from '@core/light/lighting'
import { basisElements, column, IDENTITY, invertAffine, multiply, type Mat4 } from '@core/math/mat4'
import { normalize, scale, ZERO } from '@core/math/vec3'
import { worldMatrices } from '@core/scene/parts'
import type { SceneLight } from '@core/scene/scene'
import { hiddenInFile } from '@core/scene/tree'
import type { PosedModel } from './gpu-scene'
import type { ShaderInputs } from './programs'
import { viewScaleOf } from './uniforms'

/** All that lights a picture. */
export interface LightSetup {
  environment: Environment
  lighting: Lighting
}

export type PunctualLight = SceneLight & { worldFromLight: Mat4 }

/** The model's own lights as they are now. One that is out is black. */
export function getPunctualLights(
  { scene, nodes, pose, hidden }: PosedModel,
  { fileLights }: Lighting,
): PunctualLight[] {
  const lights = fileLights ? applyTracks(scene.lights, 'lights', pose?.clip ?? null, pose?.time ?? 0) : []
  if (lights.length === 0) return []
  // Isolating a part hides the lights' nodes too, but only the file or its clip puts them out.
  const isOut = hiddenInFile(nodes)
  const worldFromNode = worldMatrices(nodes)
  return lights.map((light) => ({
    ...light,
    color: isOut[light.node] && hidden?.[light.node] ? ZERO : light.color,
    worldFromLight: worldFromNode[light.node],
  }))
}

/** For punctual-lights.glsl. */
export function punctualLightInputs(lights: readonly PunctualLight[], camera: Camera): ShaderInputs {
  if (lights.length === 0) return { defines: ['LIGHT_COUNT 0'], uniforms: {} }
  const frames = lights.map(({ worldFromLight: worldFromLamp }) => multiply(camera.viewFromWorld, worldFromLamp))
  const uniforms = {
    u_unitsPerScaled: 1 / viewScaleOf(camera),
    u_lightPositions: lights.flatMap(({ kind, range }, i) => [
      ...scale(column(frames[i], 3), viewScaleOf(camera)),
      kind === 'directional' ? -1 : 1 / range,
    ]),
    u_lightDirections: frames.flatMap((frame) => scale(normalize(column(frame, 2)), -1)),
    u_lightColors: lights.flatMap(({ color }) => color),
    u_lightCones: lights.flatMap(({ kind, cone }) => {
      const [inner, outer] = cone.map(Math.cos)
      const slope = 1 / Math.max(inner - outer, 1e-3)
      return kind === 'spot' ? [slope, -outer * slope] : [0, 1]
    }),
  }
  return { defines: [`LIGHT_COUNT ${lights.length}`], uniforms }
}

let albedo: Float32Array | undefined

/** The environment of one painter. Pictures drawn in turns cannot share it, since a new one replaces its textures. */
export class EnvironmentLight {
  private readonly albedoTexture: WebGLTexture
  private uploaded: { environment: Environment; texture: WebGLTexture; panorama: WebGLTexture | null } | null = null

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.albedoTexture = createTexture(gl, {
      src: (albedo ??= computeAlbedoTable()),
      width: ALBEDO_TABLE_SIZE,
      height: ALBEDO_TABLE_SIZE,
      internalFormat: gl.RGBA16F,
      type: gl.FLOAT,
      minMag: gl.LINEAR,
      wrap: gl.CLAMP_TO_EDGE,
      auto: false,
    })
  }

  /** For environment.glsl, tone-mapping.glsl and layers.glsl. */
  inputs({ environment, lighting }: LightSetup, { view, viewFromWorld }: Camera): ShaderInputs {
    if (this.uploaded?.environment !== environment) this.upload(environment)
    const turn = multiply(environmentFromWorld(lighting, view.upAxis), invertAffine(viewFromWorld) ?? IDENTITY)
    return {
      defines: [`TONE_${lighting.toneMapping}`],
      uniforms: {
        u_reflections: this.uploaded?.texture,
        ...(this.uploaded?.panorama && { u_panorama: this.uploaded.panorama }),
        u_roughestLevel: environment.levels.length - 1,
        u_diffuseHarmonics: environment.diffuse,
        u_environmentFromView: basisElements(turn),
        u_albedoTable: this.albedoTexture,
        u_exposure: 2 ** lighting.exposureStops,
      },
    }
  }

  private upload(environment: Environment): void {
    const { gl } = this
    const { size, levels, backdrop } = environment
    const texture = gl.createTexture()
    gl.deleteTexture(this.uploaded?.texture ?? null)
    gl.deleteTexture(this.uploaded?.panorama ?? null)
    gl.bindTexture(gl.TEXTURE_CUBE_MAP, texture)
    gl.texStorage2D(gl.TEXTURE_CUBE_MAP, levels.length, gl.RGB9_E5, size, size)
    levels.forEach((texels, level) => {
      const side = size >> level
      for (let face = 0; face < 6; face++) {
        const target = gl.TEXTURE_CUBE_MAP_POSITIVE_X + face
        gl.texSubImage2D(
          target,
          level,
          0,
          0,
          side,
          side,
          gl.RGB,
          gl.UNSIGNED_INT_5_9_9_9_REV,
          texels,
          face * side * side,
        )
      }
    })
    setTextureParameters(gl, texture, { target: gl.TEXTURE_CUBE_MAP, min: gl.LINEAR_MIPMAP_LINEAR, mag: gl.LINEAR })
    const panorama =
      backdrop &&
      createTexture(gl, {
        ...{ src: backdrop.texels, width: backdrop.width, height: backdrop.height, auto: false },
        ...{ internalFormat: gl.RGB9_E5, format: gl.RGB, type: gl.UNSIGNED_INT_5_9_9_9_REV },
        ...{ minMag: gl.LINEAR, wrapS: gl.REPEAT, wrapT: gl.CLAMP_TO_EDGE },
      })
    this.uploaded = { environment, texture, panorama: panorama ?? null }
  }
}
