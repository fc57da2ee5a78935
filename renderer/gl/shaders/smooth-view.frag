// An edge-preserving blur of the texels that resolve-view.frag writes. Each sample of the environment leaves a faint
// step in a soft shadow. The blur averages over such steps, but not over larger changes, nor off the surface. Its taps
// come in opposite pairs, which leaves a gradient as it is.
uniform highp usampler2D u_visibility;
uniform float u_radiusPixels;
// In scaled view space, a pixel at a depth of z is x + y * z wide.
uniform vec2 u_pixelSize;

out uvec4 o_visibility;

// The diffuse share in RGB, and the specular share in A.
vec4 unpackShares(uvec4 bits) {
  return vec4(unpackHalf2x16(bits.y), unpackHalf2x16(bits.z));
}

// Whether the second texel holds a surface whose normal is close to the first one's.
bool hasSimilarNormal(uvec4 a, uvec4 b) {
  ivec2 difference = abs(ivec2(a.w & 255u, a.w >> 8 & 255u) - ivec2(b.w & 255u, b.w >> 8 & 255u));
  return b.w >> 24 > 0u && max(difference.x, difference.y) < 24;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  ivec2 lastPixel = textureSize(u_visibility, 0) - 1;
  uvec4 centre = texelFetch(u_visibility, pixel, 0);
  if (centre.w >> 24 == 0u) discard;
  float z = uintBitsToFloat(centre.x);
  float depthTolerance = 0.6 * u_radiusPixels * (u_pixelSize.x + u_pixelSize.y * z);
  vec4 shares = unpackShares(centre);
  vec4 maxStep = 0.012 + 0.1 * shares;
  vec4 sum = shares;
  vec4 totalWeight = vec4(1.0);
  for (int i = 0; i < 8; i++) {
    // The pairs lie on a spiral that covers the disc evenly.
    float radius = u_radiusPixels * sqrt((float(i) + 0.5) / 8.0);
    ivec2 offset = ivec2(round(radius * vec2(cos(1.2 * float(i)), sin(1.2 * float(i)))));
    uvec4 a = texelFetch(u_visibility, clamp(pixel + offset, ivec2(0), lastPixel), 0);
    uvec4 b = texelFetch(u_visibility, clamp(pixel - offset, ivec2(0), lastPixel), 0);
    bool isOnSurface = hasSimilarNormal(centre, a) && hasSimilarNormal(centre, b)
      && abs(uintBitsToFloat(a.x) + uintBitsToFloat(b.x) - 2.0 * z) < depthTolerance;
    vec4 mean = 0.5 * (unpackShares(a) + unpackShares(b));
    // Green decides for all three diffuse channels, so that the blur shifts no hue.
    vec4 weight = float(isOnSurface) * 2.0 * (1.0 - smoothstep(0.5 * maxStep, maxStep, abs(mean - shares))).ggga;
    sum += weight * mean;
    totalWeight += weight;
  }
  sum /= totalWeight;
  o_visibility = uvec4(centre.x, packHalf2x16(sum.rg), packHalf2x16(sum.ba), centre.w);
}
