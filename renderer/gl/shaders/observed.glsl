// For the observer, who sees the camera from outside: marks the geometry that the camera's frustum cuts away.
#ifdef IS_OBSERVED
// The position in the observed camera's clip space.
in vec4 v_cameraClip;

// x is the least NDC depth: −1 or 0. y is how far out geometry is still shown, in half sides of the NDC cube, or 0 for
// no limit.
uniform vec2 u_clipLimits;

// Tints a premultiplied colour red, and stipples it, if the fragment lies outside the frustum.
vec4 markClipped(vec4 color) {
  vec4 clip = v_cameraClip;
  float halfDepth = 0.5 * (1.0 - u_clipLimits.x);
  // The distance from the cube's centre along its farthest axis, times w.
  float extent = max(max(abs(clip.x), abs(clip.y)), abs(clip.z - (1.0 - halfDepth) * clip.w) / halfDepth);
  if (extent <= clip.w) return color;
  // Every other pixel is left open, so that a wall outside the frustum does not hide it.
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  bool isTooFar = u_clipLimits.y > 0.0 && extent > u_clipLimits.y * clip.w;
  if (isTooFar || ((pixel.x + pixel.y) & 1) == 0) discard;
  return vec4(mix(color.rgb, vec3(1.0, 0.25, 0.3) * color.a, 0.65), color.a);
}
#endif
