import type { UvShading } from '@core/light/shading'
import { materialOf } from '@core/scene/scene'
import { boundsOn, hasUvs, sheetOf } from '@core/uv/layout'
import { resumeDepthTest } from '../depth-mode'
import type { Device } from '../device'
import { drawEach } from '../draw-each'
import { frameShader, place, type Frame } from '../frame'
import { areEqual, tokenOf } from '../frames/same-shot'
import type { Work } from '../frames/work'
import type { PosedModel } from '../gpu-scene'
import type { Shot } from '../shot'
import { Target } from '../target'
import { lifted } from '../uniforms'
import { coloringShader, countCovers, laidOut, sheetShader } from './flat'

/** Of the pictures of overlaps, for all materials together. */
const COVER_TEXELS = 2 ** 25
const MOST_COVER_SIDE = 2048

/** Colours a model by its UVs. Each material is a layout of its own. */
export class UvColoring {
  private readonly covers = new Map<number, { target: Target; isCounted: boolean }>()
  private coveredFor: unknown[] = []

  constructor(private readonly device: Device) {}

  /** The bound target holds the model's depth. */
  *draw(model: PosedModel, frame: Frame, shading: UvShading, { uvMap, uvSet }: Pick<Shot, 'uvMap' | 'uvSet'>): Work {
    const { device } = this
    const { gl } = device
    const { liftedFromWorld, u_lift } = lifted(frame.camera)
    const subject = [tokenOf(model.scene), model.hidden, model.variant, uvMap, uvSet]
    if (!areEqual(subject, this.coveredFor)) this.release()
    this.coveredFor = subject
    const side = Math.min(MOST_COVER_SIDE, Math.ceil(Math.sqrt(COVER_TEXELS / model.scene.materials.length)))
    for (const [index, drawables] of Map.groupBy(model.drawables, ({ index }) =>
      materialOf(model.parts[index].source, model.variant ?? null),
    )) {
      const material = model.scene.materials[index]
      const sheet = sheetOf(model.scene, material, uvMap ? material.textures[uvMap] : undefined, uvSet)
      const flat = laidOut(model, index, sheet)
      const { min, max } = boundsOn(
        flat.map(({ part }) => part.source),
        sheet,
      )
      const onSheet = sheetShader(sheet, [
        (min[0] + max[0]) / 2,
        (min[1] + max[1]) / 2,
        2 / (max[0] - min[0]),
        2 / (max[1] - min[1]),
      ])
      const cover = this.covers.get(index) ?? { target: new Target(gl), isCounted: false }
      this.covers.set(index, cover)
      if (shading === 'uv-overlap' && !cover.isCounted && flat.length > 0) {
        yield* countCovers(device, cover.target, { width: side, height: side }, flat, frame.camera, onSheet)
        cover.isCounted = true
      }
      yield* drawEach(
        device,
        drawables.filter(({ part }) => hasUvs(part.source, sheet)),
        {
          program: 'uv',
          shaders: [
            frameShader(frame),
            onSheet,
            coloringShader(shading, model),
            { uniforms: { u_lift, u_covers: cover.target.textures.color ?? null } },
          ],
          begin() {
            frame.resume()
            resumeDepthTest(device, frame.depthMode.setup)
            gl.depthMask(false)
            gl.cullFace(gl.BACK)
            if (material.sides === 'single') gl.enable(gl.CULL_FACE)
            else gl.disable(gl.CULL_FACE)
          },
          place(program, { part, isMirrored }) {
            place(program, frame.camera, part, liftedFromWorld)
            gl.frontFace(isMirrored ? gl.CW : gl.CCW)
          },
        },
      )
    }
    gl.disable(gl.DEPTH_TEST)
  }

  release(): void {
    for (const { target } of this.covers.values()) target.dispose()
    this.covers.clear()
  }
}
