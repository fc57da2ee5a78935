// The simple shapes, as polygons.
import { normalize, type Vec3 } from '@core/math/vec3'
import type { Prim } from '../compose/stage'
import type { Polygons } from './polygons'

const SEGMENTS_AROUND = 32
const SEGMENTS_POLE_TO_EQUATOR = 8

/** A point of an outline that is turned about Z, with its normal. */
type Ring = [radius: number, z: number, outward: number, upward: number]

interface Corner {
  point: Vec3
  normal: Vec3
}

/** Each run of rings goes from the bottom to the top, and is smooth within itself. */
function lathe(...runs: Ring[][]): Corner[][] {
  const cornerAt = ([radius, z, outward, upward]: Ring, step: number): Corner => {
    const angle = (2 * Math.PI * (step % SEGMENTS_AROUND)) / SEGMENTS_AROUND
    const x = Math.cos(angle)
    const y = Math.sin(angle)
    return { point: [radius * x, radius * y, z], normal: normalize([outward * x, outward * y, upward]) }
  }
  return runs.flatMap((rings) =>
    rings.slice(1).flatMap((upper, i) => {
      const lower = rings[i]
      if (lower[0] === upper[0] && (lower[0] === 0 || lower[1] === upper[1])) return []
      return Array.from({ length: SEGMENTS_AROUND }, (_, step) => [
        cornerAt(lower, step),
        ...(lower[0] === 0 ? [] : [cornerAt(lower, step + 1)]),
        cornerAt(upper, step + 1),
        ...(upper[0] === 0 ? [] : [cornerAt(upper, step)]),
      ])
    }),
  )
}

/** From the pole to the equator, of the lower half if `side` is −1. */
const hemisphereRings = (radius: number, z: number, side: number): Ring[] =>
  Array.from({ length: SEGMENTS_POLE_TO_EQUATOR + 1 }, (_, i) => {
    const outward = Math.sin((Math.PI * i) / 2 / SEGMENTS_POLE_TO_EQUATOR)
    const upward = i < SEGMENTS_POLE_TO_EQUATOR ? side * Math.cos((Math.PI * i) / 2 / SEGMENTS_POLE_TO_EQUATOR) : 0
    return [radius * outward, z + radius * upward, outward, upward]
  })

const capsuleFaces = (lower: number, upper: number, half: number): Corner[][] =>
  lathe([...hemisphereRings(lower, -half, -1), ...hemisphereRings(upper, half, 1).reverse()])

const frustumFaces = (lower: number, upper: number, half: number): Corner[][] =>
  lathe(
    [
      [0, -half, 0, -1],
      [lower, -half, 0, -1],
    ],
    [
      [lower, -half, 2 * half, lower - upper],
      [upper, half, 2 * half, lower - upper],
    ],
    [
      [upper, half, 0, 1],
      [0, half, 0, 1],
    ],
  )

/** Turns Z into another axis, and keeps the handedness. */
const alignToAxis = ([x, y, z]: Vec3, axis: string): Vec3 =>
  axis === 'X' ? [z, x, y] : axis === 'Y' ? [y, z, x] : [x, y, z]

const rectangleFace = (x: number, y: number, z: number, side: number, axis = 'Z'): Corner[] =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([u, v]) => ({
    point: alignToAxis([u * x * side, v * y, z * side], axis),
    normal: alignToAxis([0, 0, side], axis),
  }))

function shapeFaces(prim: Prim): Corner[][] | null {
  const half = (name: string, usual: number): number => prim.number(name, usual) / 2
  const radii = (usual: number): [number, number] => {
    const radius = prim.number('radius', usual)
    return [prim.number('radiusBottom', radius), prim.number('radiusTop', radius)]
  }
  switch (prim.typeName.replace(/_1$/, '')) {
    case 'Cube': {
      const size = half('size', 2)
      return [...'XYZ'].flatMap((axis) => [1, -1].map((side) => rectangleFace(size, size, size, side, axis)))
    }
    case 'Plane': {
      // Its width lies along X, or along Z where X is its axis.
      const width = half('width', 2)
      const length = half('length', 2)
      return [prim.text('axis', 'Z') === 'Z' ? rectangleFace(width, length, 0, 1) : rectangleFace(length, width, 0, 1)]
    }
    case 'Sphere':
      return capsuleFaces(...radii(1), 0)
    case 'Capsule':
      return capsuleFaces(...radii(0.5), half('height', 1))
    case 'Cylinder':
      return frustumFaces(...radii(1), half('height', 2))
    case 'Cone':
      return frustumFaces(prim.number('radius', 1), 0, half('height', 2))
    default:
      return null
  }
}

export const isShape = (typeName: string): boolean =>
  /^(Cube|Plane|Sphere|Cone|(Capsule|Cylinder)(_1)?)$/.test(typeName)

export function tessellateShape(prim: Prim): Polygons | null {
  const faces = shapeFaces(prim)
  if (!faces) return null
  const axis = prim.text('axis', 'Z')
  const distinct = new Map<string, Corner & { vertex: number }>()
  const vertices = Int32Array.from(faces.flat(), (corner) => {
    const key = `${corner.point} ${corner.normal}`
    const known = distinct.get(key) ?? { ...corner, vertex: distinct.size }
    distinct.set(key, known)
    return known.vertex
  })
  const flat = (field: keyof Corner): Float32Array =>
    Float32Array.from([...distinct.values()].flatMap((corner) => alignToAxis(corner[field], axis)))
  const counts = faces.map(({ length }) => length)
  return { points: flat('point'), normals: flat('normal'), counts, vertices, isLeftHanded: false, isSmooth: true }
}
