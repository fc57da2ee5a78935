// A ColorScale of core: sRGB stops, evenly spaced.
uniform vec3 u_colors[8];
uniform int u_colorCount;

vec3 ramp(float share) {
  float place = clamp(share, 0.0, 1.0) * float(u_colorCount - 1);
  int lower = min(int(place), u_colorCount - 2);
  return mix(u_colors[lower], u_colors[lower + 1], place - float(lower));
}
