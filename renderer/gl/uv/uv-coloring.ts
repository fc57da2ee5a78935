import type { UvShading } from '@core/light/shading'
import { materialOf } from '@core/scene/scene'
import { hasUvs, uvLayoutBounds, uvMappingOf } from '@core/uv/layout'
import { resumeDepthTest } from '../depth-mode'
import type { Device } from '../device'
import { areKeysEqual, identityOf } from '../frames/change-detection'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { drawEach } from '../passes/draw-each'
import { frameInputs, setPartUniforms, type FrameContext } from '../passes/frame-context'
import type { RenderRequest } from '../render-request'
import { RenderTarget } from '../render-target'
import { computeOverlayBias } from '../uniforms'
import { coloringInputs, countCoverage, layoutDrawables, layoutInputs } from './draw-layout'

/** Of the pictures of overlaps, for all materials together. */
const TOTAL_COVERAGE_TEXELS = 2 ** 25
const MAX_COVERAGE_SIDE = 2048

/** Colours a model by its UVs. Each material is a layout of its own. */
export class UvColoringPass {
  private readonly covers = new Map<number, { target: RenderTarget; isCounted: boolean }>()
  private coveredFor: unknown[] = []

  constructor(private readonly device: Device) {}

  /** The bound target holds the model's depth. */
  *draw(
    model: PosedModel,
    frame: FrameContext,
    shading: UvShading,
    { uvMap, uvSet }: Pick<RenderRequest, 'uvMap' | 'uvSet'>,
  ): GpuTask {
    const { device } = this
    const { gl } = device
    const { liftedFromWorld, u_depthBias } = computeOverlayBias(frame.camera)
    const subject = [identityOf(model.scene), model.hidden, model.variant, uvMap, uvSet]
    if (!areKeysEqual(subject, this.coveredFor)) this.release()
    this.coveredFor = subject
    const side = Math.min(MAX_COVERAGE_SIDE, Math.ceil(Math.sqrt(TOTAL_COVERAGE_TEXELS / model.scene.materials.length)))
    for (const [index, drawables] of Map.groupBy(model.drawables, ({ index }) =>
      materialOf(model.parts[index].source, model.variant ?? null),
    )) {
      const material = model.scene.materials[index]
      const sheet = uvMappingOf(model.scene, material, uvMap ? material.textures[uvMap] : undefined, uvSet)
      const flat = layoutDrawables(model, index, sheet)
      const { min, max } = uvLayoutBounds(
        flat.map(({ part }) => part.source),
        sheet,
      )
      const onSheet = layoutInputs(sheet, [
        (min[0] + max[0]) / 2,
        (min[1] + max[1]) / 2,
        2 / (max[0] - min[0]),
        2 / (max[1] - min[1]),
      ])
      const cover = this.covers.get(index) ?? { target: new RenderTarget(gl), isCounted: false }
      this.covers.set(index, cover)
      if (shading === 'uv-overlap' && !cover.isCounted && flat.length > 0) {
        yield* countCoverage(device, cover.target, { width: side, height: side }, flat, frame.camera, onSheet)
        cover.isCounted = true
      }
      yield* drawEach(
        device,
        drawables.filter(({ part }) => hasUvs(part.source, sheet)),
        {
          program: 'uv',
          inputs: [
            frameInputs(frame),
            onSheet,
            coloringInputs(shading, model),
            { uniforms: { u_depthBias, u_coverage: cover.target.textures.color ?? null } },
          ],
          begin() {
            frame.bindTarget()
            resumeDepthTest(device, frame.depthMode.setup)
            gl.depthMask(false)
            gl.cullFace(gl.BACK)
            if (material.sides === 'single') gl.enable(gl.CULL_FACE)
            else gl.disable(gl.CULL_FACE)
          },
          setUpPart(program, { part, isMirrored }) {
            setPartUniforms(program, frame.camera, part, liftedFromWorld)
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
