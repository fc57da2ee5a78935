// Geometry work that would stall the window. The model's arrays are in shared memory, so they are not copied here.
import { expose } from 'comlink'
import { computeRigStatistics, type RigStatistics } from '@core/animation/rig'
import type { Camera, Pixel } from '@core/camera/camera'
import { examineMeshes, findPartFaults, type ExaminedMeshes, type Fault } from '@core/checks/faults'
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
import { findLayerPatch, findLayers, type LayerQuery, type ProbeLayer } from '@core/probe/layers'
import { locateSurfacePoint, type PixelReading, type SurfacePoint } from '@core/probe/probe'
import type { Material } from '@core/scene/material'
import { listParts, type Part } from '@core/scene/parts'
import { createProxyMesh } from '@core/scene/proxy-mesh'
import { unpackScene, type PackedScene } from '@core/scene/receiver'
import { elementCount, materialOf, type Scene, type SceneNode } from '@core/scene/scene'
import { computeStatistics, type Statistics } from '@core/scene/statistics'
import { findPickCandidates, type PickCandidate } from '@core/spatial/pick-candidates'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { findTriangleAtUv, type Uv, type UvMapping } from '@core/uv/layout'
import { Judging, type Report, type Subject } from './judging'

const MAX_UNINDEXED = 50_000

let model: Pick<Scene, 'nodes' | 'meshes' | 'skins' | 'materials' | 'images' | 'isSkeleton'> = {
  nodes: [],
  meshes: [],
  skins: [],
  materials: [],
  images: [],
}
let parts: Part[] = []
let withCure: { parts: Part[]; materials: Material[] } = { parts: [], materials: [] }
let examinedMeshes: ExaminedMeshes | undefined
const asItIs = new Judging()
const cured = new Judging()

const examined = (): ExaminedMeshes => (examinedMeshes ??= examineMeshes(model))

const analyst = {
  setScene(packed: PackedScene): void {
    model = unpackScene(packed) ?? model
  },

  /** Null is the scene's own. */
  setNodes(nodes: readonly SceneNode[] | null): void {
    parts = listParts({ ...model, nodes: nodes ?? model.nodes })
  },

  judge: (subject: Subject, viewing: Viewing, report: Report): Promise<Verdict | null> =>
    asItIs.judge({ ...model, parts }, subject, viewing, report),

  cancelJudging: (): void => asItIs.cancel(),

  /** `judgeCured` then judges the model with it. */
  mend(place: RepairablePlace, cure: Cure, variant: number | null): Repair {
    const mend = createRepair(parts, place, cure)
    withCure = {
      parts: applyRepairToParts(parts, mend),
      materials: applyRepairToMaterials(model.materials, parts, mend, variant),
    }
    return mend
  },

  judgeCured: (subject: Subject, viewing: Viewing): Promise<Verdict | null> =>
    cured.judge({ ...model, ...withCure }, subject, viewing),

  locate: (camera: Camera, pixel: Pixel, reading: Omit<PixelReading, 'measured'>): SurfacePoint =>
    locateSurfacePoint(camera, pixel, parts[reading.part], reading),

  /** Null where too much is left to draw, because a large part has no hierarchy yet. */
  candidates(camera: Camera, pixel: Pixel, pixelRatio: number): PickCandidate[] | null {
    const found = findPickCandidates(parts, camera, pixel, pixelRatio)
    return found.some(({ part, triangles }) => !triangles && elementCount(parts[part].primitive) > MAX_UNINDEXED)
      ? null
      : found
  },

  layers: (question: LayerQuery): ProbeLayer[] => findLayers(parts, model.materials, question),

  patch: ({ camera, pixel }: LayerQuery, layer: ProbeLayer): number[] =>
    findLayerPatch(parts[layer.part], camera, pixel, layer),

  /** Among the given parts. */
  pickUv(
    among: readonly number[],
    sheet: UvMapping,
    place: Uv,
  ): { part: number; triangle: number; weights: Vec3 } | null {
    for (const part of among) {
      const found = findTriangleAtUv(parts[part].source, sheet, place)
      if (found) return { part, ...found }
    }
    return null
  },

  rig: (): RigStatistics => computeRigStatistics(model),

  standInFor: createProxyMesh,

  faults: (metresPerUnit: number | null): Fault[] =>
    model.isSkeleton ? [] : findPartFaults(examined(), parts, model.materials, metresPerUnit),

  /** Of the nodes that `chosen` has a 1 for, or else of all but those that the file hides. */
  statistics: (chosen: Uint8Array | null, variant: number | null): Statistics =>
    computeStatistics(
      parts.filter(({ node }) => (chosen ? chosen[node] : !examined().hidden[node])),
      examined().bodies,
      ({ source }) => materialOf(source, variant),
    ),

  /** 1 for each part that belongs to a surface without open edges. */
  closedParts(): Uint8Array {
    const closed = new Set(examined().bodies.flatMap(({ volume, primitives }) => (volume === null ? [] : primitives)))
    return Uint8Array.from(parts, ({ source }) => +closed.has(source))
  },

  lookout: (spot: Overlap['spot'], wanted: number): ClearView =>
    findClearView(gatherSurfaces(parts, model.materials), spot, wanted),
}

export type Analyst = typeof analyst
expose(analyst)
