// Narrows down what the GPU must draw to find the surface at one pixel. Each part's bounds are tested against the
// pixel's ray, and then, if the part already has a BVH, so are its triangles.
import { gather } from '../basics/growable'
import { rayThrough, type Camera, type Pixel } from '../camera/camera'
import { heightAt } from '../camera/view'
import type { Box } from '../math/box'
import type { Part } from '../scene/parts'
import type { BoxQuery } from './box-query'
import { RayCaster } from './ray-caster'
import { cachedTriangleBvh } from './surfaces'

/** A part that may be drawn at a pixel. */
export interface PickCandidate {
  /** An index into the parts. */
  part: number
  /** The triangles that may cover the pixel, in ascending order. Null stands for the whole part. */
  triangles: Uint32Array | null
}

/** How far a triangle may miss the ray and still be drawn, since a rasteriser snaps its corners a little. */
const TRIANGLE_SLACK_PIXELS = 0.25
/** How far a point or a line, which is drawn with a width, may miss the ray. The pixel ratio multiplies it. */
const POINT_AND_LINE_SLACK_PIXELS = 2

/** Sets the query's box to enclose `bounds`, which are in the space of its items. */
function fitQueryBox({ frameFromItems: m, box }: BoxQuery, { min, max }: Box): void {
  for (let row = 0; row < 3; row++) {
    let low = m[4 * row + 3]
    let high = m[4 * row + 3]
    for (let k = 0; k < 3; k++) {
      low += Math.min(m[4 * row + k] * min[k], m[4 * row + k] * max[k])
      high += Math.max(m[4 * row + k] * min[k], m[4 * row + k] * max[k])
    }
    box[row] = low
    box[row + 3] = high
  }
}

/** Lists everything that may be drawn at a pixel. It builds no BVH, so it is quick on a model that has just opened. */
export function findPickCandidates(
  parts: readonly Part[],
  camera: Camera,
  pixel: Pixel,
  pixelRatio: number,
): PickCandidate[] {
  const caster = new RayCaster()
  caster.aim(rayThrough(camera, pixel), 0, 0)
  const { query } = caster
  const { box } = query
  const candidates: PickCandidate[] = []
  parts.forEach(({ primitive, worldFromPositions }, part) => {
    query.setItemTransform(worldFromPositions)
    fitQueryBox(query, primitive.bounds)
    const slackPixels =
      primitive.mode === 'triangles' ? TRIANGLE_SLACK_PIXELS : POINT_AND_LINE_SLACK_PIXELS * pixelRatio
    // The ray is the z axis of the query's frame, so `box[5]` is the distance to the part's far end.
    const slack = (slackPixels * heightAt(camera.view.lens, Math.abs(box[5]))) / camera.size.height
    const isOnRay = box[0] <= slack && box[1] <= slack && box[3] >= -slack && box[4] >= -slack
    if (!isOnRay) return

    const bvh = cachedTriangleBvh(primitive)
    if (!bvh) {
      candidates.push({ part, triangles: null })
      return
    }
    box.set([-slack, -slack, box[2] - slack, slack, slack, box[5] + slack])
    query.search(bvh)
    candidates.push({ part, triangles: gather(bvh.order, 1, query.foundSlots.view()).sort() })
  })
  return candidates
}
