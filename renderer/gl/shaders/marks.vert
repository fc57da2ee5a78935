// Projects the triangles that mark an overlap, for marks.frag.

// xyz is the position, and w is the gap between the overlap's two surfaces there.
layout(location = 0) in vec4 a_corner;

// An offset in NDC depth, of a few codes towards the eye.
uniform float u_depthBias;

out float v_gap;

void main() {
  project(a_corner.xyz, vec3(0.0));
  gl_Position.z += u_depthBias * gl_Position.w;
  v_gap = a_corner.w;
}
