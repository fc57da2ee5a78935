// What every fragment shader that draws the model shares: its maps, its base colour and its alpha test. caster.vert
// includes this file too, and then writes the varyings that the others read.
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
#ifdef COLOR_BYTES
VARYING vec4 v_color;
#else
const vec4 v_color = vec4(1.0);
#endif
// Each of these holds two UV sets.
#if UV_SETS > 0
VARYING vec4 v_uvs;
#endif
#if UV_SETS > 2
VARYING vec4 v_moreUvs;
#endif

uniform vec4 u_baseColor;
uniform float u_alphaCutoff;

// For each texture slot, material-maps.ts defines a macro such as baseColorTexel, which reads the slot's map through
// these uniforms, or is white if there is no map.
#ifdef MAP_COUNT
uniform sampler2D u_maps[MAP_COUNT];
uniform mat3x2 u_uvTransforms[SLOT_COUNT];
#endif
#ifdef REMAP_COUNT
uniform mat2x3 u_remaps[REMAP_COUNT];
#endif

// In linear light.
vec4 vertexColor() {
#ifdef BLENDS_IN_SRGB
  return vec4(linearFromSrgb(v_color.rgb), v_color.a);
#else
  return v_color;
#endif
}

// The product of the factor, the vertex colour and the maps, in linear light, and not premultiplied.
vec4 baseColor() {
  vec4 opacity = opacityTexel;
  return u_baseColor * vertexColor() * baseColorTexel * vec4(1.0, 1.0, 1.0, opacity.r * opacity.a);
}

#ifndef IS_VERTEX_STAGE
// The alpha test of the passes that do not blend. It cuts out only what is masked away, or all but invisible.
void discardIfClear() {
#if defined(IS_MASKED)
  if (baseColor().a < u_alphaCutoff) discard;
#elif defined(IS_BLENDED)
  if (baseColor().a < 0.02) discard;
#endif
}
#endif
