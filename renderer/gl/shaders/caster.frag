// What stops light, and its colour.
in vec2 v_place;

// A surface casts a shadow in the maps whose threshold it is more opaque than, so that over many its opacity counts.
uniform float u_threshold;
uniform float u_transmission;

#if defined(IS_MASKED) || defined(IS_BLENDED) || defined(IS_GLASS)
#define albedo baseColor()
#else
flat in vec3 v_albedo;
#define albedo vec4(v_albedo, 1.0)
#endif

out vec4 o_albedo;

void main() {
  vec4 base = albedo;
#ifdef IS_CUT
  if (v_place.x > 0.0) discard;
#endif
#ifdef IS_MASKED
  if (base.a < u_alphaCutoff) discard;
#endif
#if defined(IS_BLENDED) || defined(IS_GLASS)
#ifndef IS_BLENDED
  base.a = 1.0;
#endif
  if (base.a * (1.0 - 0.9 * u_transmission * transmissionTexel.r * dot(base.rgb, LUMINANCE)) <= u_threshold) discard;
#endif
#ifdef IS_FROM_LAMP
  gl_FragDepth = v_place.y;
#endif
  o_albedo = vec4(base.rgb, 1.0);
}
