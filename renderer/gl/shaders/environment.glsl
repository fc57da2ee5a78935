// Image-based lighting from an Environment of core/light. The functions take directions in view space.

// A prefiltered cube map, whose levels are for evenly spaced roughnesses from 0 to 1.
uniform mediump samplerCube u_reflections;
uniform float u_roughestLevel;
// The spherical harmonics of the diffuse light, with their constant factors multiplied in.
uniform vec3 u_diffuseHarmonics[9];
uniform mat3 u_environmentFromView;

// The light that a white matt surface with this normal would show.
vec3 diffuseLight(vec3 normal) {
  vec3 n = u_environmentFromView * normal;
  vec3 light = u_diffuseHarmonics[0];
  light = light + u_diffuseHarmonics[1] * n.x + u_diffuseHarmonics[2] * n.y + u_diffuseHarmonics[3] * n.z;
  light += u_diffuseHarmonics[4] * (n.x * n.y) + u_diffuseHarmonics[5] * (n.y * n.z)
    + u_diffuseHarmonics[6] * (n.z * n.x);
  light += u_diffuseHarmonics[7] * (n.x * n.x - n.y * n.y);
  light += u_diffuseHarmonics[8] * (3.0 * n.z * n.z - 1.0);
  return max(light, 0.0);
}

// The light that a perfect reflector of this roughness would show, from round a direction.
vec3 reflectedLight(vec3 direction, float roughness) {
  return textureLod(u_reflections, u_environmentFromView * direction, roughness * u_roughestLevel).rgb;
}
