// A box blur: each texel becomes the mean of the 4 × 4 block round it.
uniform mediump sampler2D u_source;

out vec4 o_color;

void main() {
  o_color = vec4(0.0);
  for (int i = 0; i < 16; i++) {
    ivec2 texel = clamp(ivec2(gl_FragCoord.xy) + ivec2(i & 3, i >> 2) - 2, ivec2(0), textureSize(u_source, 0) - 1);
    o_color += texelFetch(u_source, texel, 0) / 16.0;
  }
}
