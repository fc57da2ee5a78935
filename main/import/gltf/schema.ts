// The schema of the parts of glTF 2.0 that are read, with the specification's defaults. All else in a file is ignored.
import { z } from 'zod'
import { material } from './material-schema'
import { attributes, count, index, list, name, vec3, vec4 } from './schema-parts'

const meshopt = z.object({
  buffer: index,
  byteOffset: count.default(0),
  byteLength: count,
  byteStride: count,
  count,
  mode: z.enum(['ATTRIBUTES', 'TRIANGLES', 'INDICES']),
  filter: z.enum(['NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL', 'COLOR']).default('NONE'),
})

const bufferView = z.object({
  buffer: index,
  byteOffset: count.default(0),
  byteLength: count,
  byteStride: count.optional(),
  extensions: z.object({ EXT_meshopt_compression: meshopt, KHR_meshopt_compression: meshopt }).partial().optional(),
})

const componentType = z.literal([5120, 5121, 5122, 5123, 5125, 5126])
const sparseStorage = z.object({ bufferView: index, byteOffset: count.default(0) })

const accessor = z.object({
  bufferView: index.optional(),
  byteOffset: count.default(0),
  componentType,
  normalized: z.boolean().default(false),
  count,
  type: z.enum(['SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4']),
  sparse: z.object({ count, indices: sparseStorage.extend({ componentType }), values: sparseStorage }).optional(),
})

const primitive = z.object({
  attributes,
  indices: index.optional(),
  material: index.optional(),
  mode: z.int().min(0).max(6).default(4),
  targets: list(attributes),
  // Clipspace's conversion of a Blender project stores here the number of triangles in each authored face.
  extras: z
    .object({ clipspaceFaceRuns: z.array(z.int().positive()) })
    .optional()
    .catch(undefined),
  extensions: z
    .object({
      KHR_draco_mesh_compression: z.object({ bufferView: index, attributes }),
      KHR_materials_variants: z.object({ mappings: list(z.object({ material: index, variants: list(index) })) }),
    })
    .partial()
    .optional(),
})

const node = z.object({
  name,
  children: list(index),
  mesh: index.optional(),
  skin: index.optional(),
  camera: index.optional(),
  weights: z.array(z.number()).optional(),
  matrix: z.array(z.number()).length(16).optional(),
  translation: vec3.default([0, 0, 0]),
  rotation: vec4.default([0, 0, 0, 1]),
  scale: vec3.default([1, 1, 1]),
  extensions: z
    .object({
      EXT_mesh_gpu_instancing: z.object({ attributes }),
      KHR_lights_punctual: z.object({ light: index }),
      KHR_node_visibility: z.object({ visible: z.boolean().catch(true) }),
    })
    .partial()
    .optional(),
})

const channelTarget = z.object({
  node: index.optional(),
  path: z.string(),
  extensions: z.object({ KHR_animation_pointer: z.object({ pointer: z.string() }).optional() }).optional(),
})

const animation = z.object({
  name,
  channels: list(z.object({ sampler: index, target: channelTarget })),
  samplers: list(
    z.object({ input: index, output: index, interpolation: z.enum(['STEP', 'LINEAR', 'CUBICSPLINE']).catch('LINEAR') }),
  ),
})

const textureSource = z.object({ source: index.optional() })

/** Cameras and lights are left unknown here, and are validated one by one when they are read. */
export const gltfSchema = z.object({
  extensionsUsed: list(z.string()),
  extensionsRequired: list(z.string()),
  extensions: z
    .object({
      KHR_lights_punctual: z.object({ lights: list(z.unknown()) }),
      KHR_materials_variants: z.object({ variants: list(z.object({ name })) }),
    })
    .partial()
    .default({}),
  scene: index.optional(),
  scenes: list(z.object({ name, nodes: list(index) })),
  nodes: list(node),
  meshes: list(
    z.object({
      name,
      primitives: z.array(primitive),
      weights: list(z.number()),
      extras: z
        .object({ targetNames: z.array(z.string()) })
        .optional()
        .catch(undefined),
    }),
  ),
  animations: list(animation),
  cameras: list(z.unknown()),
  skins: list(z.object({ joints: z.array(index), inverseBindMatrices: index.optional() })),
  accessors: list(accessor),
  bufferViews: list(bufferView),
  buffers: list(z.object({ uri: z.string().optional() })),
  materials: list(material),
  textures: list(
    textureSource.extend({ sampler: index.optional(), extensions: z.record(z.string(), textureSource).default({}) }),
  ),
  samplers: list(z.object({ magFilter: z.int(), minFilter: z.int(), wrapS: z.int(), wrapT: z.int() }).partial()),
  images: list(z.object({ name, uri: z.string().optional(), bufferView: index.optional() })),
})

export type Gltf = z.infer<typeof gltfSchema>
export type GltfAccessor = z.infer<typeof accessor>
export type GltfPrimitive = z.infer<typeof primitive>
export type GltfNode = z.infer<typeof node>
