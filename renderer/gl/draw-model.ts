import { setUniforms, type ProgramInfo } from 'twgl.js'
import type { Camera } from '@core/camera/camera'
import { centre } from '@core/math/box'
import { multiply, transformPoint } from '@core/math/mat4'
import { beginDepthTest } from './depth-mode'
import type { Device } from './device'
import { draw, type Drawable } from './drawable'
import { frameShader, place, useProgram, type Frame } from './frame'
import { isHeavy, type PosedModel } from './gpu-scene'
import type { Look } from './look'
import type { Shader } from './programs'
import { frontOf } from './uniforms'

export interface ModelPass extends Frame {
  program: 'lit' | 'debugView' | 'depthView' | 'probe'
  shaders?: readonly Partial<Shader>[]
  showsBacks?: boolean
  /** Draws what is solid but is no part, with the depth test on. */
  drawCap?(): void
  /** Gives glass a copy of the bound target. Without it, glass is drawn as a solid. */
  copyBehind?(): WebGLTexture | undefined
}

type Faces = 'front' | 'back' | 'both'

/** Glass shows other glass behind it only through a fresh copy of the picture. The nearest parts get these. */
const MOST_COPIES = 4

function drawParts(
  device: Device,
  pass: ModelPass,
  parts: readonly Drawable[],
  facesOf: (drawable: Drawable) => Faces,
): void {
  const { gl } = device
  const shaders = [frameShader(pass), ...(pass.shaders ?? [])]
  let current: { look: Look; program: ProgramInfo } | undefined
  let faces: Faces | undefined
  for (const drawable of parts) {
    const { index, part, look, isMirrored } = drawable
    if (current?.look !== look) current = { look, program: useProgram(device, pass.program, look, ...shaders) }
    if (faces !== (faces = facesOf(drawable))) {
      if (faces === 'both') gl.disable(gl.CULL_FACE)
      else gl.enable(gl.CULL_FACE)
      gl.cullFace(faces === 'back' ? gl.FRONT : gl.BACK)
    }
    place(current.program, pass.camera, part)
    if (pass.program === 'probe') setUniforms(current.program, { u_partNumber: index + 1 })
    gl.frontFace(isMirrored ? gl.CW : gl.CCW)
    draw(drawable)
  }
}

const ownSides = ({ material }: Look): Faces => (material.sides === 'single' ? 'front' : 'both')

function farthestFirst(parts: readonly Drawable[], { viewFromWorld }: Camera): Drawable[] {
  const viewZ = ({ part }: Drawable): number =>
    transformPoint(viewFromWorld, transformPoint(part.worldFromPositions, centre(part.primitive.bounds)))[2]
  return parts
    .map((drawable) => ({ drawable, z: viewZ(drawable) }))
    .sort((a, b) => a.z - b.z)
    .map(({ drawable }) => drawable)
}

/** Back to front. Of a two-sided part, the far side comes first. */
function drawSeeThrough(device: Device, pass: ModelPass, parts: readonly Drawable[]): void {
  const { gl } = device
  const sorted = farthestFirst(parts, pass.camera)
  const panes = pass.copyBehind ? sorted.filter(({ look }) => look.isGlass) : []
  const copying = new Set([panes[0], ...panes.slice(1 - MOST_COPIES)])
  let behind: WebGLTexture | undefined
  for (const drawable of sorted) {
    if (copying.has(drawable)) behind = pass.copyBehind?.()
    const { isGlass, material } = drawable.look
    // Glass takes the place of what it shows.
    const isPane = isGlass && behind !== undefined
    if (material.alphaMode === 'blend') gl.enable(gl.BLEND)
    else gl.disable(gl.BLEND)
    gl.depthMask(material.alphaMode !== 'blend')
    const own = isPane
      ? { ...pass, shaders: [...(pass.shaders ?? []), { defines: ['SEES_BEHIND'], uniforms: { u_behind: behind } }] }
      : pass
    const hasBacks = material.sides !== 'single' && drawable.part.primitive.mode === 'triangles'
    if (hasBacks) drawParts(device, own, [drawable], () => 'back')
    drawParts(device, own, [drawable], () => 'front')
  }
  gl.disable(gl.BLEND)
}

/** Clears the bound target's depth and draws the model into it, opaque parts in the file's order. */
export function drawModel(device: Device, { drawables, scene, laterWinsTies }: PosedModel, pass: ModelPass): void {
  const { gl } = device
  const isSeeThrough = ({ look }: Drawable): boolean =>
    pass.program === 'lit' && (look.material.alphaMode === 'blend' || (look.isGlass && pass.copyBehind !== undefined))
  const solid = drawables.filter((drawable) => !isSeeThrough(drawable))
  beginDepthTest(device, pass.depthMode.setup)
  if (laterWinsTies) gl.depthFunc(pass.depthMode.setup.reversed ? gl.GEQUAL : gl.LEQUAL)
  pass.drawCap?.()

  // Where a format has no sidedness, the two sides of a sheet may be two faces in the same place with different
  // materials. Engines cull the hidden one. Here it is drawn, in case it is the only one, but last and set back.
  // A heavy model of one material is spared that second pass.
  const backsGiveWay = ({ material }: Look): boolean =>
    pass.showsBacks || (material.sides === 'unspecified' && (scene.materials.length > 1 || !isHeavy(scene)))
  const hidesBacks = ({ part, look }: Drawable): boolean => {
    if (!part.primitive.isSolid || pass.cut || pass.showsBacks || look.material.alphaMode !== 'opaque') return false
    const { camera } = pass
    return (
      frontOf(camera, multiply(camera.viewFromWorld, part.worldFromPositions), part.primitive.bounds) >
      camera.mapping.near
    )
  }
  drawParts(device, pass, solid, (drawable) =>
    backsGiveWay(drawable.look) || hidesBacks(drawable) ? 'front' : ownSides(drawable.look),
  )
  if (pass.program === 'lit' || pass.program === 'debugView') gl.enable(gl.POLYGON_OFFSET_FILL)
  const away = pass.depthMode.setup.reversed ? -1 : 1
  gl.polygonOffset(0.05 * away, 4 * away)
  const withBacks = solid.filter(
    (drawable) => backsGiveWay(drawable.look) && drawable.part.primitive.mode === 'triangles' && !hidesBacks(drawable),
  )
  drawParts(device, pass, withBacks, () => 'back')
  gl.disable(gl.POLYGON_OFFSET_FILL)

  drawSeeThrough(device, pass, drawables.filter(isSeeThrough))
  gl.disable(gl.DEPTH_TEST)
}
