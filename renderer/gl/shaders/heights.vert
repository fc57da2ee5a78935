// Projects the model straight down on to the ground, for heights.frag.
layout(location = 0) in vec3 a_position;

// In ground space, x and y run from −1 to 1 across the ground, and z from 0 on it to 1 at the model's top.
uniform mat4 u_groundFromPositions;

out float v_height;

void main() {
  vec4 position = u_groundFromPositions * vec4(deformPosition(a_position), 1.0);
  v_height = position.z;
  gl_Position = vec4(position.xy, 0.0, 1.0);
  gl_PointSize = 1.0;
}
