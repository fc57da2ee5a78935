// An edge between two faces. It is drawn if it is a crease, or if the eye sees only one of the faces.
layout(location = 0) in vec3 a_position;
layout(location = 1) in vec3 a_oneFace;
// Its w is 1 for a crease.
layout(location = 2) in vec4 a_otherFace;

uniform bool u_isOrtho;
// In NDC depth: a few codes towards the eye.
uniform float u_lift;

void main() {
  project(a_position, vec3(0.0));
  gl_Position.z += u_lift * gl_Position.w;
  vec3 sight = u_isOrtho ? vec3(0.0, 0.0, 1.0) : v_view;
  bool isOutline = (dot(u_normalMatrix * a_oneFace, sight) > 0.0) != (dot(u_normalMatrix * a_otherFace.xyz, sight) > 0.0);
  if (a_otherFace.w == 0.0 && !isOutline) gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
}
