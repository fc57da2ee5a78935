import { setUniforms } from 'twgl.js'
import { rayThrough, type Camera } from '@core/camera/camera'
import { placeGrid } from '@core/camera/grid'
import { tanHalfFov } from '@core/camera/view'
import type { Box } from '@core/math/box'
import { scale, subtract, type Vec3 } from '@core/math/vec3'
import { drawFullScreen, FULL_SCREEN_DEPTH, type Device } from '../device'
import type { LightSetup } from '../lights'
import { definesOf, type ShaderInputs } from '../programs'
import type { GroundShadowMap } from './ground-shadow'

/** The sRGB colours of the X, Y and Z axes. */
const AXIS_COLORS: Vec3[] = [
  [0.94, 0.38, 0.4],
  [0.5, 0.79, 0.36],
  [0.36, 0.6, 0.96],
]

/** Each is three sRGB colours: of the picture's centre, of its corners, and of the grid. */
const DARK_COLORS = [0.25, 0.258, 0.278, 0.135, 0.14, 0.155, 0.62, 0.62, 0.62]
const LIGHT_COLORS = [0.93, 0.93, 0.94, 0.78, 0.79, 0.81, 0.2, 0.2, 0.2]

/** The grid's boldest lines are this many of its smallest cells apart. */
const MAJOR_CELLS = 100

export interface Backdrop {
  lightSetup: LightSetup
  /** The inputs from an EnvironmentLight. */
  environment: ShaderInputs
  hasGrid: boolean
  /** Whether the target has the layers for blending in linear light. */
  isLinear: boolean
  groundShadow: GroundShadowMap | null
}

const nearestMajorLine = (cells: number): number => Math.round(cells / MAJOR_CELLS) * MAJOR_CELLS

/** Fills the bound target with the background, the grid and the shadow on the ground. */
export function drawBackdrop(
  device: Device,
  camera: Camera,
  bounds: Box | null,
  { lightSetup, environment, hasGrid, isLinear, groundShadow }: Backdrop,
  pixelRatio: number,
): void {
  const { background, blursOwn } = lightSetup.lighting
  const { lens, pose } = camera.view
  const isOrtho = lens.projection === 'ortho'
  const { axes, level, cell, fade, radius } = placeGrid(camera, bounds)
  const inCells = (vector: Vec3): Vec3 => scale([vector[axes[0]], vector[axes[1]], vector[axes[2]]], 1 / cell)
  // Grid space starts at a crossing of major lines near the pivot, so that its coordinates are small enough for
  // float32.
  const pivot = inCells(pose.target)
  const gridOrigin: Vec3 = [nearestMajorLine(pivot[0]), nearestMajorLine(pivot[1]), level / cell]
  const inGridSpace = (point: Vec3): Vec3 => subtract(inCells(point), gridOrigin)

  // A pixel's ray is linear in its NDC, so three rays give them all.
  const { width, height } = camera.size
  const centreRay = rayThrough(camera, [width / 2, height / 2])
  const edgeRays = [rayThrough(camera, [width, height / 2]), rayThrough(camera, [width / 2, 0])]
  const changePerNdc = (key: 'origin' | 'direction'): number[] =>
    edgeRays.flatMap((ray) => inCells(subtract(ray[key], centreRay[key])))

  const normalAxis = axes[2]
  const seesGroundFromAbove = isOrtho ? camera.basis.forward[normalAxis] < 0 : pose.eye[normalAxis] > level
  const shadow = seesGroundFromAbove && groundShadow?.upAxis === normalAxis ? groundShadow : null
  const showsEnvironment = background === 'environment'
  const defines = definesOf({
    SHOWS_ENVIRONMENT: showsEnvironment,
    SHOWS_PANORAMA: showsEnvironment && lightSetup.environment.backdrop !== undefined && !blursOwn,
    IS_LINEAR: isLinear,
    HAS_GRID: hasGrid,
    HAS_GROUND_SHADOW: shadow !== null,
  })
  // An ortho camera would see a single colour of the environment, so it gets the background of its field of view.
  const halfHeight = tanHalfFov(lens)

  const program = device.programs.use('backdrop', showsEnvironment ? [...defines, ...environment.defines] : defines)
  setUniforms(program, {
    ...environment.uniforms,
    ...(shadow && {
      u_groundShadow: shadow.texture,
      u_shadowSquare: [...inGridSpace(shadow.centre).slice(0, 2), cell / shadow.side],
    }),
    u_colors: background === 'light' ? LIGHT_COLORS : DARK_COLORS,
    u_viewDirection: [(halfHeight * width) / height, 0, 0, 0, halfHeight, 0, 0, 0, -1],
    u_ndcDepth: FULL_SCREEN_DEPTH,
    u_rayOrigin: [...changePerNdc('origin'), ...inGridSpace(centreRay.origin)],
    u_rayDirection: [...changePerNdc('direction'), ...inCells(centreRay.direction)],
    u_isOrtho: isOrtho,
    u_cellFade: fade,
    u_gridDisc: [pivot[0] - gridOrigin[0], pivot[1] - gridOrigin[1], radius / cell],
    u_worldOrigin: [-gridOrigin[0], -gridOrigin[1]],
    u_axisColors: [...AXIS_COLORS[axes[0]], ...AXIS_COLORS[axes[1]]],
    u_lineWidth: pixelRatio,
  })
  drawFullScreen(device)
}
