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

/** A scene's nodes and parts, however they have been moved, deformed or hidden. It holds nothing of the GPU's. */
export interface Arrangement {
  nodes: readonly SceneNode[]
  parts: readonly Part[]
  /** In world space. These bounds stay still while a clip plays, and so may not hold its pose. */
  bounds: Box | null
  /** Bounds that do hold the pose. */
  posedBounds?: Box | null
  /** The index of the chosen material variant. */
  variant?: number | null
  /** The clip and its time, for the materials and lights that the clip animates. */
  pose?: AnimationPose
  /** 1 for each node that is not drawn. */
  hidden?: Uint8Array
}

/** An arrangement together with all that drawing it needs. */
export interface PosedModel extends Arrangement {
  scene: Scene
  /** What is drawn: the parts that are shown, some of them merged into batches. */
  drawables: readonly Drawable[]
  /** One for each part, by its index, whether it is shown or not. */
  partDrawables: readonly Drawable[]
  textures: SceneTextures
  deformations: DeformationStore
  /** A coarse copy of each large primitive. Null while those are still to come. */
  proxies: ReadonlyMap<Primitive, Primitive> | null
  /** A rough copy of the whole model. It is present only while the model is arranged as it was saved. */
  loadPreview?: readonly Drawable[]
  /** Whether this model is itself the load preview of one that is still on its way. */
  isLoadPreview?: boolean
  /** Whether its textures are still on their way. */
  isUntextured?: boolean
  /** Whether the later of two equal depths wins, as in most engines. Otherwise the first drawn stays. */
  laterWinsTies?: boolean
}

/** The drawables to draw, and the parts and visibility that they were made from. */
interface DrawList {
  partDrawables: Drawable[]
  hidden?: Uint8Array
  drawables: Drawable[]
}

/** A drawable for each part, and the inputs that they were made from. */
interface PartDrawableCache {
  parts: readonly Part[]
  variant: number | null
  materials: readonly Material[]
  drawables: Drawable[]
}

/** The arrangement that a scene's file describes. */
export const savedArrangement = (scene: Scene): Arrangement => ({
  nodes: scene.nodes,
  parts: savedParts(scene),
  bounds: scene.bounds,
  hidden: hiddenByLevelOrFile(scene.nodes),
})

/** Whether a draw list was made from these parts, with the same ones hidden. */
const isDrawListFor = (list: DrawList | null, partDrawables: Drawable[], hidden?: Uint8Array): list is DrawList =>
  list?.partDrawables === partDrawables &&
  (list.hidden === hidden || partDrawables.every(({ part }) => !list.hidden?.[part.node] === !hidden?.[part.node]))

/** A Scene's buffers and textures on one context. */
export class GpuScene {
  readonly textures: SceneTextures
  /** The scene's load preview, which is disposed of together with it. */
  loadPreview: GpuScene | null = null
  private readonly materials = new Map<string, GpuMaterial>()
  private readonly geometry: GeometryStore
  private readonly batches: BatchCache
  private readonly deformations: DeformationStore
  private savedDrawList: DrawList | null = null
  private drawList: DrawList | null = null
  private partDrawableCache: PartDrawableCache | null = null

  constructor(
    gl: WebGL2RenderingContext,
    readonly scene: Scene,
  ) {
    this.textures = new SceneTextures(gl, scene)
    this.geometry = new GeometryStore(gl)
    this.batches = new BatchCache(gl)
    this.deformations = new DeformationStore(gl)
  }

  /** Makes the GPU materials, and the batches of the saved arrangement. Afterwards the scene can be drawn. */
  *prepare(): GpuTask {
    const { scene } = this
    const { parts, hidden } = savedArrangement(scene)
    this.materials.clear()
    this.partDrawableCache = null
    // The variants' materials are made too, so that `warnings` covers them.
    for (const primitive of scene.meshes.flatMap((mesh) => mesh.primitives)) {
      for (const index of Object.values(primitive.variants ?? {})) this.getMaterial(primitive, index, scene.materials)
    }
    yield 0
    const partDrawables = this.getPartDrawables(parts, null, scene.materials)
    const drawables: Drawable[] = []
    for (const drawable of this.batches.update(partDrawables, ({ part }) => !hidden?.[part.node])) {
      drawables.push(drawable)
      yield 0
    }
    this.savedDrawList = { partDrawables, hidden, drawables }
    this.drawList = this.savedDrawList
  }

  /** Uploads the geometry of the saved arrangement, as it arrives. Any other is uploaded when it is first drawn. */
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

  /** The importer's warnings, and those from decoding and binding the images. */
  get warnings(): string[] {
    const materialWarnings = new Set([...this.materials.values()].flatMap(({ warning }) => warning ?? []))
    return [...this.scene.warnings, ...this.textures.warnings, ...materialWarnings]
  }

  /** Makes an arrangement drawable. While its parts and their visibility stay the same, so does `drawables`. */
  pose(arrangement: Arrangement): PosedModel {
    const { parts, variant = null, pose, hidden } = arrangement
    const materials = applyTracks(this.scene.materials, 'materials', pose?.clip ?? null, pose?.time ?? 0)
    const partDrawables = this.getPartDrawables(parts, variant, materials)
    if (!isDrawListFor(this.drawList, partDrawables, hidden)) {
      const drawables = [...this.batches.update(partDrawables, ({ part }) => !hidden?.[part.node])]
      this.drawList = { partDrawables, hidden, drawables }
    }
    const isAsSaved = this.drawList === this.savedDrawList
    return {
      ...arrangement,
      scene: this.scene,
      partDrawables,
      drawables: this.drawList.drawables,
      textures: this.textures,
      deformations: this.deformations,
      proxies: null,
      loadPreview: isAsSaved ? this.loadPreview?.savedDrawList?.drawables : undefined,
    }
  }

  /** Frees its GL objects. Those that scheduled work is drawing with are freed when that work ends. */
  dispose(): void {
    for (const owned of [this.textures, this.geometry, this.batches, this.deformations, this.loadPreview]) {
      owned?.dispose()
    }
  }

  private getPartDrawables(parts: readonly Part[], variant: number | null, materials: readonly Material[]): Drawable[] {
    const cache = this.partDrawableCache
    if (cache?.parts === parts && cache.variant === variant && cache.materials === materials) return cache.drawables
    const drawables = parts.map((part, index) => {
      const material = this.getMaterial(part.source, materialOf(part.source, variant), materials)
      return createDrawable(index, part, material, this.geometry, this.deformations)
    })
    this.partDrawableCache = { parts, variant, materials, drawables }
    return drawables
  }

  private getMaterial(primitive: Primitive, index: number, materials: readonly Material[]): GpuMaterial {
    const key = gpuMaterialKey(primitive, index)
    const cached = this.materials.get(key)
    if (cached?.source === materials[index]) return cached
    const material = createGpuMaterial(primitive, materials[index], this.textures)
    this.materials.set(key, material)
    return material
  }
}

/** Everything on the GPU that drawing a model may use. */
export function resourcesOf(model: PosedModel | null | undefined): GpuResource[] {
  if (!model) return []
  const previewStores = model.loadPreview ? geometryStoresOf(model.loadPreview) : []
  const stores = [...geometryStoresOf(model.drawables), ...geometryStoresOf(model.partDrawables), ...previewStores]
  return [model.textures, model.deformations, ...stores]
}

/** The box that shadows have to cover: the posed model, and the way from it down to the ground. */
export function shadowBounds({ bounds, posedBounds }: Arrangement & { bounds: Box }, upAxis: UpAxis): Box {
  const { min, max } = posedBounds ?? bounds
  const floor = (axis: number): number => Math.min(min[axis], bounds.min[axis])
  return { min: upAxis === 'y' ? [min[0], floor(1), min[2]] : [min[0], min[1], floor(2)], max }
}

/** The model with proxies in the place of its large primitives. Until those have come, its load preview serves. */
export function withProxies(model: PosedModel): PosedModel {
  if (!model.proxies && model.loadPreview) return { ...model, drawables: model.loadPreview, isUntextured: false }
  const drawables = model.drawables.map((drawable) => {
    const proxy = model.proxies?.get(drawable.part.primitive)
    return proxy ? { ...drawable, part: { ...drawable.part, primitive: proxy, source: proxy } } : drawable
  })
  return { ...model, drawables }
}
