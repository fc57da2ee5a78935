// Shades the model with its materials, under the environment and its own lights.
#if defined(LACKS_TEXTURE) && defined(MARKS_MISSING)
// In device pixels.
uniform float u_stripeWidth;

// Lays magenta stripes over a material whose texture file was not found.
vec3 markMissingTexture(vec3 color) {
  float stripe = smoothstep(0.2, 0.3, abs(fract((picturePixel().x + picturePixel().y) / u_stripeWidth) - 0.5));
  return mix(color, vec3(0.9, 0.02, 0.6), 0.15 + 0.6 * stripe);
}
#else
vec3 markMissingTexture(vec3 color) {
  return color;
}
#endif

void main() {
  vec4 base = baseColor();
  // The scene's light and the display colour, as outputs.glsl defines them.
  vec3 light = vec3(0.0);
  vec3 display = vec3(0.0);
  // Less than 1 only for glass in front of a transparent background.
  float coverage = 1.0;
#ifdef IS_UNLIT
  display = markMissingTexture(base.rgb);
  vec3 color = srgbFromLinear(display);
#else
  MaterialLayers layers = readLayers(markMissingTexture(base.rgb));
  Visibility visibility = lookUpVisibility(smoothNormal());
  // An occlusion map has much the same shadows in it already, so the darker of the two counts, and not their product.
  visibility.diffuse = min(visibility.diffuse, occlusion());
  visibility.specular = min(visibility.specular, occlusion());
  vec3 transmittance;
  light = environmentLight(layers, visibility.diffuse, visibility.specular, transmittance);
  light += visibility.punctual * punctualLight(layers);
  light += emission() * (1.0 - layers.coat);
#ifdef IS_REFRACTING
  // Over a transparent background, glass that shines is as opaque as its shine is bright.
  float shine = min(maxComponent(srgbFromLinear(toneMap(light))), 1.0);
  coverage = max(addRefraction(layers, transmittance, light, display), shine);
#endif
  vec3 color = srgbFromLinear(toneMap(light));
#endif

#ifdef IS_BLENDED
  float alpha = clamp(base.a, 0.0, 1.0);
#else
  float alpha = 1.0;
#endif
#if defined(IS_LINEAR) && (defined(IS_BLENDED) || defined(IS_REFRACTING))
  if (alpha < 0.002) discard;
  writeTransparent(alpha * light, alpha * display, alpha * coverage);
#else
  writeOpaque(color, light, display);
  o_color *= alpha;
#endif
#ifdef IS_MASKED
  if (base.a < u_alphaCutoff) discard;
#endif
#ifdef IS_OBSERVED
  o_color = markClipped(o_color);
#endif
  finishFragment();
}
