in vec2 v_place;

uniform vec4 u_window;
uniform vec4 u_color;
uniform vec2 u_texels;
// The logarithms of the values at the ends of the ramp.
uniform vec2 u_scale;
// How many faces cover each texel of the window, in 255ths.
uniform mediump sampler2D u_covers;

out vec4 o_color;

// The least and the greatest length on the surface of a step of one texel.
vec2 texelLengths() {
  mat2x3 onSurface = mat2x3(dFdx(v_view), dFdy(v_view)) * inverse(mat2(dFdx(v_place) * u_texels, dFdy(v_place) * u_texels));
  float a = dot(onSurface[0], onSurface[0]), b = dot(onSurface[0], onSurface[1]), c = dot(onSurface[1], onSurface[1]);
  float greatest = sqrt(0.5 * (a + c + length(vec2(a - c, 2.0 * b))));
  return vec2(length(cross(onSurface[0], onSurface[1])) / greatest, greatest) / u_viewScale;
}

// UVs without area give no number. They are as stretched, and as sparse, as can be.
vec3 rampAt(float value, float otherwise) {
  return ramp(value > 0.0 && value < 1e30 ? (log2(value) - u_scale.x) / (u_scale.y - u_scale.x) : otherwise);
}

void main() {
#if defined(BY_uv_overlap)
  vec3 color = ramp(textureLod(u_covers, 0.5 + 0.5 * v_place * u_window.zw, 0.0).r > 1.5 / 255.0 ? 1.0 : 0.0);
#elif defined(BY_uv_stretch)
  vec2 lengths = texelLengths();
  vec3 color = rampAt(lengths.y / lengths.x, 1.0);
#elif defined(BY_texel_density)
  vec2 lengths = texelLengths();
  vec3 color = rampAt(inversesqrt(lengths.x) * inversesqrt(lengths.y), 0.0);
#else
  vec3 color = u_color.rgb;
#endif
#ifdef IS_FLAT
  o_color = vec4(color, 1.0) * u_color.a;
#else
  vec3 face = normalize(cross(normalize(dFdx(v_view)), normalize(dFdy(v_view))));
  o_color = vec4(color * mix(0.6, 1.0, abs(dot(face, u_isOrtho ? vec3(0.0, 0.0, 1.0) : normalize(v_view)))), 1.0);
  finishFragment();
#endif
}
