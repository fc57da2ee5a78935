// Projects a part for crossings.frag.
layout(location = 0) in vec3 a_position;

void main() {
  project(deformPosition(a_position), vec3(0.0));
  // Every crossing counts, also one that the near or the far plane would clip.
  gl_Position.z = 0.0;
  gl_PointSize = 3.0;
}
