#if defined(LACKS_TEXTURE) && defined(MARKS_MISSING)
uniform float u_stripeWidth;

vec3 marked(vec3 color) {
  float stripe = smoothstep(0.2, 0.3, abs(fract((pixelPlace().x + pixelPlace().y) / u_stripeWidth) - 0.5));
  return mix(color, vec3(0.9, 0.02, 0.6), 0.15 + 0.6 * stripe);
}
#else
vec3 marked(vec3 color) {
  return color;
}
#endif

void main() {
  vec4 base = baseColor();
  vec3 light = vec3(0.0), shown = light;
  float cover = 1.0;
#ifdef IS_UNLIT
  shown = marked(base.rgb);
  vec3 color = srgbFromLinear(shown);
#else
  Layers layers = layersOf(marked(base.rgb));
  Shade shade = shadeAt(smoothNormal());
  // An occlusion map has much the same shadows in it already.
  shade.matt = min(shade.matt, occlusion());
  shade.glossy = min(shade.glossy, occlusion());
  vec3 passing;
  light = environmentLight(layers, shade.matt, shade.glossy, passing) + shade.lamps * lampLight(layers) + emission() * (1.0 - layers.coat);
#ifdef SEES_BEHIND
  // Over a transparent background, glass that shines is as opaque as its shine is bright.
  float shine = min(largest(srgbFromLinear(toneMap(light))), 1.0);
  cover = max(addBehind(layers, passing, light, shown), shine);
#endif
  vec3 color = srgbFromLinear(toneMap(light));
#endif

#ifdef IS_BLENDED
  float alpha = clamp(base.a, 0.0, 1.0);
#else
  float alpha = 1.0;
#endif
#if defined(IS_LINEAR) && (defined(IS_BLENDED) || defined(SEES_BEHIND))
  if (alpha < 0.002) discard;
  writeSeeThrough(alpha * light, alpha * shown, alpha * cover);
#else
  writeSolid(color, light, shown);
  o_color *= alpha;
#endif
#ifdef IS_MASKED
  if (base.a < u_alphaCutoff) discard;
#endif
#ifdef IS_OBSERVED
  o_color = observed(o_color);
#endif
  finishFragment();
}
