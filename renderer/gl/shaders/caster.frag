// Writes a shadow caster's depth to a shadow map, and its albedo, which tints the light that bounces off it.
in vec2 v_sectionAndDistance;

// A surface casts a shadow only if it is more opaque than this. Each map has another threshold, so that over many maps
// the surface's shadow is as dark as it is opaque.
uniform float u_opacityThreshold;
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
#ifdef HAS_SECTION
  if (v_sectionAndDistance.x > 0.0) discard;
#endif
#ifdef IS_MASKED
  if (base.a < u_alphaCutoff) discard;
#endif
#if defined(IS_BLENDED) || defined(IS_GLASS)
#ifndef IS_BLENDED
  base.a = 1.0;
#endif
  float opacity = base.a * (1.0 - 0.9 * u_transmission * transmissionTexel.r * dot(base.rgb, LUMINANCE));
  if (opacity <= u_opacityThreshold) discard;
#endif
#ifdef IS_POINT_LIGHT
  gl_FragDepth = v_sectionAndDistance.y;
#endif
  o_albedo = vec4(base.rgb, 1.0);
}
