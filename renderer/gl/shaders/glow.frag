out vec4 o_color;

void main() {
  float alpha = 1.0;
#ifdef IS_BLENDED
  alpha = baseColor().a;
#endif
  discardIfClear();
  o_color = vec4(alpha * min(emission(), 50.0), 1.0);
  finishFragment();
}
