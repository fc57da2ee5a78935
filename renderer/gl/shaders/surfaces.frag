// What shadows are worked out for: the scaled view z, the smooth normal, the face's normal, and the roughness.
out uvec4 o_surface;

void main() {
  vec3 face = cross(normalize(dFdx(v_view)), normalize(dFdy(v_view)));
  vec3 normal = smoothNormal();
  float roughness = metallicAndRoughness().y;
#if defined(IS_MASKED)
  discardIfClear();
#elif defined(IS_BLENDED)
  if (baseColor().a < 0.9) discard;
#endif
  o_surface = uvec4(floatBitsToUint(v_view.z), packDirection(normal), packDirection(dot(face, face) > 0.0 ? face : normal), 1.0 + 254.0 * roughness);
  finishFragment();
}
