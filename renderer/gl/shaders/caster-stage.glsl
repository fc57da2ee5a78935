// Lets a caster's vertex shader read its maps through surface.glsl. One coarse colour for each triangle is enough.
#define IS_VERTEX_STAGE
#if defined(IS_MASKED) || defined(IS_BLENDED) || defined(IS_GLASS)
#define HAS_HOLES
#endif
#define texture(map, uv) textureLod(map, uv, 5.0)
