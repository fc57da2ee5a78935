// Projects a shadow caster into one shadow map.
layout(location = 0) in vec3 a_position;
layout(location = 3) in vec4 a_color;
layout(location = 4) in vec2 a_uv0;
layout(location = 5) in vec2 a_uv1;
layout(location = 6) in vec2 a_uv2;
layout(location = 7) in vec2 a_uv3;

uniform mat4 u_shadowClipFromPositions;
// In the space of the positions. The plane's equation is positive on the side that is cut away.
uniform vec4 u_sectionPlane;

// x is the value of that equation. y is the linear depth from a point or spot light, as a share of its range.
out vec2 v_sectionAndDistance;
#ifndef HAS_HOLES
flat out vec3 v_albedo;
#endif

void main() {
  vec4 position = vec4(deformPosition(a_position), 1.0);
  gl_Position = u_shadowClipFromPositions * position;
  v_sectionAndDistance = vec2(dot(u_sectionPlane, position), gl_Position.w);
#if defined(COLOR_BYTES) && defined(BLENDS_IN_SRGB)
  v_color = a_color;
#elif defined(COLOR_BYTES)
  v_color = vec4(COLOR_BYTES == 1 ? linearFromSrgb(a_color.rgb) : a_color.rgb, a_color.a);
#endif
#if UV_SETS > 0
  v_uvs = vec4(a_uv0, a_uv1);
#endif
#if UV_SETS > 2
  v_moreUvs = vec4(a_uv2, a_uv3);
#endif
#ifndef HAS_HOLES
  v_albedo = baseColor().rgb;
#endif
}
