// How a surface answers the lights stored in the model.
#if LAMP_COUNT > 0
// GGX with Smith's visibility. The directions are given along the grain, across it, and along the normal.
float highlight(vec3 toEye, vec3 toLamp, vec2 alpha) {
  alpha = max(alpha, 2e-3);
  vec3 facet = normalize(toEye + toLamp) / vec3(alpha, 1.0);
  float density = 1.0 / (PI * alpha.x * alpha.y * dot(facet, facet) * dot(facet, facet));
  float hidden = toLamp.z * length(toEye * vec3(alpha, 1.0)) + abs(toEye.z) * length(toLamp * vec3(alpha, 1.0));
  return toLamp.z > 0.0 ? density * toLamp.z * 0.5 / max(hidden, 1e-6) : 0.0;
}

mat3 frameAround(vec3 normal) {
  vec3 tangent = normalize(cross(normal, abs(normal.x) < 0.8 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0)));
  return mat3(tangent, cross(normal, tangent), normal);
}

// What the surface sends back of a unit of light.
vec3 lampShare(Layers s, vec3 toLamp) {
  vec3 facet = normalize(s.toEye + toLamp);
  float lit = max(dot(s.normal, toLamp), 0.0);
  vec2 alpha = vec2(pow(max(s.roughness, s.leastRoughness), 2.0));
  mat3 frame = frameAround(s.normal);
#ifdef HAS_GRAIN
  frame = mat3(s.grain, cross(s.normal, s.grain), s.normal);
  alpha.x = mix(alpha.x, 1.0, s.anisotropy * s.anisotropy);
#endif
  vec3 reflected, entering;
  share(s, schlick(s.headOn, dot(s.toEye, facet)), schlick(s.color, dot(s.toEye, facet)), reflected, entering);
  vec3 light = reflected * highlight(s.toEye * frame, toLamp * frame, alpha) + entering * (1.0 - s.transmission) * lit / PI;
#ifdef SEES_BEHIND
  // A lamp behind glass shows as its mirror image in front would.
  light += entering * s.transmission * highlight(s.toEye * frame, toLamp * frame * vec3(1.0, 1.0, -1.0), alpha);
#endif
#ifdef HAS_SHEEN
  float sharpness = 1.0 / (s.sheenRoughness * s.sheenRoughness), upright = dot(s.normal, facet);
  float fibres = (2.0 + sharpness) * pow(max(1.0 - upright * upright, 1e-6), 0.5 * sharpness) / (2.0 * PI);
  light = light * s.underSheen + s.sheen * fibres * lit / (4.0 * (lit + s.facing - lit * s.facing));
#endif
#ifdef HAS_COAT
  frame = frameAround(s.coatNormal);
  light = mix(light, vec3(highlight(s.toEye * frame, toLamp * frame, vec2(pow(max(s.coatRoughness, s.leastCoatRoughness), 2.0)))), s.coat);
#endif
  return light;
}

vec3 lampLight(Layers s) {
  vec3 light = vec3(0.0);
  for (int i = 0; i < LAMP_COUNT; i++) {
    vec3 toLamp;
    float strength = lampReach(i, v_view, toLamp);
    light += u_lampColors[i] * strength * lampShare(s, toLamp);
  }
  return light;
}
#else
vec3 lampLight(Layers s) {
  return vec3(0.0);
}
#endif
