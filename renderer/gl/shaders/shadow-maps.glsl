// The tiles of a ShadowAtlas. A place is in whatever space the caller's matrices start from.
const int TILES = 8;

uniform highp sampler2D u_mapDepths;
uniform mediump sampler2D u_mapAlbedos;
uniform mat4 u_mapFromPlace[TILES];
// In the places' units.
uniform float u_texelSizes[TILES];
// What depth a unit of the places' space spans.
uniform float u_depthPerUnit;

ivec2 texelOf(int tile, vec2 ndc) {
  int side = textureSize(u_mapDepths, 0).y / 2;
  return ivec2(tile & 3, tile >> 2) * side + clamp(ivec2((0.5 + 0.5 * ndc) * float(side)), 0, side - 1);
}

// For light from far off. A is 1 if it is stopped, and RGB is then the colour of what stops it.
vec4 blocker(int tile, vec3 place) {
  vec3 ndc = (u_mapFromPlace[tile] * vec4(place, 1.0)).xyz;
  ivec2 texel = texelOf(tile, ndc.xy);
  float depth = texelFetch(u_mapDepths, texel, 0).r;
  bool isStopped = depth < 1.0 && depth < 0.5 + 0.5 * ndc.z - 5e-7 && max(abs(ndc.x), abs(ndc.y)) < 1.0;
  return isStopped ? vec4(max(texelFetch(u_mapAlbedos, texel, 0).rgb, 0.05), 1.0) : vec4(0.0);
}
