// Draws a model's surfaces in the right order: the opaque parts, their back faces, and then the transparent parts.
import { setUniforms } from 'twgl.js'
import type { Camera } from '@core/camera/camera'
import { centre } from '@core/math/box'
import { multiply, transformPoint } from '@core/math/mat4'
import { isHeavy } from '@core/scene/scene'
import { beginDepthTest, resumeDepthTest } from '../depth-mode'
import { setCapability, type Device } from '../device'
import type { Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import type { ShaderInputs } from '../programs'
import { frontDistance, type Uniforms } from '../uniforms'
import { drawEach } from './draw-each'
import { frameInputs, setPartUniforms, type FrameContext } from './frame-context'

/** A pass over the model with one of the programs that read its materials. */
export interface ModelPass extends FrameContext {
  program: 'lit' | 'debugView' | 'depthView' | 'probe' | 'gBuffer' | 'glow'
  inputs?: readonly Partial<ShaderInputs>[]
  /** Draws back faces even where the material culls them. */
  showsBackFaces?: boolean
  /** Draws the cap of a section. It is called before the parts are drawn, with the depth test on. */
  drawCap?(): void
  /** Copies the bound target, and returns the uniforms by which glass refracts it. Without this, glass is opaque. */
  copyBehind?(): Uniforms
}

type Faces = 'front' | 'back' | 'both'

/** What differs between the runs over some parts within one ModelPass. */
interface SubPass {
  facesOf(drawable: Drawable): Faces
  inputs?: Partial<ShaderInputs>
  isBlended?: boolean
  /** Draws the faces a few depth steps farther away than they are. */
  hasDepthOffset?: boolean
}

/** Glass shows other glass behind it only through a fresh copy of the picture, and each copy is costly. */
const MAX_BACKGROUND_COPIES = 4
const DEPTH_OFFSET = { slopeFactor: 0.05, steps: 4 }

/** Has the later of two equal depths win, if the model asks for that. */
function applyTieRule({ gl }: Device, model: PosedModel, pass: ModelPass): void {
  if (model.laterWinsTies) gl.depthFunc(pass.depthMode.setup.reversed ? gl.GEQUAL : gl.LEQUAL)
}

function drawParts(
  device: Device,
  model: PosedModel,
  pass: ModelPass,
  drawables: readonly Drawable[],
  subPass: SubPass,
): GpuTask {
  const { gl } = device
  const { setup } = pass.depthMode
  let currentFaces: Faces | undefined
  return drawEach(device, drawables, {
    program: pass.program,
    inputs: [frameInputs(pass), ...(pass.inputs ?? []), subPass.inputs ?? {}],
    materialInputs: ({ material }) => (model.isUntextured ? material.untextured : material),
    begin() {
      currentFaces = undefined
      pass.bindTarget()
      resumeDepthTest(device, setup)
      applyTieRule(device, model, pass)
      gl.depthMask(!subPass.isBlended)
      setCapability(device, gl.BLEND, subPass.isBlended)
      setCapability(device, gl.POLYGON_OFFSET_FILL, subPass.hasDepthOffset)
      if (subPass.hasDepthOffset) {
        const away = setup.reversed ? -1 : 1
        gl.polygonOffset(away * DEPTH_OFFSET.slopeFactor, away * DEPTH_OFFSET.steps)
      }
    },
    setUpPart(program, drawable) {
      const faces = subPass.facesOf(drawable)
      if (faces !== currentFaces) {
        currentFaces = faces
        setCapability(device, gl.CULL_FACE, faces !== 'both')
        gl.cullFace(faces === 'back' ? gl.FRONT : gl.BACK)
      }
      setPartUniforms(program, pass.camera, drawable.part)
      if (pass.program === 'probe') setUniforms(program, { u_partNumber: drawable.index + 1 })
      gl.frontFace(drawable.isMirrored ? gl.CW : gl.CCW)
    },
  })
}

/**
 * Whether a part is closed, opaque, uncut and wholly beyond the near plane, so that none of its back faces can show.
 */
function hidesOwnBackFaces({ part, material }: Drawable, { camera, sectionPlane, showsBackFaces }: ModelPass): boolean {
  if (!part.primitive.isSolid || sectionPlane || showsBackFaces || material.source.alphaMode !== 'opaque') return false
  const viewFromPositions = multiply(camera.viewFromWorld, part.worldFromPositions)
  return frontDistance(camera, viewFromPositions, part.primitive.bounds) > camera.mapping.near
}

/**
 * Draws opaque parts in the order given.
 *
 * Where a format has no sidedness, the two sides of a sheet may be two faces in the same place with different
 * materials. Engines cull the hidden one. Here it is drawn, in case it is the only one, but last and set back. A heavy
 * model of one material is spared that second run.
 */
function* drawOpaque(device: Device, model: PosedModel, pass: ModelPass, drawables: readonly Drawable[]): GpuTask {
  const mayHaveDoubledFaces = model.scene.materials.length > 1 || !isHeavy(model.scene)
  const drawsBackFacesLast = ({ material }: Drawable): boolean =>
    pass.showsBackFaces || (material.source.sides === 'unspecified' && mayHaveDoubledFaces)

  yield* drawParts(device, model, pass, drawables, {
    facesOf(drawable) {
      if (drawsBackFacesLast(drawable) || hidesOwnBackFaces(drawable, pass)) return 'front'
      return drawable.material.source.sides === 'single' ? 'front' : 'both'
    },
  })

  const withBackFaces = drawables.filter(
    (drawable) =>
      drawsBackFacesLast(drawable) &&
      drawable.part.primitive.mode === 'triangles' &&
      !hidesOwnBackFaces(drawable, pass),
  )
  if (withBackFaces.length === 0) return
  // The passes that measure depth must see it as it is.
  const hasDepthOffset = pass.program === 'lit' || pass.program === 'debugView'
  yield* drawParts(device, model, pass, withBackFaces, { facesOf: () => 'back', hasDepthOffset })
}

/** Sorts by the depth of the centres of the parts' bounds. */
function sortBackToFront(drawables: readonly Drawable[], { viewFromWorld }: Camera): Drawable[] {
  const viewZ = ({ part }: Drawable): number =>
    transformPoint(viewFromWorld, transformPoint(part.worldFromPositions, centre(part.primitive.bounds)))[2]
  return drawables
    .map((drawable) => ({ drawable, z: viewZ(drawable) }))
    .sort((a, b) => a.z - b.z)
    .map(({ drawable }) => drawable)
}

/** Draws blended parts and glass from back to front. Of a two-sided part, the back faces come first. */
function* drawTransparent(device: Device, model: PosedModel, pass: ModelPass, drawables: readonly Drawable[]): GpuTask {
  const sorted = sortBackToFront(drawables, pass.camera)
  const glass = pass.copyBehind ? sorted.filter(({ material }) => material.isGlass) : []
  // The farthest glass needs a copy in any case. The other copies go to the nearest.
  const needsFreshCopy = new Set([glass[0], ...glass.slice(1 - MAX_BACKGROUND_COPIES)])
  let behind: Uniforms | undefined
  for (const drawable of sorted) {
    if (needsFreshCopy.has(drawable)) behind = pass.copyBehind?.()
    const { isGlass, source } = drawable.material
    // Glass draws what lies behind it itself, and so needs no blending unless its material asks for that.
    const inputs = isGlass && behind ? { defines: ['IS_REFRACTING'], uniforms: behind } : undefined
    const isBlended = source.alphaMode === 'blend'
    const isTwoSided = source.sides !== 'single' && drawable.part.primitive.mode === 'triangles'
    const sides: Faces[] = isTwoSided ? ['back', 'front'] : ['front']
    for (const faces of sides) {
      yield* drawParts(device, model, pass, [drawable], { facesOf: () => faces, inputs, isBlended })
    }
  }
}

/** Clears the bound target's depth, and draws the model into it. Only the lit program draws anything transparent. */
export function* drawModel(device: Device, model: PosedModel, pass: ModelPass): GpuTask {
  const { gl } = device
  const hasTransparency = pass.program === 'lit' && !model.isUntextured
  const isTransparent = ({ material }: Drawable): boolean =>
    hasTransparency && (material.source.alphaMode === 'blend' || (material.isGlass && pass.copyBehind !== undefined))
  const opaque = model.drawables.filter((drawable) => !isTransparent(drawable))

  beginDepthTest(device, pass.depthMode.setup)
  applyTieRule(device, model, pass)
  pass.drawCap?.()
  yield* drawOpaque(device, model, pass, opaque)
  yield* drawTransparent(device, model, pass, model.drawables.filter(isTransparent))
  for (const capability of [gl.DEPTH_TEST, gl.BLEND, gl.POLYGON_OFFSET_FILL]) gl.disable(capability)
}
