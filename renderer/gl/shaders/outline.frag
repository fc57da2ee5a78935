// Draws the selection's outline: a line just outside the pixels of a mask.

// The mask, from crossings.frag. Its alpha is above 0 where the selection covers a pixel.
uniform mediump sampler2D u_crossings;
// In device pixels.
uniform int u_outlineWidth;
uniform vec3 u_color;

out vec4 o_color;

// 1 if the pixel at an offset from this one is in the mask, and otherwise 0.
float maskAt(ivec2 offset) {
  ivec2 pixel = clamp(ivec2(picturePixel()) + offset, ivec2(0), textureSize(u_crossings, 0) - 1);
  return float(texelFetch(u_crossings, pixel, 0).a > 0.0);
}

void main() {
  // Eight neighbours are counted: four along the axes, and four on the diagonals.
  int far = u_outlineWidth;
  int near = (u_outlineWidth + 1) / 2;
  float count = maskAt(ivec2(far, 0)) + maskAt(ivec2(-far, 0)) + maskAt(ivec2(0, far)) + maskAt(ivec2(0, -far));
  count += maskAt(ivec2(near)) + maskAt(ivec2(-near)) + maskAt(ivec2(near, -near)) + maskAt(ivec2(-near, near));
  o_color = vec4(u_color, 1.0) * min(0.5 * count, 1.0) * (1.0 - maskAt(ivec2(0)));
}
