// Draws an edge between two faces if it is a crease, or a silhouette edge, of whose faces the eye sees only one.
layout(location = 0) in vec3 a_position;
// The normals of the two faces. The second one's w is 1 for a crease, and otherwise 0.
layout(location = 1) in vec3 a_firstNormal;
layout(location = 2) in vec4 a_secondNormal;

uniform bool u_isOrtho;
// An offset in NDC depth, of a few codes towards the eye.
uniform float u_depthBias;

// A vertex that is put here is clipped away.
const vec4 OUTSIDE_FRUSTUM = vec4(2.0, 2.0, 2.0, 1.0);

void main() {
  project(a_position, vec3(0.0));
  gl_Position.z += u_depthBias * gl_Position.w;
  vec3 lineOfSight = u_isOrtho ? vec3(0.0, 0.0, 1.0) : v_view;
  bool firstSide = dot(u_normalMatrix * a_firstNormal, lineOfSight) > 0.0;
  bool secondSide = dot(u_normalMatrix * a_secondNormal.xyz, lineOfSight) > 0.0;
  bool isSilhouette = firstSide != secondSide;
  if (a_secondNormal.w == 0.0 && !isSilhouette) gl_Position = OUTSIDE_FRUSTUM;
}
