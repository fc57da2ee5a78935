// Constants and colour conversions that most shaders share.
const float PI = 3.14159265;
// The dot product of a linear colour with these Rec. 709 weights is its luminance.
const vec3 LUMINANCE = vec3(0.2126, 0.7152, 0.0722);

float maxComponent(vec3 v) {
  return max(v.r, max(v.g, v.b));
}

vec3 linearFromSrgb(vec3 c) {
  return mix(c / 12.92, pow(max((c + 0.055) / 1.055, 0.0), vec3(2.4)), step(0.04045, c));
}

// Clamps the colour to 0..1 first.
vec3 srgbFromLinear(vec3 c) {
  c = clamp(c, 0.0, 1.0);
  return mix(c * 12.92, 1.055 * pow(max(c, 0.0), vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
}
