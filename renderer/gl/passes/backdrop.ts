import { setUniforms } from 'twgl.js'
import { rayThrough, type Camera } from '@core/camera/camera'
import { placeGrid } from '@core/camera/grid'
import { tanHalfFov } from '@core/camera/view'
import type { Box } from '@core/math/box'
import { scale, subtract, type Vec3 } from '@core/math/vec3'
import { drawFullScreen, type Device } from '../device'
import type { LightSetup } from '../lights'
import { definesOf, type ShaderInputs } from '../programs'
import type { GroundShadowMap } from './ground-shadow'

const AXIS_COLORS: Vec3[] = [
  [0.94, 0.38, 0.4],
  [0.5, 0.79, 0.36],
  [0.36, 0.6, 0.96],
]

/** The middle of the picture, its corners, and the grid. */
const DARK_COLORS = [0.25, 0.258, 0.278, 0.135, 0.14, 0.155, 0.62, 0.62, 0.62]
const LIGHT_COLORS = [0.93, 0.93, 0.94, 0.78, 0.79, 0.81, 0.2, 0.2, 0.2]

export interface Backdrop {
  lightSetup: LightSetup
  light: ShaderInputs
  hasGrid: boolean
  isLinear: boolean
  shadow: GroundShadowMap | null
}

/** Fills the bound target with the background, the grid and the shadow on the ground. */
export function drawBackdrop(
  device: Device,
  camera: Camera,
  bounds: Box | null,
  backdrop: Backdrop,
  pixelRatio: number,
): void {
  const { lightSetup: stage, light, hasGrid, isLinear } = backdrop
  const { background, blursOwn } = stage.lighting
  const { axes, level, cell, fade, radius } = placeGrid(camera, bounds)
  const inCells = (vector: Vec3): Vec3 => scale([vector[axes[0]], vector[axes[1]], vector[axes[2]]], 1 / cell)
  // Positions are given from a crossing of major lines near the pivot, so that they are small enough for float32.
  const pivot = inCells(camera.view.pose.target)
  const anchor: Vec3 = [Math.round(pivot[0] / 100) * 100, Math.round(pivot[1] / 100) * 100, level / cell]

  const { width, height } = camera.size
  const middle = rayThrough(camera, [width / 2, height / 2])
  const right = rayThrough(camera, [width, height / 2])
  const top = rayThrough(camera, [width / 2, 0])
  const acrossScreen = (key: 'origin' | 'direction'): number[] =>
    [right, top].flatMap((ray) => inCells(subtract(ray[key], middle[key])))

  const ground = axes[2]
  const seesGround =
    camera.view.lens.projection === 'ortho' ? camera.basis.forward[ground] < 0 : camera.view.pose.eye[ground] > level
  const shadow = seesGround && backdrop.shadow?.upAxis === ground ? backdrop.shadow : null
  // An ortho camera would see a single colour, so it gets the background of its field of view.
  const tan = tanHalfFov(camera.view.lens)
  const defines = definesOf({
    SHOWS_ENVIRONMENT: background === 'environment',
    SHOWS_PANORAMA: background === 'environment' && stage.environment.backdrop !== undefined && !blursOwn,
    IS_LINEAR: isLinear,
    HAS_GRID: hasGrid,
    HAS_GROUND_SHADOW: shadow !== null,
  })

  setUniforms(device.programs.use('backdrop', [...defines, ...(background === 'environment' ? light.defines : [])]), {
    ...light.uniforms,
    ...(shadow && {
      u_groundShadow: shadow.texture,
      u_shadowSquare: [...subtract(inCells(shadow.middle), anchor).slice(0, 2), cell / shadow.side],
    }),
    u_colors: background === 'light' ? LIGHT_COLORS : DARK_COLORS,
    u_viewDirection: [(tan * width) / height, 0, 0, 0, tan, 0, 0, 0, -1],
    u_ndcDepth: 0.5,
    u_rayOrigin: [...acrossScreen('origin'), ...subtract(inCells(middle.origin), anchor)],
    u_rayDirection: [...acrossScreen('direction'), ...inCells(middle.direction)],
    u_isOrtho: camera.view.lens.projection === 'ortho',
    u_cellFade: fade,
    u_gridDisc: [pivot[0] - anchor[0], pivot[1] - anchor[1], radius / cell],
    u_worldOrigin: [-anchor[0], -anchor[1]],
    u_axisColors: [...AXIS_COLORS[axes[0]], ...AXIS_COLORS[axes[1]]],
    u_lineWidth: pixelRatio,
  })
  drawFullScreen(device)
}
