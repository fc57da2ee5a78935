// A line just outside whatever was drawn into the mask.
uniform mediump sampler2D u_crossings;
uniform int u_width;
uniform vec3 u_color;

out vec4 o_color;

float covered(ivec2 offset) {
  ivec2 at = clamp(ivec2(pixelPlace()) + offset, ivec2(0), textureSize(u_crossings, 0) - 1);
  return float(texelFetch(u_crossings, at, 0).a > 0.0);
}

void main() {
  int slant = (u_width + 1) / 2;
  float near = covered(ivec2(u_width, 0)) + covered(ivec2(-u_width, 0)) + covered(ivec2(0, u_width)) + covered(ivec2(0, -u_width));
  near += covered(ivec2(slant)) + covered(ivec2(-slant)) + covered(ivec2(slant, -slant)) + covered(ivec2(-slant, slant));
  o_color = vec4(u_color, 1.0) * min(0.5 * near, 1.0) * (1.0 - covered(ivec2(0)));
}
