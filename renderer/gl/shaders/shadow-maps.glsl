// Reads the shadow maps in a ShadowAtlas, whose tiles lie in two rows of four. Positions and directions are in receiver
// space, which each pass chooses for itself: the world, turned, moved and scaled evenly.
const int ATLAS_TILES = 8;
// Covers the rounding of a stored depth.
const float DEPTH_EPSILON = 5e-7;

uniform highp sampler2D u_shadowDepths;
uniform mediump sampler2D u_shadowAlbedos;
uniform mat4 u_shadowClipFromReceiver[ATLAS_TILES];
// The width of each map's texels, in receiver space.
uniform float u_texelSizes[ATLAS_TILES];
// The depth that one unit of receiver space spans in a map.
uniform float u_depthPerUnit;

// If the maps are the environment's, these are the LightSamples of core/light that they were drawn for: the direction
// towards each, its light with its share of the sphere in A, and the light that a white occluder would bounce back.
uniform vec3 u_sampleDirections[ATLAS_TILES];
uniform vec4 u_sampleLights[ATLAS_TILES];
uniform vec3 u_sampleBounces[ATLAS_TILES];

// The texel of the atlas at a point of one tile, clamped to that tile.
ivec2 atlasTexel(int tile, vec2 ndc) {
  int side = textureSize(u_shadowDepths, 0).y / 2;
  return ivec2(tile & 3, tile >> 2) * side + clamp(ivec2((0.5 + 0.5 * ndc) * float(side)), 0, side - 1);
}

// Tests a position against an orthographic map. If it is in shadow, A is 1 and RGB is the occluder's albedo.
// Otherwise all are 0.
vec4 findOccluder(int tile, vec3 position) {
  vec3 ndc = (u_shadowClipFromReceiver[tile] * vec4(position, 1.0)).xyz;
  ivec2 texel = atlasTexel(tile, ndc.xy);
  float depth = texelFetch(u_shadowDepths, texel, 0).r;
  bool isOccluded = depth < 1.0 && depth < 0.5 + 0.5 * ndc.z - DEPTH_EPSILON && max(abs(ndc.x), abs(ndc.y)) < 1.0;
  return isOccluded ? vec4(max(texelFetch(u_shadowAlbedos, texel, 0).rgb, 0.05), 1.0) : vec4(0.0);
}
