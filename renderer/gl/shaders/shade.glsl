// The share of the light that reaches a surface. It is looked up by place, so it has no say in which surface is drawn.
struct Shade {
  vec3 matt;
  float glossy;
  float lamps;
};

#ifdef IS_SHADED
// For each cell of a grid through the model, the shares along the axes, and behind those the shares against them.
uniform mediump sampler3D u_grid;
uniform mat4 u_gridFromView;
uniform mat3 u_gridAxesFromView;
// As the eye opens in a dark room.
uniform float u_adaptation;

// From settle-view.frag, for the last view that the camera rested in.
uniform highp usampler2D u_restingShade;
uniform mat4 u_restingFromView;
uniform mat4 u_restingClip;
// 0 without such a view, 1 with one, and 2 if it is this very view.
uniform int u_restingFit;

float gridShare(vec3 normal) {
  vec3 n = u_gridAxesFromView * normal, cells = vec3(textureSize(u_grid, 0)) * vec3(1.0, 1.0, 0.5);
  vec3 at = clamp((u_gridFromView * vec4(v_view, 1.0)).xyz + n, vec3(0.5), cells - 0.5) / cells * vec3(1.0, 1.0, 0.5);
  vec3 shares = mix(textureLod(u_grid, at + vec3(0.0, 0.0, 0.5), 0.0).rgb, textureLod(u_grid, at, 0.0).rgb, step(0.0, n));
  return dot(shares, n * n);
}

Shade shadeAt(vec3 normal) {
  vec3 place = (u_restingFromView * vec4(v_view, 1.0)).xyz, facing = normalize(mat3(u_restingFromView) * normal);
  vec4 clip = u_restingClip * vec4(place, 1.0);
  ivec2 size = textureSize(u_restingShade, 0);
  vec2 pixel = (0.5 + 0.5 * clip.xy / clip.w) * vec2(size) - 0.5;
  float slant = abs(dot(facing, u_restingClip[2].w == 0.0 ? vec3(0.0, 0.0, 1.0) : normalize(place)));
  float slack = 2.0 * abs(clip.w) / u_restingClip[1].y / float(size.y) * (1.5 + 1.5 / max(slant, 0.1));
  vec2 edge = min(pixel + 0.5, vec2(size) - 0.5 - pixel);
  float inside = u_restingFit == 2 ? 1.0 : smoothstep(0.0, 0.03 * float(size.y), min(edge.x, edge.y));
  bool isInSight = u_restingFit > 0 && clip.w > 0.0 && inside > 0.0;

  vec4 sum = vec4(0.0);
  float lamps = 0.0, found = 0.0;
  // The four texels round it, and at an edge, where those may hold another surface, the ring round them.
  for (int i = 0; isInSight && i < (found < 0.5 ? 8 : 4); i++) {
    ivec2 at = i < 4 ? ivec2(floor(pixel)) + ivec2(i & 1, i >> 1) : ivec2(floor(pixel + 0.5)) + (2 * (i & 1) - 1) * ivec2(i >> 1 & 1, ~i >> 1 & 1);
    uvec4 bits = texelFetch(u_restingShade, clamp(at, ivec2(0), size - 1), 0);
    vec2 near = 1.0 - abs(vec2(at) - pixel);
    float off = (uintBitsToFloat(bits.x) - place.z) / slack;
    float alike = max(dot(facing, folded(vec2(bits.w & 255u, bits.w >> 8 & 255u) / 127.5 - 1.0)), 0.05);
    float weight = float(bits.w >> 24) * (i < 4 ? near.x * near.y : 0.2) * alike * alike / (1.0 + min(off * off * off * off, 1e12));
    sum += weight * vec4(unpackHalf2x16(bits.y), unpackHalf2x16(bits.z));
    lamps += weight * float(bits.w >> 16 & 255u) / 255.0;
    found += weight;
  }
  float trust = inside * smoothstep(0.02, 0.2, found);
#if !defined(IS_BLENDED) && !defined(IS_GLASS)
  // A surface that wrongly wins the depth test is lit as the right one would be.
  if (u_restingFit == 2 && found > 0.0) trust = 1.0;
#endif
  found = max(found, 1e-30);
  vec4 shares = mix(vec4(gridShare(normal)), sum / found, trust);
  shares *= u_adaptation / (1.0 + shares * (u_adaptation - 1.0));
  return Shade(shares.rgb, shares.a, mix(1.0, lamps / found, trust));
}
#else
Shade shadeAt(vec3 normal) {
  return Shade(vec3(1.0), 1.0, 1.0);
}
#endif
