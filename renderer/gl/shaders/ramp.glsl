// A colour ramp of evenly spaced sRGB stops, as a ColorScale of core/light has them.
uniform vec3 u_colors[8];
uniform int u_colorCount;

// The colour at a share of the way from the first stop to the last. The share is clamped to 0..1.
vec3 ramp(float share) {
  float position = clamp(share, 0.0, 1.0) * float(u_colorCount - 1);
  int lower = min(int(position), u_colorCount - 2);
  return mix(u_colors[lower], u_colors[lower + 1], position - float(lower));
}
