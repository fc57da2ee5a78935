// Where a fragment's colour goes. Light is from the scene, and has yet to be tone-mapped. What is shown is for the screen
// as it is: the background, and unlit materials.
#ifndef IS_PROBED
layout(location = 0) out vec4 o_color;

#ifdef IS_LINEAR
// Both are linear and multiplied by alpha. Under whatever is see-through, `o_color` gives way to them. See composite.frag.
layout(location = 1) out vec4 o_light;
layout(location = 2) out vec4 o_shown;

void writeSolid(vec3 color, vec3 light, vec3 shown) {
  o_color = vec4(color, 0.0);
  o_light = vec4(min(light, 6e4), 1.0);
  o_shown = vec4(shown, 1.0);
}

void writeSeeThrough(vec3 light, vec3 shown, float alpha) {
  o_color = vec4(0.0, 0.0, 0.0, 1.0);
  o_light = vec4(min(light, 6e4), alpha);
  o_shown = vec4(shown, alpha);
}
#else
void writeSolid(vec3 color, vec3 light, vec3 shown) {
  o_color = vec4(color, 1.0);
}
#endif

// In sRGB.
void writeShown(vec3 color) {
  writeSolid(color, vec3(0.0), linearFromSrgb(color));
}
#endif
