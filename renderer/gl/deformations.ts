// Skins and morphs on the GPU. All goes through float textures, so no count of joints, influences or targets is too many.
import { createTexture } from 'twgl.js'
import type { Deformer } from '@core/animation/deformer'
import { toDualQuaternion } from '@core/animation/dual-quaternions'
import { shapesOf } from '@core/animation/morphs'
import type { Primitive } from '@core/scene/scene'
import { GpuResource } from './gpu-resource'
import type { Uniforms } from './uniforms'

/** As in deform.glsl. */
const TEXTURE_WIDTH = 2048

/** What a part needs to be posed as it is drawn. */
export interface GpuDeformation {
  /** Returns whether it had to fill a texture. */
  prepare(part: number): boolean
  uniforms(part: number): Uniforms
}

interface RigTextures {
  influences: WebGLTexture
  shapes: WebGLTexture
  /** The first row of each array of a shape, from when it is first used. */
  rows: Map<Float32Array, number>
}

const rowsFor = (texels: number): number => Math.max(1, Math.ceil(texels / TEXTURE_WIDTH))
const vertexCount = ({ positions }: Primitive): number => positions.length / 3
/** Joints and weights for each set, and then the share of dual quaternions. */
const texelsPerVertex = ({ influences = [], dualShares }: Primitive): number =>
  2 * influences.length + (dualShares ? 1 : 0)
const shapeRows = (primitive: Primitive): number =>
  rowsFor(vertexCount(primitive)) *
  (primitive.targets ?? []).flatMap(shapesOf).flatMap((shape) => [shape.positions, shape.normals].filter(Boolean))
    .length

function packInfluences(primitive: Primitive): Float32Array {
  const { influences = [], dualShares } = primitive
  const stride = 4 * texelsPerVertex(primitive)
  const packed = new Float32Array(4 * TEXTURE_WIDTH * rowsFor((stride / 4) * vertexCount(primitive)))
  influences.forEach(({ joints, weights }, set) => {
    for (let i = 0; i < joints.length; i++) {
      const at = (i >> 2) * stride + 8 * set + (i & 3)
      packed[at] = joints[i]
      packed[at + 4] = weights[i]
    }
  })
  dualShares?.forEach((share, vertex) => (packed[(vertex + 1) * stride - 4] = share))
  return packed
}

/** A scene's rigs on one context. Each goes up when it is first played. */
export class DeformationStore extends GpuResource {
  private readonly rigs = new Map<Primitive, RigTextures>()
  private readonly poses = new Map<number, { texture: WebGLTexture; deformer: Deformer | null }>()
  private readonly fitsInTexture = new Map<Primitive, boolean>()

  constructor(private readonly gl: WebGL2RenderingContext) {
    super()
  }

  /** Undefined if the rig is more than a texture can hold. */
  getDeformation(source: Primitive, deformer: Deformer): GpuDeformation | undefined {
    if (!this.fitsInTexture.has(source)) {
      const rows = Math.max(shapeRows(source), rowsFor(texelsPerVertex(source) * vertexCount(source)))
      this.fitsInTexture.set(source, rows <= this.gl.getParameter(this.gl.MAX_TEXTURE_SIZE))
    }
    if (!this.fitsInTexture.get(source)) return undefined
    return {
      prepare: (part) => this.uploadPose(part, source, deformer),
      uniforms: (part) => ({
        u_influences: this.rigs.get(source)?.influences,
        u_shapes: this.rigs.get(source)?.shapes,
        u_pose: this.poses.get(part)?.texture,
        u_shapeCount: deformer.shapes.length,
        u_influenceSets: deformer.objectFromBind ? (source.influences?.length ?? 0) : 0,
        u_hasDualQuaternions: Boolean(source.dualShares),
      }),
    }
  }

  /** For weights.vert. It may fill a texture. */
  weightUniforms(source: Primitive): Uniforms {
    return {
      u_weights: this.getRig(source).influences,
      u_weightLayout: [source.influences?.length ?? 0, texelsPerVertex(source)],
    }
  }

  protected deleteObjects(): void {
    for (const { influences, shapes } of this.rigs.values())
      [influences, shapes].forEach((each) => this.gl.deleteTexture(each))
    for (const { texture } of this.poses.values()) this.gl.deleteTexture(texture)
    this.rigs.clear()
    this.poses.clear()
  }

  private createFloatTexture(height: number, internalFormat: number, src?: Float32Array): WebGLTexture {
    return createTexture(this.gl, {
      src,
      width: TEXTURE_WIDTH,
      height,
      internalFormat,
      minMag: this.gl.NEAREST,
      auto: false,
    })
  }

  private getRig(source: Primitive): RigTextures {
    const known = this.rigs.get(source)
    if (known) return known
    const packed = packInfluences(source)
    const rig = {
      influences: this.createFloatTexture(packed.length / 4 / TEXTURE_WIDTH, this.gl.RGBA32F, packed),
      shapes: this.createFloatTexture(Math.max(1, shapeRows(source)), this.gl.RGB32F),
      rows: new Map(),
    }
    this.rigs.set(source, rig)
    return rig
  }

  private uploadShape({ shapes, rows }: RigTextures, values: Float32Array | null): number {
    if (!values) return -1
    const { gl } = this
    const height = rowsFor(values.length / 3)
    const row = rows.get(values) ?? rows.size * height
    if (rows.has(values)) return row
    const whole = new Float32Array(3 * TEXTURE_WIDTH * height)
    whole.set(values)
    gl.bindTexture(gl.TEXTURE_2D, shapes)
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, row, TEXTURE_WIDTH, height, gl.RGB, gl.FLOAT, whole)
    rows.set(values, row)
    return row
  }

  /** A texel for each shape, and then for each joint three rows of its matrix, and perhaps three of its dual form. */
  private uploadPose(part: number, source: Primitive, deformer: Deformer): boolean {
    const { gl } = this
    const held = this.poses.get(part) ?? { texture: this.createFloatTexture(1, gl.RGBA32F), deformer: null }
    if (held.deformer === deformer) return false
    this.poses.set(part, { ...held, deformer })
    const rig = this.getRig(source)
    const values: number[] = []
    for (const { shape, weight } of deformer.shapes)
      values.push(weight, this.uploadShape(rig, shape.positions), this.uploadShape(rig, shape.normals), 0)
    for (const m of deformer.objectFromBind ?? []) {
      for (let row = 0; row < 3; row++) values.push(m[row], m[row + 4], m[row + 8], m[row + 12])
      if (source.dualShares) values.push(...toDualQuaternion(m), 0)
    }
    const width = Math.min(TEXTURE_WIDTH, values.length / 4)
    const height = rowsFor(values.length / 4)
    const texels = new Float32Array(4 * width * height)
    texels.set(values)
    gl.bindTexture(gl.TEXTURE_2D, held.texture)
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, width, height, 0, gl.RGBA, gl.FLOAT, texels)
    return true
  }
}
