// How much of the sky the model hides from each spot of the ground.
in vec2 v_ndc;

uniform mediump sampler2D u_heights;
// The model's height, in halves of the ground's side.
uniform float u_height;

out vec4 o_color;

const int DIRECTIONS = 20, STEPS = 12, BANDS = 30;

// The sky in one direction is cut into bands that give equal light. These are the ones below a point.
int bandsBelow(float height, float away) {
  return (1 << int(float(BANDS) * height * height / (height * height + away * away) + 0.5)) - 1;
}

float bitCount(int bits) {
  bits -= (bits >> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >> 2) & 0x33333333);
  return float((((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101) >> 24);
}

void main() {
  // Neighbours in a 4 × 4 block take different samples, and the blur that follows averages them.
  ivec2 cell = ivec2(gl_FragCoord.xy) & 3;
  vec2 jitter = (vec2(cell.x * 4 + cell.y, cell.y * 4 + cell.x) + 0.5) / 16.0;
  float hidden = 0.0;
  for (int i = 0; i < DIRECTIONS; i++) {
    float angle = 2.0 * PI * (float(i) + jitter.x) / float(DIRECTIONS);
    int bands = 0;
    for (int j = 0; j < STEPS; j++) {
      // A sample stands for a ring of the ground, from one distance to the next.
      vec3 ring = max(float(j) + jitter.y + vec3(-0.5, 0.0, 0.5), 0.02) / float(STEPS);
      ring *= ring;
      vec4 span = textureLod(u_heights, 0.5 + 0.5 * (v_ndc + ring.y * vec2(cos(angle), sin(angle))), 0.0);
      if (span.a > 0.5) bands |= bandsBelow(u_height * span.r + 0.004, j == 0 ? 0.0 : ring.x) & ~bandsBelow(u_height * (1.0 - span.g), ring.z);
    }
    hidden += bitCount(bands) / float(BANDS * DIRECTIONS);
  }
  o_color = vec4(hidden * (1.0 - smoothstep(0.45, 0.97, length(v_ndc))));
}
