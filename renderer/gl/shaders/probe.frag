// Writes which part covers each pixel, and how far away it is, for the probe to read back.
in float v_behindFront;

// The part's index plus one. Zero is left for the background.
uniform uint u_partNumber;

// The part's number, and the float bits of the distance behind the part's front.
out uvec2 o_hit;

void main() {
  discardIfClear();
  o_hit = uvec2(u_partNumber, floatBitsToUint(v_behindFront));
  finishFragment();
}
