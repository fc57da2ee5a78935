// What every fragment shader that draws the model shares: its maps, its colour and its coverage.
#ifdef IS_VERTEX_STAGE
#define VARYING out
#else
#define VARYING in
#endif
#ifdef HAS_NORMALS
VARYING vec3 v_normal;
#else
const vec3 v_normal = vec3(0.0);
#endif
#ifdef HAS_COLORS
VARYING vec4 v_color;
#else
const vec4 v_color = vec4(1.0);
#endif
#if UV_SETS > 0
VARYING vec4 v_uvs;
#endif
#if UV_SETS > 2
VARYING vec4 v_moreUvs;
#endif

uniform vec4 u_baseColor;
uniform float u_alphaCutoff;

// For each slot there is a macro SLOTTexel, which reads its map or is white. See maps.ts.
#ifdef MAP_COUNT
uniform sampler2D u_maps[MAP_COUNT];
uniform mat3x2 u_uvTransforms[USE_COUNT];
#endif
#ifdef REMAP_COUNT
uniform mat2x3 u_remaps[REMAP_COUNT];
#endif

vec4 vertexColor() {
#ifdef BLENDS_IN_SRGB
  return vec4(linearFromSrgb(v_color.rgb), v_color.a);
#else
  return v_color;
#endif
}

vec4 baseColor() {
  vec4 opacity = opacityTexel;
  return u_baseColor * vertexColor() * baseColorTexel * vec4(1.0, 1.0, 1.0, opacity.r * opacity.a);
}

#ifndef IS_VERTEX_STAGE
// For passes that treat glass as solid.
void discardIfClear() {
#if defined(IS_MASKED)
  if (baseColor().a < u_alphaCutoff) discard;
#elif defined(IS_BLENDED)
  if (baseColor().a < 0.02) discard;
#endif
}
#endif
