layout(location = 0) in vec3 a_position;

// To x and y from −1 to 1 across the ground, and z from 0 to 1 above it.
uniform mat4 u_groundFromPositions;

out float v_height;

void main() {
  vec4 place = u_groundFromPositions * vec4(deformed(a_position), 1.0);
  v_height = place.z;
  gl_Position = vec4(place.xy, 0.0, 1.0);
  gl_PointSize = 1.0;
}
