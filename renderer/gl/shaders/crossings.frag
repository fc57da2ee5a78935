// Counts the surfaces on each line of sight, by additive blending. With front faces counted as negative, the sum is the
// colour (RGB) and the number (A) of the solids that the line starts inside.
uniform vec3 u_color;
// With −1, a solid is subtracted where the line enters it. With 1, every surface is added.
uniform float u_frontFaceSign;

out vec4 o_color;

void main() {
  o_color = vec4(u_color, 1.0) * (gl_FrontFacing ? u_frontFaceSign : 1.0);
  finishFragment();
}
