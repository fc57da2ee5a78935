// Copies one texel of a probe's target, with its depth, bit for bit to a colour target. WebGL cannot read a depth
// attachment back directly.
uniform highp usampler2D u_hits;
uniform highp sampler2D u_depths;
uniform ivec2 u_texel;

out uvec4 o_texel;

void main() {
  o_texel = uvec4(texelFetch(u_hits, u_texel, 0).xy, floatBitsToUint(texelFetch(u_depths, u_texel, 0).r), 0u);
}
