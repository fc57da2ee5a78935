import { dot, subtract, type Vec3 } from '../math/vec3'

/** In world space. What lies on the side that the unit `normal` points to is cut away. */
export interface Plane {
  point: Vec3
  normal: Vec3
}

export const cutsAway = (plane: Plane | null, place: Vec3): boolean =>
  plane !== null && dot(subtract(place, plane.point), plane.normal) > 0
