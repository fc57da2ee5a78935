import { computeRigStatistics, type RigStatistics } from '@core/animation/rig'
import type { Camera, Pixel } from '@core/camera/camera'
import { examineMeshes, findPartFaults, type ExaminedMeshes, type Fault } from '@core/checks/faults'
import { EMPTY_SCENE } from '@core/document/empty-scene'
import type { Cure } from '@core/flicker/cures'
import type { Verdict } from '@core/flicker/place'
import {
  applyRepairToMaterials,
  applyRepairToParts,
  createRepair,
  type Repair,
  type RepairablePlace,
} from '@core/flicker/repair'
import type { Viewing } from '@core/flicker/viewing'
import type { Vec3 } from '@core/math/vec3'
import { findClearView, type ClearView } from '@core/overlaps/occlusion'
import type { Overlap } from '@core/overlaps/overlap'
import { isGeometryChecked } from '@core/policy/checking'
import { findLayerPatch, findLayers, type LayerQuery, type ProbeLayer } from '@core/probe/layers'
import { locateSurfacePoint, type PixelReading, type SurfacePoint } from '@core/probe/probe'
import { listParts, type Part } from '@core/scene/parts'
import { createProxyMesh } from '@core/scene/proxy-mesh'
import { unpackScene, type PackedScene } from '@core/scene/receiver'
import { elementCount, materialOf, type Primitive, type SceneNode } from '@core/scene/scene'
import { computeStatistics, type Statistics } from '@core/scene/statistics'
import { findPickCandidates, type PickCandidate } from '@core/spatial/pick-candidates'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { findTriangleAtUv, type Uv, type UvMapping } from '@core/uv/layout'
import { FlickerSearcher, type ProgressListener, type SearchedModel } from './flicker-searcher'
import type { SearchInput } from './search-input'

/** Picking draws a part without a BVH whole. Above this many triangles, that is no quicker than drawing everything. */
const MAX_ELEMENTS_WITHOUT_BVH = 50_000

/** A point on a triangle, by its barycentric weights. */
export interface PointOnPart {
  part: number
  triangle: number
  weights: Vec3
}

/**
 * The geometry work on one model that would stall the window. It runs in the document's worker, where the model's
 * arrays are shared memory and so are not copied. Parts are named by their indices, which the window has too.
 */
export class ModelAnalysis {
  private scene = EMPTY_SCENE
  private parts: Part[] = []
  private examinedMeshes: ExaminedMeshes | undefined
  /** The model with the repair that was last previewed. */
  private repaired: SearchedModel | null = null
  private readonly searcher = new FlickerSearcher()
  private readonly repairedSearcher = new FlickerSearcher()

  setScene(packed: PackedScene): void {
    this.scene = unpackScene(packed) ?? EMPTY_SCENE
  }

  /** Poses the model. Null stands for the scene's own nodes, which saves sending them. */
  setNodes(nodes: readonly SceneNode[] | null): void {
    this.parts = listParts({ ...this.scene, nodes: nodes ?? this.scene.nodes })
  }

  /** Resolves to null if a later search, or `cancelFlickerSearch`, ended this one. */
  findFlicker(input: SearchInput, viewing: Viewing, onProgress: ProgressListener): Promise<Verdict | null> {
    return this.searcher.search({ ...this.scene, parts: this.parts }, input, viewing, onProgress)
  }

  cancelFlickerSearch(): void {
    this.searcher.cancel()
  }

  /** Works out what a cure changes, and keeps a copy of the model with that change for `findFlickerAfterRepair`. */
  previewRepair(place: RepairablePlace, cure: Cure, variant: number | null): Repair {
    const { parts, scene } = this
    const repair = createRepair(parts, place, cure)
    this.repaired = {
      parts: applyRepairToParts(parts, repair),
      materials: applyRepairToMaterials(scene.materials, parts, repair, variant),
      images: scene.images,
    }
    return repair
  }

  async findFlickerAfterRepair(input: SearchInput, viewing: Viewing): Promise<Verdict | null> {
    return this.repaired && this.repairedSearcher.search(this.repaired, input, viewing)
  }

  /** Finds the exact point of the surface that the GPU drew at a pixel. */
  locatePoint(camera: Camera, pixel: Pixel, reading: Omit<PixelReading, 'measured'>): SurfacePoint {
    return locateSurfacePoint(camera, pixel, this.parts[reading.part], reading)
  }

  /** The parts and triangles that may cover a pixel. Null if that would save little, as a large part has no BVH yet. */
  findPickCandidates(camera: Camera, pixel: Pixel, pixelRatio: number): PickCandidate[] | null {
    const candidates = findPickCandidates(this.parts, camera, pixel, pixelRatio)
    const isSlowToDraw = ({ part, triangles }: PickCandidate): boolean =>
      !triangles && elementCount(this.parts[part].primitive) > MAX_ELEMENTS_WITHOUT_BVH
    return candidates.some(isSlowToDraw) ? null : candidates
  }

  /** Every surface under a pixel, the nearest first. */
  findLayers(query: LayerQuery): ProbeLayer[] {
    return findLayers(this.parts, this.scene.materials, query)
  }

  /** The triangles of one of those surfaces around the pixel. */
  findLayerPatch({ camera, pixel }: LayerQuery, layer: ProbeLayer): number[] {
    return findLayerPatch(this.parts[layer.part], camera, pixel, layer)
  }

  /** The first of the given parts that has a triangle at `uv` in the UV layout. */
  pickUv(partIndices: readonly number[], mapping: UvMapping, uv: Uv): PointOnPart | null {
    for (const part of partIndices) {
      const point = findTriangleAtUv(this.parts[part].source, mapping, uv)
      if (point) return { part, ...point }
    }
    return null
  }

  computeRigStatistics(): RigStatistics {
    return computeRigStatistics(this.scene)
  }

  /** Simplifies a primitive to about `share` of its triangles or points. */
  createProxyMesh(primitive: Primitive, share: number): ReturnType<typeof createProxyMesh> {
    return createProxyMesh(primitive, share)
  }

  findFaults(metresPerUnit: number | null): Fault[] {
    const { scene, parts } = this
    return isGeometryChecked(scene) ? findPartFaults(this.examine(), parts, scene.materials, metresPerUnit) : []
  }

  /** Measures the nodes that `nodeMask` has a 1 for. Without a mask, it measures all that the file does not hide. */
  computeStatistics(nodeMask: Uint8Array | null, variant: number | null): Statistics {
    const { hidden, bodies } = this.examine()
    const parts = this.parts.filter(({ node }) => (nodeMask ? nodeMask[node] : !hidden[node]))
    return computeStatistics(parts, bodies, ({ source }) => materialOf(source, variant))
  }

  /** Gives 1 for each part that belongs to a surface without open edges. */
  findClosedParts(): Uint8Array {
    const closedBodies = this.examine().bodies.filter(({ volume }) => volume !== null)
    const closedPrimitives = new Set(closedBodies.flatMap(({ primitives }) => primitives))
    return Uint8Array.from(this.parts, ({ source }) => Number(closedPrimitives.has(source)))
  }

  /** Finds a direction from which a spot can be seen, from as near to `distance` away as the model allows. */
  findClearView(spot: Overlap['spot'], distance: number): ClearView {
    return findClearView(gatherSurfaces(this.parts, this.scene.materials), spot, distance)
  }

  /** The meshes' topology takes long to work out, and does not depend on the pose. */
  private examine(): ExaminedMeshes {
    this.examinedMeshes ??= examineMeshes(this.scene)
    return this.examinedMeshes
  }
}
