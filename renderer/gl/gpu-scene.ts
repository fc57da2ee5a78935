import type { Pose } from '@core/animation/pose'
import { tracked } from '@core/animation/tracks'
import { UserError } from '@core/errors'
import type { Box } from '@core/math/box'
import type { Material } from '@core/scene/material'
import { savedParts, type Part } from '@core/scene/parts'
import { materialOf, type Primitive, type Scene, type SceneNode } from '@core/scene/scene'
import { Batches } from './batches'
import { drawableOf, type Drawable } from './drawable'
import { GeometryStore } from './geometry'
import { createLook, lookKey, type Look } from './look'
import { gpuCaughtUp, nextTask } from './pause'
import { SceneTextures } from './textures'

/** A scene's own nodes and parts, however they have been moved or deformed. */
export interface Arrangement {
  nodes: readonly SceneNode[]
  parts: readonly Part[]
  bounds: Box | null
  variant?: number | null
  /** For the materials and lights that its clip changes. */
  pose?: Pose
  /** 1 for each node that is not drawn. */
  hidden?: Uint8Array
}

/** A model with its parts in their present places. */
export interface PosedModel extends Arrangement {
  scene: Scene
  /** Those that are shown, some of them merged. */
  drawables: readonly Drawable[]
  /** One for each part, shown or not. */
  singles: readonly Drawable[]
  /** Coarse copies of its large primitives. Null while they are still to come. */
  standIns: ReadonlyMap<Primitive, Primitive> | null
  /** Of two equal depths, as in most engines. Otherwise the first drawn stays. */
  laterWinsTies?: boolean
}

/** A model with more triangles or points than this gets stand-ins. */
const HEAVY = 300_000
const SLICE_MS = 25

/** A Scene's buffers and textures on one context. */
export class GpuScene {
  private readonly looks = new Map<string, Look>()
  private readonly textures: SceneTextures
  private readonly geometry: GeometryStore
  private readonly batches: Batches
  /** As it was uploaded, until a part is moved or hidden. */
  private whole: { singles: Drawable[]; drawables: Drawable[] } | null = null
  private last: {
    parts: readonly Part[]
    variant: number | null
    materials: readonly Material[]
    singles: Drawable[]
  } | null = null

  private constructor(
    gl: WebGL2RenderingContext,
    readonly scene: Scene,
  ) {
    this.textures = new SceneTextures(gl)
    this.geometry = new GeometryStore(gl)
    this.batches = new Batches(gl)
  }

  static async upload(gl: WebGL2RenderingContext, scene: Scene, signal?: AbortSignal): Promise<GpuScene> {
    const uploaded = new GpuScene(gl, scene)
    try {
      await uploaded.textures.upload(scene, signal)
      signal?.throwIfAborted()
      for (const primitive of scene.meshes.flatMap((mesh) => mesh.primitives))
        for (const material of Object.values(primitive.variants ?? {}))
          uploaded.lookOf(primitive, material, scene.materials)
      const singles = uploaded.singlesOf(savedParts(scene), null, scene.materials)
      const drawables: Drawable[] = []
      let sliceStart = -Infinity
      await nextTask()
      for (const drawable of uploaded.batches.of(singles, () => true)) {
        drawables.push(drawable)
        await drawable.geometry.upload(drawable.part.source, signal)
        if (performance.now() - sliceStart < SLICE_MS) continue
        await nextTask()
        signal?.throwIfAborted()
        sliceStart = performance.now()
      }
      uploaded.whole = { singles, drawables }
      gl.bindVertexArray(null)
      await gpuCaughtUp(gl)
      signal?.throwIfAborted()
      if (gl.getError() === gl.OUT_OF_MEMORY) throw new UserError('It does not fit in graphics memory.')
      return uploaded
    } catch (error) {
      uploaded.dispose()
      throw error
    }
  }

  /** The importer's, and those from decoding and binding the images. */
  get warnings(): string[] {
    const ofLooks = new Set([...this.looks.values()].flatMap(({ warning }) => warning ?? []))
    return [...this.scene.warnings, ...this.textures.warnings, ...ofLooks]
  }

  posed(arrangement: Arrangement): PosedModel {
    const { parts, variant = null, pose, hidden } = arrangement
    const materials = tracked(this.scene.materials, 'materials', pose?.clip ?? null, pose?.time ?? 0)
    const singles = this.singlesOf(parts, variant, materials)
    if (this.whole?.singles !== singles || hidden?.includes(1)) this.whole = null
    const drawables = this.whole?.drawables ?? [...this.batches.of(singles, ({ part }) => !hidden?.[part.node])]
    return { ...arrangement, scene: this.scene, singles, drawables, standIns: null }
  }

  dispose(): void {
    this.textures.dispose()
    this.geometry.dispose()
    this.batches.dispose()
  }

  private singlesOf(parts: readonly Part[], variant: number | null, materials: readonly Material[]): Drawable[] {
    if (this.last?.parts !== parts || this.last.variant !== variant || this.last.materials !== materials) {
      const singles = parts.map((part, index) =>
        drawableOf(index, part, this.lookOf(part.source, materialOf(part.source, variant), materials), this.geometry),
      )
      this.last = { parts, variant, materials, singles }
    }
    return this.last.singles
  }

  private lookOf(primitive: Primitive, material: number, materials: readonly Material[]): Look {
    const key = lookKey(primitive, material)
    const known = this.looks.get(key)
    const look =
      known?.material === materials[material] ? known : createLook(primitive, materials[material], this.textures)
    this.looks.set(key, look)
    return look
  }
}

export const isHeavy = ({ triangles, points }: Scene): boolean => triangles + points > HEAVY

/** The model with its stand-ins in the place of what they stand for. */
export function coarse(model: PosedModel): PosedModel {
  const drawables = model.drawables.map((drawable) => {
    const primitive = model.standIns?.get(drawable.part.primitive)
    return primitive ? { ...drawable, part: { ...drawable.part, primitive, source: primitive } } : drawable
  })
  return { ...model, drawables }
}
