// The plane of the section tool, which cuts the model open.
import { dot, subtract, type Vec3 } from '../math/vec3'

/** A plane in world space. What lies on the side that the unit `normal` points to is cut away. */
export interface SectionPlane {
  point: Vec3
  normal: Vec3
}

/** Tells whether a world-space point is on the side that is cut away. Without a plane, nothing is. */
export const isCutAway = (plane: SectionPlane | null, point: Vec3): boolean =>
  plane !== null && dot(subtract(point, plane.point), plane.normal) > 0
