// The schema of glTF's materials and their extensions, with the specification's defaults.
import { z } from 'zod'
import { index, name, vec2, vec3, vec4 } from './schema-parts'

const factor = (defaultValue: number): z.ZodDefault<z.ZodNumber> => z.number().default(defaultValue)
const white = vec3.default([1, 1, 1])

const textureTransform = z.object({ offset: vec2, rotation: z.number(), scale: vec2, texCoord: index }).partial()
const textureInfo = z
  .object({
    index,
    texCoord: index.default(0),
    scale: z.number().optional(),
    strength: z.number().optional(),
    extensions: z.object({ KHR_texture_transform: textureTransform.optional() }).optional(),
  })
  .optional()

const extensions = z.object({
  KHR_materials_unlit: z.object({}),
  KHR_materials_emissive_strength: z.object({ emissiveStrength: factor(1) }),
  KHR_materials_ior: z.object({ ior: factor(1.5) }),
  KHR_materials_specular: z.object({
    specularFactor: factor(1),
    specularTexture: textureInfo,
    specularColorFactor: white,
    specularColorTexture: textureInfo,
  }),
  KHR_materials_clearcoat: z.object({
    clearcoatFactor: factor(0),
    clearcoatTexture: textureInfo,
    clearcoatRoughnessFactor: factor(0),
    clearcoatRoughnessTexture: textureInfo,
    clearcoatNormalTexture: textureInfo,
  }),
  KHR_materials_sheen: z.object({
    sheenColorFactor: vec3.default([0, 0, 0]),
    sheenColorTexture: textureInfo,
    sheenRoughnessFactor: factor(0),
    sheenRoughnessTexture: textureInfo,
  }),
  KHR_materials_transmission: z.object({ transmissionFactor: factor(0), transmissionTexture: textureInfo }),
  KHR_materials_volume: z.object({
    thicknessFactor: factor(0),
    thicknessTexture: textureInfo,
    attenuationDistance: z.number().optional(),
    attenuationColor: white,
  }),
  KHR_materials_iridescence: z.object({
    iridescenceFactor: factor(0),
    iridescenceTexture: textureInfo,
    iridescenceIor: factor(1.3),
    iridescenceThicknessMinimum: factor(100),
    iridescenceThicknessMaximum: factor(400),
    iridescenceThicknessTexture: textureInfo,
  }),
  KHR_materials_anisotropy: z.object({
    anisotropyStrength: factor(0),
    anisotropyRotation: factor(0),
    anisotropyTexture: textureInfo,
  }),
  KHR_materials_pbrSpecularGlossiness: z.object({
    diffuseFactor: vec4.default([1, 1, 1, 1]),
    diffuseTexture: textureInfo,
    specularFactor: white,
    glossinessFactor: factor(1),
    specularGlossinessTexture: textureInfo,
  }),
})

/** The names of the material extensions that are supported. */
export const MATERIAL_EXTENSIONS = Object.keys(extensions.shape)

export const material = z.object({
  name,
  pbrMetallicRoughness: z
    .object({
      baseColorFactor: vec4.default([1, 1, 1, 1]),
      baseColorTexture: textureInfo,
      metallicFactor: factor(1),
      roughnessFactor: factor(1),
      metallicRoughnessTexture: textureInfo,
    })
    .prefault({}),
  normalTexture: textureInfo,
  occlusionTexture: textureInfo,
  emissiveTexture: textureInfo,
  emissiveFactor: vec3.default([0, 0, 0]),
  alphaMode: z.enum(['OPAQUE', 'MASK', 'BLEND']).default('OPAQUE'),
  alphaCutoff: factor(0.5),
  doubleSided: z.boolean().default(false),
  extensions: extensions.partial().default({}),
})

export type GltfMaterial = z.infer<typeof material>
export type GltfTextureInfo = z.infer<typeof textureInfo>
