// Tone-maps, once, what was blended in linear light, and adds bloom. Opaque surfaces keep the colour that each of their
// samples was given, since a bright edge that is averaged before it is tone-mapped comes out jagged.

// The three outputs of outputs.glsl, with their samples resolved.
uniform mediump sampler2D u_layers[3];
// The size of the whole picture in pixels, even if the target holds only a band.
uniform vec2 u_pictureSize;

out vec4 o_color;

#ifdef HAS_BLOOM
// The model's emitted light, with mipmaps.
uniform mediump sampler2D u_glow;

// Filters the glow with a cubic B-spline, made of four bilinear taps. That hides the texels of a coarse level.
vec3 sampleBicubic(vec2 uv, int level) {
  vec2 size = vec2(textureSize(u_glow, level));
  vec2 texel = uv * size - 0.5;
  vec2 f = fract(texel);
  vec2 g = 1.0 - f;
  // The spline's weights for the four texels along each axis. They add up to 1, which gives the third.
  vec2 weight0 = g * g * g / 6.0;
  vec2 weight3 = f * f * f / 6.0;
  vec2 weight1 = 2.0 / 3.0 - f * f + 3.0 * weight3;
  vec2 lowWeight = weight0 + weight1;
  vec2 low = (floor(texel) - 0.5 + weight1 / lowWeight) / size;
  vec2 high = (floor(texel) + 1.5 + weight3 / (1.0 - lowWeight)) / size;
  float lod = float(level);
  vec3 top = mix(textureLod(u_glow, high, lod).rgb, textureLod(u_glow, vec2(low.x, high.y), lod).rgb, lowWeight.x);
  vec3 bottom = mix(textureLod(u_glow, vec2(high.x, low.y), lod).rgb, textureLod(u_glow, low, lod).rgb, lowWeight.x);
  return mix(top, bottom, lowWeight.y);
}
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  // The opaque layer's alpha is the share of the pixel that has something transparent in it.
  vec4 opaque = texelFetch(u_layers[0], pixel, 0);
  vec4 light = texelFetch(u_layers[1], pixel, 0);
  vec3 display = texelFetch(u_layers[2], pixel, 0).rgb;
  float alpha = light.a;
  vec3 blended = alpha * srgbFromLinear(toneMap(light.rgb / max(alpha, 1e-4)) + display / max(alpha, 1e-4));
  vec3 color = opaque.rgb + opaque.a * blended;
#ifdef HAS_BLOOM
  vec3 glow = vec3(0.0);
  for (int level = 1; level < 6; level++) glow += 0.045 * sampleBicubic(picturePixel() / u_pictureSize, level);
  // The glow is tone-mapped above the curve's toe, which would swallow it, and then laid on with a screen blend.
  vec3 linear = linearFromSrgb(color);
  color = srgbFromLinear(linear + (1.0 - linear) * max(toneMap(glow + 0.1) - toneMap(vec3(0.1)), 0.0));
  alpha = max(alpha, maxComponent(color));
#endif
  o_color = vec4(color, alpha);
}
