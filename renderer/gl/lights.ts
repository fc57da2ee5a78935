import { createTexture, setTextureParameters } from 'twgl.js'
import { tracked } from '@core/animation/tracks'
import type { Camera } from '@core/camera/camera'
import { ALBEDO_TABLE_SIZE, albedoTable } from '@core/light/albedo-table'
import type { Environment } from '@core/light/environment'
import { environmentFromWorld, type Lighting } from '@core/light/lighting'
import { basisElements, column, IDENTITY, invertAffine, multiply } from '@core/math/mat4'
import { normalize, scale, ZERO } from '@core/math/vec3'
import { worldMatrices } from '@core/scene/parts'
import { hiddenAsSaved } from '@core/scene/tree'
import type { PosedModel } from './gpu-scene'
import type { Shader } from './programs'
import { viewScaleOf } from './uniforms'

/** All that lights a picture. */
export interface Stage {
  environment: Environment
  lighting: Lighting
}

/** For lamps.glsl. */
export function lampsOf({ scene, nodes, pose, hidden }: PosedModel, camera: Camera, { fileLights }: Lighting): Shader {
  const lights = fileLights ? tracked(scene.lights, 'lights', pose?.clip ?? null, pose?.time ?? 0) : []
  if (lights.length === 0) return { defines: ['LAMP_COUNT 0'], uniforms: {} }
  // Isolating a part hides the lights' nodes too, but only the file or its clip puts them out.
  const isOut = hiddenAsSaved(nodes)
  const worldFromNode = worldMatrices(nodes)
  const frames = lights.map(({ node }) => multiply(camera.viewFromWorld, worldFromNode[node]))
  const uniforms = {
    u_lampPlaces: lights.flatMap(({ kind, range }, i) => [
      ...scale(column(frames[i], 3), viewScaleOf(camera)),
      kind === 'directional' ? -1 : 1 / range,
    ]),
    u_lampDirections: frames.flatMap((frame) => scale(normalize(column(frame, 2)), -1)),
    u_lampColors: lights.flatMap(({ node, color }) => (isOut[node] && hidden?.[node] ? ZERO : color)),
    u_lampCones: lights.flatMap(({ kind, cone }) => {
      const [inner, outer] = cone.map(Math.cos)
      const slope = 1 / Math.max(inner - outer, 1e-3)
      return kind === 'spot' ? [slope, -outer * slope] : [0, 1]
    }),
  }
  return { defines: [`LAMP_COUNT ${lights.length}`], uniforms }
}

/** The environment on one context. */
export class EnvironmentLight {
  private readonly table: WebGLTexture
  private held: { environment: Environment; texture: WebGLTexture } | null = null

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.table = createTexture(gl, {
      src: albedoTable(),
      width: ALBEDO_TABLE_SIZE,
      height: ALBEDO_TABLE_SIZE,
      internalFormat: gl.RGBA16F,
      type: gl.FLOAT,
      minMag: gl.LINEAR,
      wrap: gl.CLAMP_TO_EDGE,
      auto: false,
    })
  }

  /** For environment.glsl, tone.glsl and layers.glsl. */
  shader({ environment, lighting }: Stage, { view, viewFromWorld }: Camera): Shader {
    if (this.held?.environment !== environment) this.upload(environment)
    const turn = multiply(environmentFromWorld(lighting, view.upAxis), invertAffine(viewFromWorld) ?? IDENTITY)
    return {
      defines: [`TONE_${lighting.toneMapping}`],
      uniforms: {
        u_reflections: this.held?.texture,
        u_roughestLevel: environment.levels.length - 1,
        u_diffuse: environment.diffuse,
        u_environmentFromView: basisElements(turn),
        u_albedoTable: this.table,
        u_exposure: 2 ** lighting.exposureStops,
      },
    }
  }

  private upload(environment: Environment): void {
    const { gl } = this
    const { size, levels } = environment
    const texture = gl.createTexture()
    gl.deleteTexture(this.held?.texture ?? null)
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
    this.held = { environment, texture }
  }
}
