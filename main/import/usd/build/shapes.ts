// Tessellates USD's intrinsic shapes: Cube, Plane, Sphere, Capsule, Cylinder and Cone. Each is built about the Z axis,
// and then turned to the axis that its prim names.
import { getOrCreate } from '@core/basics/collections'
import { normalize, type Vec3 } from '@core/math/vec3'
import type { Prim } from '../compose/stage'
import type { Polygons } from './polygons'

const SEGMENTS_AROUND = 32
const SEGMENTS_POLE_TO_EQUATOR = 8

/** A point of a profile that is revolved about Z, and the radial and axial parts of its normal, at any length. */
type Ring = [radius: number, z: number, normalOutward: number, normalUpward: number]

interface Corner {
  point: Vec3
  normal: Vec3
}

/** A face's corners, counter-clockwise as seen from outside. */
type Face = Corner[]

function cornerOnRing([radius, z, normalOutward, normalUpward]: Ring, segment: number): Corner {
  const radians = (2 * Math.PI * (segment % SEGMENTS_AROUND)) / SEGMENTS_AROUND
  const x = Math.cos(radians)
  const y = Math.sin(radians)
  return { point: [radius * x, radius * y, z], normal: normalize([normalOutward * x, normalOutward * y, normalUpward]) }
}

/**
 * Returns the band of faces between two rings: quads, or triangles where a ring is a pole, or none if it has no area.
 */
function bandFaces(lower: Ring, upper: Ring): Face[] {
  const [lowerRadius, lowerZ] = lower
  const [upperRadius, upperZ] = upper
  if (lowerRadius === upperRadius && (lowerRadius === 0 || lowerZ === upperZ)) return []
  return Array.from({ length: SEGMENTS_AROUND }, (_, segment) => [
    cornerOnRing(lower, segment),
    ...(lowerRadius === 0 ? [] : [cornerOnRing(lower, segment + 1)]),
    cornerOnRing(upper, segment + 1),
    ...(upperRadius === 0 ? [] : [cornerOnRing(upper, segment)]),
  ])
}

/** Revolves a profile, which runs from the bottom to the top, into a smooth surface. */
const lathe = (...profile: Ring[]): Face[] => profile.slice(1).flatMap((upper, i) => bandFaces(profile[i], upper))

/** Returns the rings of a hemisphere from its pole to its equator. `side` is 1 for an upper half and −1 for a lower. */
const hemisphereRings = (radius: number, centreZ: number, side: number): Ring[] =>
  Array.from({ length: SEGMENTS_POLE_TO_EQUATOR + 1 }, (_, ring) => {
    const radiansFromPole = (Math.PI * ring) / 2 / SEGMENTS_POLE_TO_EQUATOR
    const outward = Math.sin(radiansFromPole)
    // The cosine of a right angle is not exactly zero, which would leave a sliver between the halves of a sphere.
    const upward = ring < SEGMENTS_POLE_TO_EQUATOR ? side * Math.cos(radiansFromPole) : 0
    return [radius * outward, centreZ + radius * upward, outward, upward]
  })

/** Returns the faces of a capsule. `halfHeight` is that of the part between the hemispheres, and 0 gives a sphere. */
const capsuleFaces = (bottomRadius: number, topRadius: number, halfHeight: number): Face[] =>
  lathe(...hemisphereRings(bottomRadius, -halfHeight, -1), ...hemisphereRings(topRadius, halfHeight, 1).reverse())

/** Returns the faces of a cylinder or a cone, with its caps. */
function frustumFaces(bottomRadius: number, topRadius: number, halfHeight: number): Face[] {
  const sideNormal = [2 * halfHeight, bottomRadius - topRadius] as const
  const bottomCap = lathe([0, -halfHeight, 0, -1], [bottomRadius, -halfHeight, 0, -1])
  const side = lathe([bottomRadius, -halfHeight, ...sideNormal], [topRadius, halfHeight, ...sideNormal])
  const topCap = lathe([topRadius, halfHeight, 0, 1], [0, halfHeight, 0, 1])
  return [...bottomCap, ...side, ...topCap]
}

/** Rotates a vector so that Z becomes the named axis. A cyclic permutation keeps the handedness. */
function alignToAxis([x, y, z]: Vec3, axis: string): Vec3 {
  if (axis === 'X') return [z, x, y]
  return axis === 'Y' ? [y, z, x] : [x, y, z]
}

const SQUARE_CORNERS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
]

/** Returns a rectangle at `distance` from the origin that faces along `axis`, or against it if `side` is −1. */
const rectangleFace = (halfX: number, halfY: number, distance: number, side: number, axis = 'Z'): Face =>
  SQUARE_CORNERS.map(([u, v]) => ({
    point: alignToAxis([u * halfX * side, v * halfY, distance * side], axis),
    normal: alignToAxis([0, 0, side], axis),
  }))

/** Returns the faces of a shape about the Z axis. The fallback sizes are the defaults of USD's schemas. */
function shapeFaces(prim: Prim): Face[] | null {
  const readHalf = (name: string, fallback: number): number => prim.number(name, fallback) / 2
  const readRadii = (fallback: number): [bottom: number, top: number] => {
    const radius = prim.number('radius', fallback)
    return [prim.number('radiusBottom', radius), prim.number('radiusTop', radius)]
  }
  // Capsule_1 and Cylinder_1 are later versions of those schemas, with a radius for each end.
  switch (prim.typeName.replace(/_1$/, '')) {
    case 'Cube': {
      const half = readHalf('size', 2)
      return [...'XYZ'].flatMap((axis) => [1, -1].map((side) => rectangleFace(half, half, half, side, axis)))
    }
    case 'Plane': {
      // Once the plane is turned to its axis, its width must lie along X, or along Z where X is the axis.
      const halfWidth = readHalf('width', 2)
      const halfLength = readHalf('length', 2)
      const facesZ = prim.text('axis', 'Z') === 'Z'
      return [facesZ ? rectangleFace(halfWidth, halfLength, 0, 1) : rectangleFace(halfLength, halfWidth, 0, 1)]
    }
    case 'Sphere':
      return capsuleFaces(...readRadii(1), 0)
    case 'Capsule':
      return capsuleFaces(...readRadii(0.5), readHalf('height', 1))
    case 'Cylinder':
      return frustumFaces(...readRadii(1), readHalf('height', 2))
    case 'Cone':
      return frustumFaces(prim.number('radius', 1), 0, readHalf('height', 2))
    default:
      return null
  }
}

/** Whether `tessellateShape` handles prims of this type. */
export const isShape = (typeName: string): boolean =>
  /^(Cube|Plane|Sphere|Cone|(Capsule|Cylinder)(_1)?)$/.test(typeName)

/** Returns the polygons of a shape with exact normals. Corners that agree in position and normal share a point. */
export function tessellateShape(prim: Prim): Polygons | null {
  const faces = shapeFaces(prim)
  if (!faces) return null
  const axis = prim.text('axis', 'Z')
  const distinctCorners: Corner[] = []
  const indexByKey = new Map<string, number>()
  const faceVertexIndices = Int32Array.from(faces.flat(), (corner) =>
    getOrCreate(indexByKey, `${corner.point} ${corner.normal}`, () => distinctCorners.push(corner) - 1),
  )
  const flatten = (field: keyof Corner): Float32Array =>
    Float32Array.from(distinctCorners.flatMap((corner) => alignToAxis(corner[field], axis)))
  return {
    points: flatten('point'),
    normals: flatten('normal'),
    faceVertexCounts: faces.map(({ length }) => length),
    faceVertexIndices,
    isLeftHanded: false,
    isSmooth: true,
  }
}
