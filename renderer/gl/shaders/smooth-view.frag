// Each sample of the environment leaves a faint step in a soft shadow. This averages over steps, but not over anything
// larger, nor off the surface. Taps come in opposite pairs, which leaves a gradient as it is.
uniform highp usampler2D u_shade;
// In pixels.
uniform float u_reach;
// The depth of one pixel's width is x + y * z.
uniform vec2 u_pixelDepth;

out uvec4 o_shade;

vec4 sharesOf(uvec4 bits) {
  return vec4(unpackHalf2x16(bits.y), unpackHalf2x16(bits.z));
}

bool facesAlike(uvec4 a, uvec4 b) {
  ivec2 apart = abs(ivec2(a.w & 255u, a.w >> 8 & 255u) - ivec2(b.w & 255u, b.w >> 8 & 255u));
  return b.w >> 24 > 0u && max(apart.x, apart.y) < 24;
}

void main() {
  ivec2 at = ivec2(gl_FragCoord.xy), last = textureSize(u_shade, 0) - 1;
  uvec4 own = texelFetch(u_shade, at, 0);
  if (own.w >> 24 == 0u) discard;
  float z = uintBitsToFloat(own.x), slack = 0.6 * u_reach * (u_pixelDepth.x + u_pixelDepth.y * z);
  vec4 shares = sharesOf(own), sum = shares, total = vec4(1.0), stepSize = 0.012 + 0.1 * shares;
  for (int i = 0; i < 8; i++) {
    ivec2 away = ivec2(round(u_reach * sqrt((float(i) + 0.5) / 8.0) * vec2(cos(1.2 * float(i)), sin(1.2 * float(i)))));
    uvec4 a = texelFetch(u_shade, clamp(at + away, ivec2(0), last), 0), b = texelFetch(u_shade, clamp(at - away, ivec2(0), last), 0);
    bool isOnSurface = facesAlike(own, a) && facesAlike(own, b) && abs(uintBitsToFloat(a.x) + uintBitsToFloat(b.x) - 2.0 * z) < slack;
    vec4 mean = 0.5 * (sharesOf(a) + sharesOf(b));
    vec4 weight = float(isOnSurface) * 2.0 * (1.0 - smoothstep(0.5 * stepSize, stepSize, abs(mean - shares))).ggga;
    sum += weight * mean;
    total += weight;
  }
  sum /= total;
  o_shade = uvec4(own.x, packHalf2x16(sum.rg), packHalf2x16(sum.ba), own.w);
}
