import { setUniforms } from 'twgl.js'
import type { Camera } from '@core/camera/camera'
import { centre } from '@core/math/box'
import { multiply, transformPoint } from '@core/math/mat4'
import { isHeavy } from '@core/scene/scene'
import { beginDepthTest, resumeDepthTest } from '../depth-mode'
import type { Device } from '../device'
import type { Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import type { GpuMaterial } from '../gpu-material'
import type { PosedModel } from '../gpu-scene'
import type { ShaderInputs } from '../programs'
import { frontDistance, type Uniforms } from '../uniforms'
import { drawEach } from './draw-each'
import { frameInputs, setPartUniforms, type FrameContext } from './frame-context'

export interface ModelPass extends FrameContext {
  program: 'lit' | 'debugView' | 'depthView' | 'probe' | 'gBuffer' | 'glow'
  inputs?: readonly Partial<ShaderInputs>[]
  showsBackFaces?: boolean
  /** Draws what is solid but is no part, with the depth test on. */
  drawCap?(): void
  /** Gives glass its uniforms for a copy of the bound target. Without it, glass is drawn as a solid. */
  copyBehind?(): Uniforms
}

type Faces = 'front' | 'back' | 'both'

/** Glass shows other glass behind it only through a fresh copy of the picture. The nearest parts get these. */
const MAX_BACKGROUND_COPIES = 4

interface SubPass {
  facesOf(drawable: Drawable): Faces
  inputs?: Partial<ShaderInputs>
  isBlended?: boolean
  /** A few steps farther away than it is. */
  hasDepthOffset?: boolean
}

function drawParts(
  device: Device,
  { isUntextured, laterWinsTies }: PosedModel,
  pass: ModelPass,
  parts: readonly Drawable[],
  round: SubPass,
): GpuTask {
  const { gl } = device
  const { setup } = pass.depthMode
  let faces: Faces | undefined
  const switchTo = (ability: number, isOn?: boolean): void => (isOn ? gl.enable(ability) : gl.disable(ability))
  return drawEach(device, parts, {
    program: pass.program,
    inputs: [frameInputs(pass), ...(pass.inputs ?? []), round.inputs ?? {}],
    materialInputs: ({ material: look }) => (isUntextured ? look.untextured : look),
    begin() {
      faces = undefined
      pass.bindTarget()
      resumeDepthTest(device, setup)
      if (laterWinsTies) gl.depthFunc(setup.reversed ? gl.GEQUAL : gl.LEQUAL)
      gl.depthMask(!round.isBlended)
      switchTo(gl.BLEND, round.isBlended)
      switchTo(gl.POLYGON_OFFSET_FILL, round.hasDepthOffset)
      if (round.hasDepthOffset) gl.polygonOffset(setup.reversed ? -0.05 : 0.05, setup.reversed ? -4 : 4)
    },
    setUpPart(program, drawable) {
      if (faces !== (faces = round.facesOf(drawable))) {
        switchTo(gl.CULL_FACE, faces !== 'both')
        gl.cullFace(faces === 'back' ? gl.FRONT : gl.BACK)
      }
      setPartUniforms(program, pass.camera, drawable.part)
      if (pass.program === 'probe') setUniforms(program, { u_partNumber: drawable.index + 1 })
      gl.frontFace(drawable.isMirrored ? gl.CW : gl.CCW)
    },
  })
}

const materialFaces = ({ source: material }: GpuMaterial): Faces => (material.sides === 'single' ? 'front' : 'both')

function sortBackToFront(parts: readonly Drawable[], { viewFromWorld }: Camera): Drawable[] {
  const viewZ = ({ part }: Drawable): number =>
    transformPoint(viewFromWorld, transformPoint(part.worldFromPositions, centre(part.primitive.bounds)))[2]
  return parts
    .map((drawable) => ({ drawable, z: viewZ(drawable) }))
    .sort((a, b) => a.z - b.z)
    .map(({ drawable }) => drawable)
}

/** Back to front. Of a two-sided part, the far side comes first. */
function* drawTransparent(device: Device, model: PosedModel, pass: ModelPass, parts: readonly Drawable[]): GpuTask {
  const sorted = sortBackToFront(parts, pass.camera)
  const panes = pass.copyBehind ? sorted.filter(({ material: look }) => look.isGlass) : []
  const copying = new Set([panes[0], ...panes.slice(1 - MAX_BACKGROUND_COPIES)])
  let behind: Uniforms | undefined
  for (const drawable of sorted) {
    if (copying.has(drawable)) behind = pass.copyBehind?.()
    const { isGlass, source: material } = drawable.material
    // Glass takes the place of what it shows.
    const shader = isGlass && behind ? { defines: ['IS_REFRACTING'], uniforms: behind } : undefined
    const hasBacks = material.sides !== 'single' && drawable.part.primitive.mode === 'triangles'
    for (const faces of hasBacks ? (['back', 'front'] as const) : (['front'] as const))
      yield* drawParts(device, model, pass, [drawable], {
        facesOf: () => faces,
        inputs: shader,
        isBlended: material.alphaMode === 'blend',
      })
  }
}

/** Clears the bound target's depth and draws the model into it, opaque parts in the file's order. */
export function* drawModel(device: Device, model: PosedModel, pass: ModelPass): GpuTask {
  const { gl } = device
  const { drawables, scene, laterWinsTies, isUntextured } = model
  const isSeeThrough = ({ material: look }: Drawable): boolean =>
    pass.program === 'lit' &&
    !isUntextured &&
    (look.source.alphaMode === 'blend' || (look.isGlass && pass.copyBehind !== undefined))
  const solid = drawables.filter((drawable) => !isSeeThrough(drawable))
  beginDepthTest(device, pass.depthMode.setup)
  if (laterWinsTies) gl.depthFunc(pass.depthMode.setup.reversed ? gl.GEQUAL : gl.LEQUAL)
  pass.drawCap?.()

  // Where a format has no sidedness, the two sides of a sheet may be two faces in the same place with different
  // materials. Engines cull the hidden one. Here it is drawn, in case it is the only one, but last and set back.
  // A heavy model of one material is spared that second pass.
  const backsGiveWay = ({ source: material }: GpuMaterial): boolean =>
    pass.showsBackFaces || (material.sides === 'unspecified' && (scene.materials.length > 1 || !isHeavy(scene)))
  const hidesBacks = ({ part, material: look }: Drawable): boolean => {
    if (!part.primitive.isSolid || pass.sectionPlane || pass.showsBackFaces || look.source.alphaMode !== 'opaque')
      return false
    const { camera } = pass
    return (
      frontDistance(camera, multiply(camera.viewFromWorld, part.worldFromPositions), part.primitive.bounds) >
      camera.mapping.near
    )
  }
  yield* drawParts(device, model, pass, solid, {
    facesOf: (drawable) =>
      backsGiveWay(drawable.material) || hidesBacks(drawable) ? 'front' : materialFaces(drawable.material),
  })
  const withBacks = solid.filter(
    (drawable) =>
      backsGiveWay(drawable.material) && drawable.part.primitive.mode === 'triangles' && !hidesBacks(drawable),
  )
  const isSetBack = pass.program === 'lit' || pass.program === 'debugView'
  if (withBacks.length > 0)
    yield* drawParts(device, model, pass, withBacks, { facesOf: () => 'back', hasDepthOffset: isSetBack })
  yield* drawTransparent(device, model, pass, drawables.filter(isSeeThrough))
  for (const ability of [gl.DEPTH_TEST, gl.BLEND, gl.POLYGON_OFFSET_FILL]) gl.disable(ability)
}
