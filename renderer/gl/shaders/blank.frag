// Writes "no part" to a probe's target. The self-test draws with it for the sake of the depth alone.
out uvec2 o_hit;

void main() {
  o_hit = uvec2(0u);
}
