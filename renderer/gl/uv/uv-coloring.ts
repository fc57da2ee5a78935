import type { UvShading } from '@core/light/shading'
import { materialOf } from '@core/scene/scene'
import { hasUvs, uvLayoutBounds, uvMappingOf, type UvMapping } from '@core/uv/layout'
import { resumeDepthTest } from '../depth-mode'
import { setCapability, type Device } from '../device'
import type { Drawable } from '../drawable'
import { areKeysEqual, identityOf } from '../frames/change-detection'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { drawEach } from '../passes/draw-each'
import { frameInputs, setPartUniforms, type FrameContext } from '../passes/frame-context'
import type { ShaderInputs } from '../programs'
import type { RenderRequest } from '../render-request'
import { RenderTarget } from '../render-target'
import { computeOverlayBias } from '../uniforms'
import { coloringInputs, countCoverage, layoutDrawables, layoutInputs } from './draw-layout'

/** The texels of all the materials' coverage maps together, and the largest side of one. */
const TOTAL_COVERAGE_TEXELS = 2 ** 25
const MAX_COVERAGE_SIDE = 2048

/** How many faces cover each texel of one material's layout. It is counted only for the overlap shading. */
interface CoverageMap {
  target: RenderTarget
  isCounted: boolean
}

/** The layout inputs for a window that just holds the UVs of some drawables. */
function fitLayout(drawables: readonly Drawable[], mapping: UvMapping): ShaderInputs {
  const primitives = drawables.map(({ part }) => part.source)
  const { min, max } = uvLayoutBounds(primitives, mapping)
  const centre = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2]
  return layoutInputs(mapping, centre, [2 / (max[0] - min[0]), 2 / (max[1] - min[1])])
}

/** Colours a model's surface by the overlap, stretch or texel density of its UVs. Each material has its own layout. */
export class UvColoringPass {
  /** By the material's index. */
  private readonly coverageMaps = new Map<number, CoverageMap>()
  /** The key of what those were counted for. */
  private coverageKey: unknown[] = []

  constructor(private readonly device: Device) {}

  /** The frame's target must hold the model's depth. */
  *draw(
    model: PosedModel,
    frame: FrameContext,
    shading: UvShading,
    { uvMap, uvSet }: Pick<RenderRequest, 'uvMap' | 'uvSet'>,
  ): GpuTask {
    const { device } = this
    const { gl } = device
    const { scene, parts, hidden, variant } = model
    const key = [identityOf(scene), hidden, variant, uvMap, uvSet]
    if (!areKeysEqual(key, this.coverageKey)) this.release()
    this.coverageKey = key
    const side = Math.min(MAX_COVERAGE_SIDE, Math.ceil(Math.sqrt(TOTAL_COVERAGE_TEXELS / scene.materials.length)))
    const { biasedViewFromWorld, u_depthBias } = computeOverlayBias(frame.camera)
    const byMaterial = Map.groupBy(model.drawables, ({ index }) => materialOf(parts[index].source, variant ?? null))

    for (const [materialIndex, drawables] of byMaterial) {
      const material = scene.materials[materialIndex]
      const mapping = uvMappingOf(scene, material, uvMap ? material.textures[uvMap] : undefined, uvSet)
      const flat = layoutDrawables(model, materialIndex, mapping)
      const layout = fitLayout(flat, mapping)
      const coverage = this.coverageMaps.get(materialIndex) ?? { target: new RenderTarget(gl), isCounted: false }
      this.coverageMaps.set(materialIndex, coverage)
      if (shading === 'uv-overlap' && !coverage.isCounted && flat.length > 0) {
        yield* countCoverage(device, coverage.target, { width: side, height: side }, flat, frame.camera, layout)
        coverage.isCounted = true
      }

      const withUvs = drawables.filter(({ part }) => hasUvs(part.source, mapping))
      const coloring = coloringInputs(shading, model, coverage.target)
      yield* drawEach(device, withUvs, {
        program: 'uv',
        inputs: [frameInputs(frame), layout, coloring, { uniforms: { u_depthBias } }],
        begin() {
          frame.bindTarget()
          resumeDepthTest(device, frame.depthMode.setup)
          gl.depthMask(false)
          gl.cullFace(gl.BACK)
          setCapability(device, gl.CULL_FACE, material.sides === 'single')
        },
        setUpPart(program, { part, isMirrored }) {
          setPartUniforms(program, frame.camera, part, biasedViewFromWorld)
          gl.frontFace(isMirrored ? gl.CW : gl.CCW)
        },
      })
    }
    gl.disable(gl.DEPTH_TEST)
  }

  /** Frees the coverage maps. */
  release(): void {
    for (const { target } of this.coverageMaps.values()) target.dispose()
    this.coverageMaps.clear()
  }
}
