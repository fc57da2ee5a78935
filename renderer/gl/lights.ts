// The two kinds of light, as the shaders take them: the environment, and the punctual lights stored in the model.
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

/** The environment that lights a picture, and the user's settings for the light. */
export interface LightSetup {
  environment: Environment
  lighting: Lighting
}

/** A light of the model's own, in its posed place. It shines down its −Z. */
export type PunctualLight = SceneLight & { worldFromLight: Mat4 }

/** The model's own lights in the present pose. One that is switched off stays in the list, but is black. */
export function getPunctualLights(
  { scene, nodes, pose, hidden }: PosedModel,
  { fileLights }: Lighting,
): PunctualLight[] {
  const lights = fileLights ? applyTracks(scene.lights, 'lights', pose?.clip ?? null, pose?.time ?? 0) : []
  if (lights.length === 0) return []
  // Isolating a part hides the lights' nodes too, but only the file or its clip switches a light off.
  const isOffInFile = hiddenInFile(nodes)
  const worldFromNode = worldMatrices(nodes)
  return lights.map((light) => ({
    ...light,
    color: isOffInFile[light.node] && hidden?.[light.node] ? ZERO : light.color,
    worldFromLight: worldFromNode[light.node],
  }))
}

/** The scale and the offset that take the cosine from a light's axis to its falloff. Only a spot has any. */
function coneFalloff({ kind, cone }: SceneLight): number[] {
  if (kind !== 'spot') return [0, 1]
  const [cosInner, cosOuter] = cone.map(Math.cos)
  const slope = 1 / Math.max(cosInner - cosOuter, 1e-3)
  return [slope, -cosOuter * slope]
}

/** The inputs of punctual-lights.glsl. */
export function punctualLightInputs(lights: readonly PunctualLight[], camera: Camera): ShaderInputs {
  if (lights.length === 0) return { defines: ['LIGHT_COUNT 0'], uniforms: {} }
  const viewScale = viewScaleOf(camera)
  const viewFromLights = lights.map(({ worldFromLight }) => multiply(camera.viewFromWorld, worldFromLight))
  const uniforms = {
    u_unitsPerScaled: 1 / viewScale,
    u_lightPositions: lights.flatMap(({ kind, range }, i) => [
      ...scale(column(viewFromLights[i], 3), viewScale),
      kind === 'directional' ? -1 : 1 / range,
    ]),
    u_lightDirections: viewFromLights.flatMap((viewFromLight) => scale(normalize(column(viewFromLight, 2)), -1)),
    u_lightColors: lights.flatMap(({ color }) => color),
    u_lightCones: lights.flatMap(coneFalloff),
  }
  return { defines: [`LIGHT_COUNT ${lights.length}`], uniforms }
}

/** The albedo table is the same on every context, so it is computed once. */
let albedoTable: Float32Array | undefined

function createAlbedoTexture(gl: WebGL2RenderingContext): WebGLTexture {
  albedoTable ??= computeAlbedoTable()
  return createTexture(gl, {
    src: albedoTable,
    width: ALBEDO_TABLE_SIZE,
    height: ALBEDO_TABLE_SIZE,
    internalFormat: gl.RGBA16F,
    type: gl.FLOAT,
    minMag: gl.LINEAR,
    wrap: gl.CLAMP_TO_EDGE,
    auto: false,
  })
}

function createReflectionTexture(gl: WebGL2RenderingContext, { size, levels }: Environment): WebGLTexture {
  const texture = gl.createTexture()
  gl.bindTexture(gl.TEXTURE_CUBE_MAP, texture)
  gl.texStorage2D(gl.TEXTURE_CUBE_MAP, levels.length, gl.RGB9_E5, size, size)
  levels.forEach((texels, level) => {
    const side = size >> level
    for (let face = 0; face < 6; face++) {
      const target = gl.TEXTURE_CUBE_MAP_POSITIVE_X + face
      const offset = face * side * side
      gl.texSubImage2D(target, level, 0, 0, side, side, gl.RGB, gl.UNSIGNED_INT_5_9_9_9_REV, texels, offset)
    }
  })
  setTextureParameters(gl, texture, { target: gl.TEXTURE_CUBE_MAP, min: gl.LINEAR_MIPMAP_LINEAR, mag: gl.LINEAR })
  return texture
}

/** Only an environment of the user's own has a panorama. */
function createPanoramaTexture(gl: WebGL2RenderingContext, { backdrop }: Environment): WebGLTexture | null {
  if (!backdrop) return null
  return createTexture(gl, {
    src: backdrop.texels,
    width: backdrop.width,
    height: backdrop.height,
    internalFormat: gl.RGB9_E5,
    format: gl.RGB,
    type: gl.UNSIGNED_INT_5_9_9_9_REV,
    minMag: gl.LINEAR,
    wrapS: gl.REPEAT,
    wrapT: gl.CLAMP_TO_EDGE,
    auto: false,
  })
}

interface EnvironmentTextures {
  environment: Environment
  reflections: WebGLTexture
  panorama: WebGLTexture | null
}

/**
 * The environment's textures for one PictureRenderer. Pictures that are drawn in turns cannot share them, since a new
 * environment replaces the textures of the last.
 */
export class EnvironmentLight {
  private readonly albedoTexture: WebGLTexture
  private uploaded: EnvironmentTextures | null = null

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.albedoTexture = createAlbedoTexture(gl)
  }

  /**
   * The inputs of environment.glsl and tone-mapping.glsl, with the albedo table. A new environment is uploaded here.
   */
  inputs({ environment, lighting }: LightSetup, { view, viewFromWorld }: Camera): ShaderInputs {
    const { reflections, panorama } = this.getTextures(environment)
    const worldFromView = invertAffine(viewFromWorld) ?? IDENTITY
    const environmentFromView = multiply(environmentFromWorld(lighting, view.upAxis), worldFromView)
    return {
      defines: [`TONE_${lighting.toneMapping}`],
      uniforms: {
        u_reflections: reflections,
        ...(panorama && { u_panorama: panorama }),
        u_roughestLevel: environment.levels.length - 1,
        u_diffuseHarmonics: environment.diffuse,
        u_environmentFromView: basisElements(environmentFromView),
        u_albedoTable: this.albedoTexture,
        u_exposure: 2 ** lighting.exposureStops,
      },
    }
  }

  private getTextures(environment: Environment): EnvironmentTextures {
    if (this.uploaded?.environment === environment) return this.uploaded
    const { gl } = this
    gl.deleteTexture(this.uploaded?.reflections ?? null)
    gl.deleteTexture(this.uploaded?.panorama ?? null)
    this.uploaded = {
      environment,
      reflections: createReflectionTexture(gl, environment),
      panorama: createPanoramaTexture(gl, environment),
    }
    return this.uploaded
  }
}
