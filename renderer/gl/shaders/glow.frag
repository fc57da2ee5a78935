// Draws the model's emitted light alone, in linear colour, as the source of the bloom.
out vec4 o_color;

const float MAX_EMISSION = 50.0;

void main() {
  float alpha = 1.0;
#ifdef IS_BLENDED
  alpha = baseColor().a;
#endif
  discardIfClear();
  o_color = vec4(alpha * min(emission(), MAX_EMISSION), 1.0);
  finishFragment();
}
