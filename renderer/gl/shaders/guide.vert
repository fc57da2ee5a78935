// Projects lines, points and faces that lie on the model. A vertex that has a direction is moved along it, which draws
// a normal or a tangent out from its base.
layout(location = 0) in vec3 a_position;
layout(location = 1) in vec3 a_direction;

// How far such a vertex is moved, in view space.
uniform float u_vectorLength;
// Whether the direction is transformed as a normal, or as a tangent.
uniform bool u_isNormal;
// An offset in NDC depth, of a few codes towards the eye.
uniform float u_depthBias;
uniform float u_pointSize;
// Lines are one pixel wide, so a bold one is drawn several times, with different offsets.
uniform vec2 u_ndcOffset;

void main() {
  vec3 position = deformPosition(a_position);
  vec3 direction = u_isNormal ? u_normalMatrix * a_direction : directionInView(a_direction);
  project(position, u_vectorLength * safeNormalize(direction));
  gl_Position.z += u_depthBias * gl_Position.w;
  gl_PointSize = u_pointSize;
  gl_Position.xy += u_ndcOffset * gl_Position.w;
}
