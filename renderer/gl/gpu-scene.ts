import type { AnimationPose } from '@core/animation/pose'
import { applyTracks } from '@core/animation/tracks'
import type { UpAxis } from '@core/camera/view'
import type { Box } from '@core/math/box'
import { hiddenByLevelOrFile } from '@core/scene/levels'
import type { Material } from '@core/scene/material'
import { savedParts, type Part } from '@core/scene/parts'
import { materialOf, type Primitive, type Scene, type SceneNode } from '@core/scene/scene'
import { BatchCache } from './batches'
import { DeformationStore } from './deformations'
import { createDrawable, geometryStoresOf, type Drawable } from './drawable'
import type { GpuTask } from './frames/gpu-task'
import { GeometryStore } from './geometry'
import { createGpuMaterial, gpuMaterialKey, type GpuMaterial } from './gpu-material'
import { retainAll, type GpuResource } from './gpu-resource'
import { chunkCount } from './index-chunks'
import { SceneTextures } from './textures'

/** A scene's own nodes and parts, however they have been moved or deformed. */
export interface Arrangement {
  nodes: readonly SceneNode[]
  parts: readonly Part[]
  /** They hold still under a clip, and so may not hold its pose. */
  bounds: Box | null
  posedBounds?: Box | null
  variant?: number | null
  /** For the materials and lights that its clip changes. */
  pose?: AnimationPose
  /** 1 for each node that is not drawn. */
  hidden?: Uint8Array
}

/** A model with its parts in their present places. */
export interface PosedModel extends Arrangement {
  scene: Scene
  /** Those that are shown, some of them merged. */
  drawables: readonly Drawable[]
  /** One for each part, shown or not. */
  partDrawables: readonly Drawable[]
  textures: SceneTextures
  deformations: DeformationStore
  /** Coarse copies of its large primitives. Null while they are still to come. */
  proxies: ReadonlyMap<Primitive, Primitive> | null
  /** A rough copy of all of it, which holds only while it is as it was saved. */
  loadPreview?: readonly Drawable[]
  /** It is that copy, of a model that is still on its way. */
  isLoadPreview?: boolean
  /** Its textures are still on their way. */
  isUntextured?: boolean
  /** Of two equal depths, as in most engines. Otherwise the first drawn stays. */
  laterWinsTies?: boolean
}

interface DrawList {
  partDrawables: Drawable[]
  hidden?: Uint8Array
  drawables: Drawable[]
}

export const savedArrangement = (scene: Scene): Arrangement => ({
  nodes: scene.nodes,
  parts: savedParts(scene),
  bounds: scene.bounds,
  hidden: hiddenByLevelOrFile(scene.nodes),
})

const isDrawListFor = (listing: DrawList | null, singles: Drawable[], hidden?: Uint8Array): listing is DrawList =>
  listing?.partDrawables === singles &&
  (listing.hidden === hidden || singles.every(({ part }) => !listing.hidden?.[part.node] === !hidden?.[part.node]))

/** A Scene's buffers and textures on one context. */
export class GpuScene {
  readonly textures: SceneTextures
  /** It is disposed of with this. */
  loadPreview: GpuScene | null = null
  private readonly materials = new Map<string, GpuMaterial>()
  private readonly geometry: GeometryStore
  private readonly batches: BatchCache
  private readonly deformations: DeformationStore
  private savedDrawList: DrawList | null = null
  private drawList: DrawList | null = null
  private last: {
    parts: readonly Part[]
    variant: number | null
    materials: readonly Material[]
    singles: Drawable[]
  } | null = null

  constructor(
    gl: WebGL2RenderingContext,
    readonly scene: Scene,
  ) {
    this.textures = new SceneTextures(gl, scene)
    this.geometry = new GeometryStore(gl)
    this.batches = new BatchCache(gl)
    this.deformations = new DeformationStore(gl)
  }

  /** Makes the looks and merges the small parts. After this it can be drawn. */
  *prepare(): GpuTask {
    const { scene } = this
    const { parts, hidden } = savedArrangement(scene)
    this.materials.clear()
    this.last = null
    for (const primitive of scene.meshes.flatMap((mesh) => mesh.primitives))
      for (const material of Object.values(primitive.variants ?? {}))
        this.getMaterial(primitive, material, scene.materials)
    yield 0
    const singles = this.getPartDrawables(parts, null, scene.materials)
    const drawables: Drawable[] = []
    for (const drawable of this.batches.update(singles, ({ part }) => !hidden?.[part.node])) {
      drawables.push(drawable)
      yield 0
    }
    this.savedDrawList = this.drawList = { partDrawables: singles, hidden, drawables }
  }

  /** Uploads the geometry that is shown at first, as it arrives. */
  *uploadGeometry(): GpuTask {
    const drawables = this.savedDrawList?.drawables ?? []
    const release = retainAll(geometryStoresOf(drawables))
    try {
      for (const { part, geometry } of drawables) {
        for (let chunk = 0; chunk < chunkCount(part.source); chunk++) {
          if (!geometry.has(part.source, chunk)) yield* geometry.upload(part.source, chunk)
        }
      }
    } finally {
      release()
    }
  }

  /** The importer's, and those from decoding and binding the images. */
  get warnings(): string[] {
    const ofLooks = new Set([...this.materials.values()].flatMap(({ warning }) => warning ?? []))
    return [...this.scene.warnings, ...this.textures.warnings, ...ofLooks]
  }

  pose(arrangement: Arrangement): PosedModel {
    const { parts, variant = null, pose, hidden } = arrangement
    const materials = applyTracks(this.scene.materials, 'materials', pose?.clip ?? null, pose?.time ?? 0)
    const singles = this.getPartDrawables(parts, variant, materials)
    if (!isDrawListFor(this.drawList, singles, hidden))
      this.drawList = {
        partDrawables: singles,
        hidden,
        drawables: [...this.batches.update(singles, ({ part }) => !hidden?.[part.node])],
      }
    const sketch = this.drawList === this.savedDrawList ? this.loadPreview?.savedDrawList?.drawables : undefined
    return {
      ...arrangement,
      scene: this.scene,
      partDrawables: singles,
      drawables: this.drawList.drawables,
      textures: this.textures,
      deformations: this.deformations,
      proxies: null,
      loadPreview: sketch,
    }
  }

  dispose(): void {
    for (const held of [this.textures, this.geometry, this.batches, this.deformations, this.loadPreview])
      held?.dispose()
  }

  private getPartDrawables(parts: readonly Part[], variant: number | null, materials: readonly Material[]): Drawable[] {
    if (this.last?.parts !== parts || this.last.variant !== variant || this.last.materials !== materials) {
      const singles = parts.map((part, index) => {
        const look = this.getMaterial(part.source, materialOf(part.source, variant), materials)
        return createDrawable(index, part, look, this.geometry, this.deformations)
      })
      this.last = { parts, variant, materials, singles }
    }
    return this.last.singles
  }

  private getMaterial(primitive: Primitive, material: number, materials: readonly Material[]): GpuMaterial {
    const key = gpuMaterialKey(primitive, material)
    const known = this.materials.get(key)
    const look =
      known?.source === materials[material] ? known : createGpuMaterial(primitive, materials[material], this.textures)
    this.materials.set(key, look)
    return look
  }
}

/** Everything on the GPU that drawing a model may use. */
export function resourcesOf(model: PosedModel | null | undefined): GpuResource[] {
  if (!model) return []
  const stores = [model.drawables, model.partDrawables, model.loadPreview ?? []].flatMap(geometryStoresOf)
  return [model.textures, model.deformations, ...stores]
}

/** What shadows have to cover: the model as it stands now, and the way down to the ground. */
export function shadowBounds({ bounds, posedBounds }: Arrangement & { bounds: Box }, upAxis: UpAxis): Box {
  const { min, max } = posedBounds ?? bounds
  const floor = (axis: number): number => Math.min(min[axis], bounds.min[axis])
  return { min: upAxis === 'y' ? [min[0], floor(1), min[2]] : [min[0], min[1], floor(2)], max }
}

/** The model with its stand-ins in the place of what they stand for, or else as its sketch. */
export function withProxies(model: PosedModel): PosedModel {
  if (!model.proxies && model.loadPreview) return { ...model, drawables: model.loadPreview, isUntextured: false }
  const drawables = model.drawables.map((drawable) => {
    const primitive = model.proxies?.get(drawable.part.primitive)
    return primitive ? { ...drawable, part: { ...drawable.part, primitive, source: primitive } } : drawable
  })
  return { ...model, drawables }
}
