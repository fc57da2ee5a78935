import { gather } from '../basics/growable'
import { rayThrough, type Camera, type Pixel } from '../camera/camera'
import { heightAt } from '../camera/view'
import type { Part } from '../scene/parts'
import { RayCaster } from './ray-caster'
import { cachedTriangleBvh } from './surfaces'

/** What may be drawn at a pixel. Null stands for all of the part. */
export interface PickCandidate {
  part: number
  triangles: Uint32Array | null
}

/** In pixels: a rasteriser snaps corners a little, and points and lines have a width. */
const TRIANGLE_SLACK = 0.25
const OTHER_SLACK = 2

/** All that the GPU need draw to find what is at a pixel. A part's triangles are narrowed down if it has its hierarchy. */
export function findPickCandidates(
  parts: readonly Part[],
  camera: Camera,
  pixel: Pixel,
  pixelRatio: number,
): PickCandidate[] {
  const ray = rayThrough(camera, pixel)
  const caster = new RayCaster()
  const { query: region } = caster
  const f = region.frameFromItems
  caster.aim(ray, 0, 0)
  const found: PickCandidate[] = []
  parts.forEach(({ primitive, worldFromPositions }, part) => {
    const { min, max } = primitive.bounds
    region.setItemTransform(worldFromPositions)
    for (let row = 0; row < 3; row++) {
      let low = f[4 * row + 3]
      let high = f[4 * row + 3]
      for (let k = 0; k < 3; k++) {
        low += Math.min(f[4 * row + k] * min[k], f[4 * row + k] * max[k])
        high += Math.max(f[4 * row + k] * min[k], f[4 * row + k] * max[k])
      }
      region.box[row] = low
      region.box[row + 3] = high
    }
    const { box } = region
    const pixels = primitive.mode === 'triangles' ? TRIANGLE_SLACK : OTHER_SLACK * pixelRatio
    const slack = (pixels * heightAt(camera.view.lens, Math.abs(box[5]))) / camera.size.height
    if (!(box[0] <= slack && box[1] <= slack && box[3] >= -slack && box[4] >= -slack)) return
    const bvh = cachedTriangleBvh(primitive)
    box.set([-slack, -slack, box[2] - slack, slack, slack, box[5] + slack])
    if (bvh) region.search(bvh)
    found.push({ part, triangles: bvh ? gather(bvh.order, 1, region.foundSlots.view()).sort() : null })
  })
  return found
}
