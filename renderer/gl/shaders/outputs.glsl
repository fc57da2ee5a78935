// Writes a fragment's colour to the layers of the picture. The colour comes in three forms:
// - `color` is finished: tone-mapped, and in sRGB. It is all that a picture without IS_LINEAR holds.
// - `light` is the scene's linear light, which has yet to be tone-mapped.
// - `display` is linear too, but is never tone-mapped: the background, and unlit materials.
#ifndef PROBE_NUMBER
layout(location = 0) out vec4 o_color;

#ifdef IS_LINEAR
// These two are premultiplied by alpha. Wherever something transparent is drawn, o_color becomes black with an alpha of
// 1, and composite.frag makes the pixel from these instead.
layout(location = 1) out vec4 o_light;
layout(location = 2) out vec4 o_display;

// A half float holds little more than this.
const float MAX_LIGHT = 6e4;

void writeOpaque(vec3 color, vec3 light, vec3 display) {
  o_color = vec4(color, 0.0);
  o_light = vec4(min(light, MAX_LIGHT), 1.0);
  o_display = vec4(display, 1.0);
}

void writeTransparent(vec3 light, vec3 display, float alpha) {
  o_color = vec4(0.0, 0.0, 0.0, 1.0);
  o_light = vec4(min(light, MAX_LIGHT), alpha);
  o_display = vec4(display, alpha);
}
#else
void writeOpaque(vec3 color, vec3 light, vec3 display) {
  o_color = vec4(color, 1.0);
}
#endif

// Writes an opaque sRGB colour that reaches the screen as it is.
void writeDisplayColor(vec3 color) {
  writeOpaque(color, vec3(0.0), linearFromSrgb(color));
}
#endif
