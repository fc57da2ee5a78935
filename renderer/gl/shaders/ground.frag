// The share of the light that the ground loses, smoothed, and fading towards the edge of its square.
in vec2 v_ndc;

uniform mediump sampler2D u_lost;
uniform float u_whole;

out vec4 o_color;

void main() {
  float lost = 0.0, reach = length(v_ndc);
  // Farther from the model, the steps between the lamps' shadows are wider.
  vec2 stride = (0.7 + 3.0 * reach) / vec2(textureSize(u_lost, 0));
  for (int i = 0; i < 16; i++) lost += textureLod(u_lost, 0.5 + 0.5 * v_ndc + (vec2(i & 3, i >> 2) - 1.5) * stride, 0.0).r / 16.0;
  o_color = vec4(min(lost / u_whole, 1.0) * (1.0 - smoothstep(0.45, 0.97, reach)));
}
