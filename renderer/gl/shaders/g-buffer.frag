// Draws the G-buffer of the surfaces that receive shadows. A texel holds the float bits of z in scaled view space, the
// packed smooth normal, the packed face normal, and the roughness from 1 to 255. The background is all zeros.
out uvec4 o_surface;

void main() {
  vec3 face = faceDirection();
  vec3 normal = smoothNormal();
  float roughness = metallicAndRoughness().y;
#if defined(IS_MASKED)
  discardIfClear();
#elif defined(IS_BLENDED)
  if (baseColor().a < 0.9) discard;
#endif
  uint packedNormal = packDirection(normal);
  uint packedFace = packDirection(dot(face, face) > 0.0 ? face : normal);
  o_surface = uvec4(floatBitsToUint(v_view.z), packedNormal, packedFace, 1.0 + 254.0 * roughness);
  finishFragment();
}
