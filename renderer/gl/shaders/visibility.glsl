// Looks up the shadows and the occlusion that refining has baked. They are found by position, so they have no say in
// which surface wins the depth test. The per-pixel shares of the last baked view are used wherever that view saw the
// same surface, and a coarse grid through the model fills in the rest.

// The shares of the light that reach a surface: of the environment's, diffuse and specular, and of the punctual
// lights'.
struct Visibility {
  vec3 diffuse;
  float specular;
  float punctual;
};

#ifdef HAS_SHADOWS
// An ambient cube for each cell of the grid. The front half of the texture has the shares for surfaces that face +X, +Y
// and +Z, and the back half has those for −X, −Y and −Z.
uniform mediump sampler3D u_lightGrid;
uniform mat4 u_gridFromView;
uniform mat3 u_gridAxesFromView;
// The gain by which dim light is brightened, as the eye adapts in a dark room. It is 1 outside the model.
uniform float u_adaptation;

// The texels of resolve-view.frag, for the last view in which the camera rested.
uniform highp usampler2D u_bakedVisibility;
// Baked space is that view's scaled view space.
uniform mat4 u_bakedFromView;
uniform mat4 u_clipFromBaked;
// One of the three constants below.
uniform int u_bakedMatch;
const int NO_BAKED_VIEW = 0;
const int OTHER_VIEW = 1;
const int SAME_VIEW = 2;

// The share of the light by the grid. It is read one cell off the surface, so that the surface does not shade itself.
float gridVisibility(vec3 normal) {
  const vec3 HALF_DEPTH = vec3(1.0, 1.0, 0.5);
  vec3 n = u_gridAxesFromView * normal;
  vec3 cells = vec3(textureSize(u_lightGrid, 0)) * HALF_DEPTH;
  vec3 uvw = clamp((u_gridFromView * vec4(v_view, 1.0)).xyz + n, vec3(0.5), cells - 0.5) / cells * HALF_DEPTH;
  vec3 negative = textureLod(u_lightGrid, uvw + vec3(0.0, 0.0, 0.5), 0.0).rgb;
  vec3 positive = textureLod(u_lightGrid, uvw, 0.0).rgb;
  return dot(mix(negative, positive, step(0.0, n)), n * n);
}

// Taps 0 to 3 are the four texels round a point. Taps 4 to 7 are the neighbours of the texel that is nearest to it.
ivec2 tapTexel(vec2 pixel, int tap) {
  return tap < 4
    ? ivec2(floor(pixel)) + ivec2(tap & 1, tap >> 1)
    : ivec2(floor(pixel + 0.5)) + (2 * (tap & 1) - 1) * ivec2(tap >> 1 & 1, ~tap >> 1 & 1);
}

Visibility lookUpVisibility(vec3 normal) {
  // The fragment is reprojected into the baked view.
  vec3 position = (u_bakedFromView * vec4(v_view, 1.0)).xyz;
  vec3 bakedNormal = normalize(mat3(u_bakedFromView) * normal);
  vec4 clip = u_clipFromBaked * vec4(position, 1.0);
  ivec2 size = textureSize(u_bakedVisibility, 0);
  vec2 pixel = (0.5 + 0.5 * clip.xy / clip.w) * vec2(size) - 0.5;
  float cosView = abs(dot(bakedNormal, u_clipFromBaked[2].w == 0.0 ? vec3(0.0, 0.0, 1.0) : normalize(position)));
  float pixelSize = 2.0 * abs(clip.w) / u_clipFromBaked[1].y / float(size.y);
  float depthTolerance = pixelSize * (1.5 + 1.5 / max(cosView, 0.1));
  vec2 toEdge = min(pixel + 0.5, vec2(size) - 0.5 - pixel);
  float edgeFade = u_bakedMatch == SAME_VIEW ? 1.0 : smoothstep(0.0, 0.03 * float(size.y), min(toEdge.x, toEdge.y));
  bool isInBakedView = u_bakedMatch > NO_BAKED_VIEW && clip.w > 0.0 && edgeFade > 0.0;

  // A bilateral filter: each tap counts by how well its depth and its normal match the fragment's. At a silhouette the
  // first four taps may hold another surface, and four more are then tried.
  vec4 sum = vec4(0.0);
  float punctualSum = 0.0;
  float totalWeight = 0.0;
  for (int tap = 0; isInBakedView && tap < (totalWeight < 0.5 ? 8 : 4); tap++) {
    ivec2 texel = tapTexel(pixel, tap);
    uvec4 bits = texelFetch(u_bakedVisibility, clamp(texel, ivec2(0), size - 1), 0);
    vec2 bilinear = 1.0 - abs(vec2(texel) - pixel);
    float error = (uintBitsToFloat(bits.x) - position.z) / depthTolerance;
    vec3 tapNormal = decodeOctahedral(vec2(bits.w & 255u, bits.w >> 8 & 255u) / 127.5 - 1.0);
    float alignment = max(dot(bakedNormal, tapNormal), 0.05);
    float hasSurface = float(bits.w >> 24);
    float nearness = tap < 4 ? bilinear.x * bilinear.y : 0.2;
    float weight = hasSurface * nearness * alignment * alignment / (1.0 + min(error * error * error * error, 1e12));
    sum += weight * vec4(unpackHalf2x16(bits.y), unpackHalf2x16(bits.z));
    punctualSum += weight * float(bits.w >> 16 & 255u) / 255.0;
    totalWeight += weight;
  }
  float confidence = edgeFade * smoothstep(0.02, 0.2, totalWeight);
#if !defined(IS_BLENDED) && !defined(IS_GLASS)
  // A surface that wrongly wins the depth test is lit as the right one would be.
  if (u_bakedMatch == SAME_VIEW && totalWeight > 0.0) confidence = 1.0;
#endif
  totalWeight = max(totalWeight, 1e-30);
  vec4 shares = mix(vec4(gridVisibility(normal)), sum / totalWeight, confidence);
  // This curve brightens small shares by the gain, and leaves full light as it is.
  shares *= u_adaptation / (1.0 + shares * (u_adaptation - 1.0));
  return Visibility(shares.rgb, shares.a, mix(1.0, punctualSum / totalWeight, confidence));
}
#else
Visibility lookUpVisibility(vec3 normal) {
  return Visibility(vec3(1.0), 1.0, 1.0);
}
#endif
