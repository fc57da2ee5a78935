// Deforms and projects the model's vertices, for every pass that reads its materials. geometry.ts binds the attributes.
layout(location = 0) in vec3 a_position;
layout(location = 1) in vec3 a_normal;
layout(location = 2) in vec4 a_tangent;
layout(location = 3) in vec4 a_color;
layout(location = 4) in vec2 a_uv0;
layout(location = 5) in vec2 a_uv1;
layout(location = 6) in vec2 a_uv2;
layout(location = 7) in vec2 a_uv3;

// In device pixels.
uniform float u_pointSize;

#ifdef HAS_NORMALS
out vec3 v_normal;
#endif
#ifdef HAS_TANGENTS
out vec4 v_tangent;
#endif
#ifdef COLOR_BYTES
out vec4 v_color;
#endif
#if UV_SETS > 0
out vec4 v_uvs;
#endif
#if UV_SETS > 2
out vec4 v_moreUvs;
#endif
#ifdef IS_REFRACTING
flat out float v_partScale;
#endif

void main() {
  vec3 position = a_position;
  vec3 normal = a_normal;
  vec3 tangent = a_tangent.xyz;
  deform(position, normal, tangent);
  project(position, vec3(0.0));
#ifndef IS_SURFACE
  gl_PointSize = u_pointSize;
#endif
#ifdef HAS_NORMALS
  v_normal = safeNormalize(u_normalMatrix * normal);
#endif
#ifdef HAS_TANGENTS
  v_tangent = vec4(safeNormalize(directionInView(tangent)), a_tangent.w * sign(u_partScale));
#endif
#if defined(COLOR_BYTES) && defined(BLENDS_IN_SRGB)
  v_color = a_color;
#elif defined(COLOR_BYTES)
  // Colours of one byte a channel are sRGB, and floats are linear.
  v_color = vec4(COLOR_BYTES == 1 ? linearFromSrgb(a_color.rgb) : a_color.rgb, a_color.a);
#endif
#if UV_SETS > 0
  v_uvs = vec4(a_uv0, a_uv1);
#endif
#if UV_SETS > 2
  v_moreUvs = vec4(a_uv2, a_uv3);
#endif
#ifdef IS_REFRACTING
  v_partScale = abs(u_partScale);
#endif
}
