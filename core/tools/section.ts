import { dot, subtract, type Vec3 } from '../math/vec3'

/** In world space. What lies on the side that the unit `normal` points to is cut away. */
export interface SectionPlane {
  point: Vec3
  normal: Vec3
}

export const isCutAway = (plane: SectionPlane | null, place: Vec3): boolean =>
  plane !== null && dot(subtract(place, plane.point), plane.normal) > 0
