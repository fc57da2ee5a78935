// The surface shaders that can be shown, and which of their inputs feeds each property of a scene material.

/** What an input means, whatever its shader calls it. A weight multiplies the colour that it is named for. */
export type InputRole =
  | 'color'
  | 'colorWeight'
  | 'metallic'
  | 'roughness'
  | 'normal'
  | 'emissive'
  | 'emissiveWeight'
  | 'opacity'
  | 'occlusion'
  | 'coat'
  | 'coatRoughness'
  | 'ior'
  | 'transmission'

/** For each role that a surface shader has, the name of its input and the default from the shader's specification. */
export type ShadingModel = Partial<Record<InputRole, [inputName: string, defaultValue: number]>>

const SHADING_MODELS: [shaderId: RegExp, model: ShadingModel][] = [
  [
    /^UsdPreviewSurface/,
    {
      color: ['diffuseColor', 0.18],
      metallic: ['metallic', 0],
      roughness: ['roughness', 0.5],
      normal: ['normal', 0],
      emissive: ['emissiveColor', 0],
      opacity: ['opacity', 1],
      occlusion: ['occlusion', 1],
      coat: ['clearcoat', 0],
      coatRoughness: ['clearcoatRoughness', 0.01],
      ior: ['ior', 1.5],
    },
  ],
  [
    /^ND_standard_surface/,
    {
      color: ['base_color', 0.8],
      colorWeight: ['base', 1],
      metallic: ['metalness', 0],
      roughness: ['specular_roughness', 0.2],
      normal: ['normal', 0],
      emissive: ['emission_color', 1],
      emissiveWeight: ['emission', 0],
      opacity: ['opacity', 1],
      coat: ['coat', 0],
      coatRoughness: ['coat_roughness', 0.1],
      ior: ['specular_IOR', 1.5],
      transmission: ['transmission', 0],
    },
  ],
  [
    /^ND_open_pbr_surface/,
    {
      color: ['base_color', 0.8],
      colorWeight: ['base_weight', 1],
      metallic: ['base_metalness', 0],
      roughness: ['specular_roughness', 0.3],
      normal: ['geometry_normal', 0],
      opacity: ['geometry_opacity', 1],
      coat: ['coat_weight', 0],
      coatRoughness: ['coat_roughness', 0],
      ior: ['specular_ior', 1.5],
      transmission: ['transmission_weight', 0],
    },
  ],
  [
    /^ND_gltf_pbr/,
    {
      color: ['base_color', 1],
      metallic: ['metallic', 1],
      roughness: ['roughness', 1],
      normal: ['normal', 0],
      emissive: ['emissive', 0],
      occlusion: ['occlusion', 1],
      coat: ['clearcoat', 0],
      coatRoughness: ['clearcoat_roughness', 0],
      ior: ['ior', 1.5],
      transmission: ['transmission', 0],
    },
  ],
]

/** Returns the shading model of a shader by its `info:id`, or undefined for one that cannot be shown. */
export const findShadingModel = (shaderId: string): ShadingModel | undefined =>
  SHADING_MODELS.find(([pattern]) => pattern.test(shaderId))?.[1]
