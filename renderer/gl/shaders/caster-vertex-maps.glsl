// Lets caster.vert read a material's maps through surface.glsl, since one coarse colour for each triangle is enough.
#define IS_VERTEX_STAGE
#if defined(IS_MASKED) || defined(IS_BLENDED) || defined(IS_GLASS)
#define HAS_HOLES
#endif

// Reads the mipmap that is about 32 texels wide.
vec4 coarseTexel(mediump sampler2D map, vec2 uv) {
  ivec2 size = textureSize(map, 0);
  int level = max(0, int(log2(float(max(size.x, size.y)))) - 5);
  return texelFetch(map, ivec2(0.999 * fract(uv) * vec2(max(size >> level, 1))), level);
}
#define texture coarseTexel
