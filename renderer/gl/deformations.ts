// Uploads skins and morphs for deform.glsl. All goes through float textures, so that no count of joints, influences or
// morph targets is too large. Each texture is an array of texels, wrapped into rows:
// - influences: for each vertex, a texel of joints and a texel of weights for each set, and then, if the primitive has
//   dual quaternions, a texel with their share
// - shapes: the positions or the normals of one morph shape after another, each starting on a new row
// - pose: for each active shape, a texel with its weight and its two first rows; then for each joint, three rows of
//   its matrix and, with dual quaternions, the real part, the dual part and the scale
import { createTexture } from 'twgl.js'
import type { Deformer } from '@core/animation/deformer'
import { toDualQuaternion } from '@core/animation/dual-quaternions'
import { shapesOf } from '@core/animation/morphs'
import type { Primitive } from '@core/scene/scene'
import { GpuResource } from './gpu-resource'
import type { Uniforms } from './uniforms'

/** In texels. deform.glsl and weights.vert assume this width. */
const TEXTURE_WIDTH = 2048

/** What a part needs for the vertex shader to pose it. Both functions take the part's index. */
export interface GpuDeformation {
  /** Uploads the pose, unless it is there already. Returns whether it did, which changes the bound texture. */
  prepare(partIndex: number): boolean
  uniforms(partIndex: number): Uniforms
}

/** The textures of one primitive that do not depend on the pose. */
interface RigTextures {
  influences: WebGLTexture
  shapes: WebGLTexture
  /** The first row in `shapes` of each array that has been uploaded. An array goes up when it is first used. */
  firstRows: Map<Float32Array, number>
}

const rowsFor = (texels: number): number => Math.max(1, Math.ceil(texels / TEXTURE_WIDTH))
const vertexCount = ({ positions }: Primitive): number => positions.length / 3
const texelsPerVertex = ({ influences = [], dualShares }: Primitive): number =>
  2 * influences.length + (dualShares ? 1 : 0)
const influenceRowCount = (primitive: Primitive): number => rowsFor(texelsPerVertex(primitive) * vertexCount(primitive))

function shapeRowCount(primitive: Primitive): number {
  const shapes = (primitive.targets ?? []).flatMap(shapesOf)
  const arrays = shapes.flatMap(({ positions, normals }) => [positions, normals].filter(Boolean))
  return rowsFor(vertexCount(primitive)) * arrays.length
}

/** The RGBA texels of a primitive's influences texture. */
function packInfluences(primitive: Primitive): Float32Array {
  const { influences = [], dualShares } = primitive
  const floatsPerVertex = 4 * texelsPerVertex(primitive)
  const packed = new Float32Array(4 * TEXTURE_WIDTH * influenceRowCount(primitive))
  influences.forEach(({ joints, weights }, set) => {
    for (let i = 0; i < joints.length; i++) {
      const offset = (i >> 2) * floatsPerVertex + 8 * set + (i & 3)
      packed[offset] = joints[i]
      packed[offset + 4] = weights[i]
    }
  })
  dualShares?.forEach((share, vertex) => {
    packed[(vertex + 1) * floatsPerVertex - 4] = share
  })
  return packed
}

/** The skinning and morphing textures of one scene on one context. Each is uploaded when it is first played. */
export class DeformationStore extends GpuResource {
  private readonly rigs = new Map<Primitive, RigTextures>()
  /** By a part's index: its pose texture, and the deformer that this holds. */
  private readonly poses = new Map<number, { texture: WebGLTexture; deformer: Deformer }>()
  private readonly fitsInTexture = new Map<Primitive, boolean>()

  constructor(private readonly gl: WebGL2RenderingContext) {
    super()
  }

  /** Returns undefined if the rig is more than a texture can hold. The part must then be posed on the CPU. */
  getDeformation(source: Primitive, deformer: Deformer): GpuDeformation | undefined {
    if (!this.fitsInTexture.has(source)) {
      const rows = Math.max(shapeRowCount(source), influenceRowCount(source))
      this.fitsInTexture.set(source, rows <= this.gl.getParameter(this.gl.MAX_TEXTURE_SIZE))
    }
    if (!this.fitsInTexture.get(source)) return undefined
    return {
      prepare: (partIndex) => this.uploadPose(partIndex, source, deformer),
      uniforms: (partIndex) => ({
        u_influences: this.rigs.get(source)?.influences,
        u_shapes: this.rigs.get(source)?.shapes,
        u_pose: this.poses.get(partIndex)?.texture,
        u_shapeCount: deformer.shapes.length,
        u_influenceSets: deformer.objectFromBind ? (source.influences?.length ?? 0) : 0,
        u_hasDualQuaternions: Boolean(source.dualShares),
      }),
    }
  }

  /** The uniforms of weights.vert for a primitive. This may upload a texture, which changes the bound one. */
  weightUniforms(source: Primitive): Uniforms {
    return {
      u_weights: this.getRig(source).influences,
      u_weightLayout: [source.influences?.length ?? 0, texelsPerVertex(source)],
    }
  }

  protected deleteObjects(): void {
    for (const { influences, shapes } of this.rigs.values()) {
      this.gl.deleteTexture(influences)
      this.gl.deleteTexture(shapes)
    }
    for (const { texture } of this.poses.values()) this.gl.deleteTexture(texture)
    this.rigs.clear()
    this.poses.clear()
  }

  private createFloatTexture(height: number, internalFormat: number, src?: Float32Array): WebGLTexture {
    const { gl } = this
    return createTexture(gl, { src, width: TEXTURE_WIDTH, height, internalFormat, minMag: gl.NEAREST, auto: false })
  }

  private getRig(source: Primitive): RigTextures {
    const cached = this.rigs.get(source)
    if (cached) return cached
    const rig = {
      influences: this.createFloatTexture(influenceRowCount(source), this.gl.RGBA32F, packInfluences(source)),
      shapes: this.createFloatTexture(Math.max(1, shapeRowCount(source)), this.gl.RGB32F),
      firstRows: new Map(),
    }
    this.rigs.set(source, rig)
    return rig
  }

  /** Uploads a shape's positions or normals, unless they are there already. Returns their first row, or −1 for null. */
  private uploadShape({ shapes, firstRows }: RigTextures, values: Float32Array | null): number {
    if (!values) return -1
    const cachedRow = firstRows.get(values)
    if (cachedRow !== undefined) return cachedRow
    const { gl } = this
    const height = rowsFor(values.length / 3)
    const firstRow = firstRows.size * height
    const padded = new Float32Array(3 * TEXTURE_WIDTH * height)
    padded.set(values)
    gl.bindTexture(gl.TEXTURE_2D, shapes)
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, firstRow, TEXTURE_WIDTH, height, gl.RGB, gl.FLOAT, padded)
    firstRows.set(values, firstRow)
    return firstRow
  }

  /** Fills a part's pose texture. Returns false if that holds this pose already. */
  private uploadPose(partIndex: number, source: Primitive, deformer: Deformer): boolean {
    const { gl } = this
    const previous = this.poses.get(partIndex)
    if (previous?.deformer === deformer) return false
    const texture = previous?.texture ?? this.createFloatTexture(1, gl.RGBA32F)
    this.poses.set(partIndex, { texture, deformer })

    const rig = this.getRig(source)
    const values: number[] = []
    for (const { shape, weight } of deformer.shapes) {
      values.push(weight, this.uploadShape(rig, shape.positions), this.uploadShape(rig, shape.normals), 0)
    }
    for (const matrix of deformer.objectFromBind ?? []) {
      for (let row = 0; row < 3; row++) values.push(matrix[row], matrix[row + 4], matrix[row + 8], matrix[row + 12])
      if (source.dualShares) values.push(...toDualQuaternion(matrix), 0)
    }

    const width = Math.min(TEXTURE_WIDTH, values.length / 4)
    const height = rowsFor(values.length / 4)
    const texels = new Float32Array(4 * width * height)
    texels.set(values)
    gl.bindTexture(gl.TEXTURE_2D, texture)
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, width, height, 0, gl.RGBA, gl.FLOAT, texels)
    return true
  }
}
