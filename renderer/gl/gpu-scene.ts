import type { Pose } from '@core/animation/pose'
import { tracked } from '@core/animation/tracks'
import type { UpAxis } from '@core/camera/view'
import type { Box } from '@core/math/box'
import { undrawnAsSaved } from '@core/scene/levels'
import type { Material } from '@core/scene/material'
import { savedParts, type Part } from '@core/scene/parts'
import { materialOf, type Primitive, type Scene, type SceneNode } from '@core/scene/scene'
import { Batches } from './batches'
import { Deformations } from './deformations'
import { drawableOf, type Drawable } from './drawable'
import type { Work } from './frames/work'
import { GeometryStore } from './geometry'
import { runCount } from './index-runs'
import { createLook, lookKey, type Look } from './look'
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
  textures: SceneTextures
  deformations: Deformations
  /** Coarse copies of its large primitives. Null while they are still to come. */
  standIns: ReadonlyMap<Primitive, Primitive> | null
  /** A rough copy of all of it, which holds only while it is as it was saved. */
  sketch?: readonly Drawable[]
  /** It is that copy, of a model that is still on its way. */
  isSketch?: boolean
  /** Its textures are still on their way. */
  isUntextured?: boolean
  /** Of two equal depths, as in most engines. Otherwise the first drawn stays. */
  laterWinsTies?: boolean
}

interface Listing {
  singles: Drawable[]
  hidden?: Uint8Array
  drawables: Drawable[]
}

export const asSaved = (scene: Scene): Arrangement => ({
  nodes: scene.nodes,
  parts: savedParts(scene),
  bounds: scene.bounds,
  hidden: undrawnAsSaved(scene.nodes),
})

const lists = (listing: Listing | null, singles: Drawable[], hidden?: Uint8Array): listing is Listing =>
  listing?.singles === singles &&
  (listing.hidden === hidden || singles.every(({ part }) => !listing.hidden?.[part.node] === !hidden?.[part.node]))

/** A Scene's buffers and textures on one context. */
export class GpuScene {
  readonly textures: SceneTextures
  /** It is disposed of with this. */
  sketch: GpuScene | null = null
  private readonly looks = new Map<string, Look>()
  private readonly geometry: GeometryStore
  private readonly batches: Batches
  private readonly deformations: Deformations
  private saved: Listing | null = null
  private listing: Listing | null = null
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
    this.batches = new Batches(gl)
    this.deformations = new Deformations(gl)
  }

  /** Makes the looks and merges the small parts. After this it can be drawn. */
  *arrange(): Work {
    const { scene } = this
    const { parts, hidden } = asSaved(scene)
    this.looks.clear()
    this.last = null
    for (const primitive of scene.meshes.flatMap((mesh) => mesh.primitives))
      for (const material of Object.values(primitive.variants ?? {})) this.lookOf(primitive, material, scene.materials)
    yield 0
    const singles = this.singlesOf(parts, null, scene.materials)
    const drawables: Drawable[] = []
    for (const drawable of this.batches.of(singles, ({ part }) => !hidden?.[part.node])) {
      drawables.push(drawable)
      yield 0
    }
    this.saved = this.listing = { singles, hidden, drawables }
  }

  /** Uploads the geometry that is shown at first, as it arrives. */
  *fill(): Work {
    for (const { part, geometry } of this.saved?.drawables ?? [])
      for (let run = 0; run < runCount(part.source); run++)
        if (!geometry.holds(part.source, run)) yield* geometry.fill(part.source, run)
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
    if (!lists(this.listing, singles, hidden))
      this.listing = { singles, hidden, drawables: [...this.batches.of(singles, ({ part }) => !hidden?.[part.node])] }
    const sketch = this.listing === this.saved ? this.sketch?.saved?.drawables : undefined
    return {
      ...arrangement,
      scene: this.scene,
      singles,
      drawables: this.listing.drawables,
      textures: this.textures,
      deformations: this.deformations,
      standIns: null,
      sketch,
    }
  }

  dispose(): void {
    for (const held of [this.textures, this.geometry, this.batches, this.deformations, this.sketch]) held?.dispose()
  }

  private singlesOf(parts: readonly Part[], variant: number | null, materials: readonly Material[]): Drawable[] {
    if (this.last?.parts !== parts || this.last.variant !== variant || this.last.materials !== materials) {
      const singles = parts.map((part, index) => {
        const look = this.lookOf(part.source, materialOf(part.source, variant), materials)
        return drawableOf(index, part, look, this.geometry, this.deformations)
      })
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

/** What shadows have to cover: the model as it stands now, and the way down to the ground. */
export function reachOf({ bounds, posedBounds }: Arrangement & { bounds: Box }, upAxis: UpAxis): Box {
  const { min, max } = posedBounds ?? bounds
  const floor = (axis: number): number => Math.min(min[axis], bounds.min[axis])
  return { min: upAxis === 'y' ? [min[0], floor(1), min[2]] : [min[0], min[1], floor(2)], max }
}

/** The model with its stand-ins in the place of what they stand for, or else as its sketch. */
export function coarse(model: PosedModel): PosedModel {
  if (!model.standIns && model.sketch) return { ...model, drawables: model.sketch, isUntextured: false }
  const drawables = model.drawables.map((drawable) => {
    const primitive = model.standIns?.get(drawable.part.primitive)
    return primitive ? { ...drawable, part: { ...drawable.part, primitive, source: primitive } } : drawable
  })
  return { ...model, drawables }
}
