// Tone-maps, once, what was blended in linear light. Solid surfaces keep the colour that each sample was given, since a
// bright edge that is averaged first comes out jagged.
uniform mediump sampler2D u_layers[3];
uniform vec2 u_pictureSize;

out vec4 o_color;

#ifdef HAS_BLOOM
// What glows, with mipmaps.
uniform mediump sampler2D u_glow;

// A cubic B-spline from four blended taps, which hides the squares of a coarse level.
vec3 smoothly(vec2 uv, int level) {
  vec2 size = vec2(textureSize(u_glow, level)), at = uv * size - 0.5, f = fract(at), g = 1.0 - f;
  vec2 first = g * g * g / 6.0, last = f * f * f / 6.0, second = 2.0 / 3.0 - f * f + 3.0 * last;
  vec2 lower = first + second;
  vec2 low = (floor(at) - 0.5 + second / lower) / size, high = (floor(at) + 1.5 + last / (1.0 - lower)) / size;
  float lod = float(level);
  vec3 top = mix(textureLod(u_glow, high, lod).rgb, textureLod(u_glow, vec2(low.x, high.y), lod).rgb, lower.x);
  return mix(top, mix(textureLod(u_glow, vec2(high.x, low.y), lod).rgb, textureLod(u_glow, low, lod).rgb, lower.x), lower.y);
}
#endif

void main() {
  ivec2 at = ivec2(gl_FragCoord.xy);
  vec4 solid = texelFetch(u_layers[0], at, 0), light = texelFetch(u_layers[1], at, 0);
  vec3 shown = texelFetch(u_layers[2], at, 0).rgb;
  float alpha = light.a;
  vec3 blended = alpha * srgbFromLinear(toneMap(light.rgb / max(alpha, 1e-4)) + shown / max(alpha, 1e-4));
  vec3 color = solid.rgb + solid.a * blended;
#ifdef HAS_BLOOM
  vec3 glow = vec3(0.0);
  for (int level = 1; level < 6; level++) glow += 0.045 * smoothly(pixelPlace() / u_pictureSize, level);
  // It is added above the tone curve's toe, which would swallow it.
  vec3 linear = linearFromSrgb(color);
  color = srgbFromLinear(linear + (1.0 - linear) * max(toneMap(glow + 0.1) - toneMap(vec3(0.1)), 0.0));
  alpha = max(alpha, largest(color));
#endif
  o_color = vec4(color, alpha);
}
