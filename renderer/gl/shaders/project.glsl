// What every vertex shader that takes part in the depth test shares. It pairs with depth.glsl.
uniform mat4 u_viewFromPositions;
uniform mat4 u_clipFromView;
// Depth is counted from the front of the part. Counted from the eye, it would be the small difference of two large
// float32s, and off by many steps when the planes are close. The first of these gives a position's distance behind that
// front. The second is the clip z and w of the front, which were worked out in float64.
uniform vec4 u_behindFront;
uniform vec2 u_clipAtFront;
uniform mat3 u_normalMatrix;
// The part's mean scale, which is negative if the part is mirrored.
uniform float u_partScale;
// A power of two that brings view space near unit size, so that shading works at any scale.
uniform float u_viewScale;

// The position in scaled view space, which is view space times u_viewScale.
out vec3 v_view;
out float v_behindFront;

#ifdef IS_OBSERVED
// Takes the camera's view space to the observer's clip space.
uniform mat4 u_observerFromView;
out vec4 v_cameraClip;
#endif

// The picture and the probe use different programs, and must get the same depth.
invariant gl_Position;

// Leaves a zero vector as it is.
vec3 safeNormalize(vec3 v) {
  return dot(v, v) > 0.0 ? normalize(v) : v;
}

// Takes a tangent to view space. It keeps about its length, whatever the part's scale.
vec3 directionInView(vec3 direction) {
  return mat3(u_viewFromPositions) * direction / abs(u_partScale);
}

// Sets gl_Position and the varyings above, for a position that is then moved by `offset` in view space.
void project(vec3 position, vec3 offset) {
  vec4 view = u_viewFromPositions * vec4(position, 1.0) + vec4(offset, 0.0);
  gl_Position.xy = (u_clipFromView * view).xy;
  v_behindFront = dot(u_behindFront, vec4(position, 1.0)) - offset.z;
  gl_Position.zw = u_clipAtFront - u_clipFromView[2].zw * v_behindFront;
#ifdef IS_OBSERVED
  v_cameraClip = gl_Position;
  gl_Position = u_observerFromView * view;
#endif
#ifdef EMULATE_RANGE
  // Without clip control the GPU clips to -w..w. The fragment shader works out the 0..1 depth.
  gl_Position.z = 2.0 * gl_Position.z - gl_Position.w;
#endif
  v_view = view.xyz * u_viewScale;
}
