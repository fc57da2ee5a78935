// Turns the ground's sums from gather-world.frag into its shadow: the share of the light that is blocked, blurred, and
// fading out towards the edge of its square.
in vec2 v_ndc;

uniform mediump sampler2D u_blockedLight;
// The luminance that the open ground receives.
uniform float u_totalLight;

out vec4 o_color;

void main() {
  float blocked = 0.0;
  float radius = length(v_ndc);
  // Farther from the model, the steps between the samples' shadows are wider, and so is the blur.
  vec2 stride = (0.7 + 3.0 * radius) / vec2(textureSize(u_blockedLight, 0));
  for (int i = 0; i < 16; i++) {
    vec2 tap = 0.5 + 0.5 * v_ndc + (vec2(i & 3, i >> 2) - 1.5) * stride;
    blocked += textureLod(u_blockedLight, tap, 0.0).r / 16.0;
  }
  o_color = vec4(min(blocked / u_totalLight, 1.0) * (1.0 - smoothstep(0.45, 0.97, radius)));
}
