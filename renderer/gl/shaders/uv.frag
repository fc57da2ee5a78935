// Colours faces by a property of their UVs, which a BY_ macro chooses, or else with one colour. It pairs with uv.vert.
in vec2 v_imageUv;

uniform vec4 u_uvWindow;
// The colour without a BY_ macro. Its alpha is the opacity of faces that are laid flat.
uniform vec4 u_color;
// In texels.
uniform vec2 u_imageSize;
// The base-2 logarithms of the values at the ends of the colour ramp.
uniform vec2 u_rampRange;
// How many faces cover each texel of the window, in 255ths.
uniform mediump sampler2D u_coverage;

out vec4 o_color;

// The least and the greatest length on the surface, in world units, of a step of one texel. These are the singular
// values of the Jacobian from texels to positions.
vec2 texelLengths() {
  mat2 texelsPerPixel = mat2(dFdx(v_imageUv) * u_imageSize, dFdy(v_imageUv) * u_imageSize);
  mat2x3 jacobian = mat2x3(dFdx(v_view), dFdy(v_view)) * inverse(texelsPerPixel);
  float uu = dot(jacobian[0], jacobian[0]);
  float uv = dot(jacobian[0], jacobian[1]);
  float vv = dot(jacobian[1], jacobian[1]);
  float greatest = sqrt(0.5 * (uu + vv + length(vec2(uu - vv, 2.0 * uv))));
  return vec2(length(cross(jacobian[0], jacobian[1])) / greatest, greatest) / u_viewScale;
}

// The ramp's colour for a value. UVs without area give no number, and get the colour at `fallbackShare` of the ramp:
// they are as stretched, and as sparse, as can be.
vec3 logRamp(float value, float fallbackShare) {
  bool isNumber = value > 0.0 && value < 1e30;
  return ramp(isNumber ? (log2(value) - u_rampRange.x) / (u_rampRange.y - u_rampRange.x) : fallbackShare);
}

void main() {
#if defined(BY_uv_overlap)
  bool isOverlapped = textureLod(u_coverage, 0.5 + 0.5 * v_imageUv * u_uvWindow.zw, 0.0).r > 1.5 / 255.0;
  vec3 color = ramp(isOverlapped ? 1.0 : 0.0);
#elif defined(BY_uv_stretch)
  vec2 lengths = texelLengths();
  vec3 color = logRamp(lengths.y / lengths.x, 1.0);
#elif defined(BY_texel_density)
  vec2 lengths = texelLengths();
  vec3 color = logRamp(inversesqrt(lengths.x) * inversesqrt(lengths.y), 0.0);
#else
  vec3 color = u_color.rgb;
#endif
#ifdef IS_FLAT
  o_color = vec4(color, 1.0) * u_color.a;
#else
  // Faces that are turned away are a little darker, which shows the form.
  float cosView = abs(dot(normalize(faceDirection()), u_isOrtho ? vec3(0.0, 0.0, 1.0) : normalize(v_view)));
  o_color = vec4(color * mix(0.6, 1.0, cosView), 1.0);
  finishFragment();
#endif
}
