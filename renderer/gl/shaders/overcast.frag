// Works out how much of an overcast sky the model hides from each texel of the ground. It marches outwards over the
// model's height map in a number of directions. In each direction the sky is cut into bands that give equal light, and
// a bit mask records the bands that are hidden.
in vec2 v_ndc;

// From heights.frag.
uniform mediump sampler2D u_heights;
// In halves of the ground's side.
uniform float u_modelHeight;

out vec4 o_color;

const int DIRECTIONS = 20;
const int STEPS = 12;
const int BANDS = 30;

// The mask of the bands that lie below a point of some height, at some distance along the ground.
int bandsBelow(float height, float range) {
  return (1 << int(float(BANDS) * height * height / (height * height + range * range) + 0.5)) - 1;
}

float countBits(int bits) {
  bits -= (bits >> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >> 2) & 0x33333333);
  return float((((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101) >> 24);
}

void main() {
  // Neighbours in a 4 × 4 block take different samples, and the blur that follows averages them.
  ivec2 cell = ivec2(gl_FragCoord.xy) & 3;
  vec2 jitter = (vec2(cell.x * 4 + cell.y, cell.y * 4 + cell.x) + 0.5) / 16.0;
  float hiddenShare = 0.0;
  for (int i = 0; i < DIRECTIONS; i++) {
    float angle = 2.0 * PI * (float(i) + jitter.x) / float(DIRECTIONS);
    int hiddenBands = 0;
    for (int j = 0; j < STEPS; j++) {
      // A sample stands for a ring of the ground. These are its inner, middle and outer radii.
      vec3 ring = max(float(j) + jitter.y + vec3(-0.5, 0.0, 0.5), 0.02) / float(STEPS);
      ring *= ring;
      vec4 heights = textureLod(u_heights, 0.5 + 0.5 * (v_ndc + ring.y * vec2(cos(angle), sin(angle))), 0.0);
      if (heights.a > 0.5) {
        int belowTop = bandsBelow(u_modelHeight * heights.r + 0.004, j == 0 ? 0.0 : ring.x);
        int belowBottom = bandsBelow(u_modelHeight * (1.0 - heights.g), ring.z);
        hiddenBands |= belowTop & ~belowBottom;
      }
    }
    hiddenShare += countBits(hiddenBands) / float(BANDS * DIRECTIONS);
  }
  // The shadow fades out towards the edge of its square.
  o_color = vec4(hiddenShare * (1.0 - smoothstep(0.45, 0.97, length(v_ndc))));
}
