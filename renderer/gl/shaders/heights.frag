// Draws a height map of the model. Blended by the maximum, red is the top of what stands over each texel of the ground,
// and green is one minus its bottom. Alpha is 1 wherever anything stands.
in float v_height;

out vec4 o_color;

void main() {
  o_color = vec4(v_height, 1.0 - v_height, 0.0, 1.0);
}
