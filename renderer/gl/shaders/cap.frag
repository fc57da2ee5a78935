// The face of a section. It shows where a line of sight, beyond the plane, leaves a solid that it never entered.
in float v_behindFront;

uniform mediump sampler2D u_crossings;
uniform float u_stripeWidth;

#ifdef IS_PROBED
out uvec2 o_hit;
#endif

void main() {
  vec4 inside = texelFetch(u_crossings, ivec2(pixelPlace()), 0);
  if (inside.a == 0.0) discard;
#ifdef IS_PROBED
  o_hit = uvec2(IS_PROBED, floatBitsToUint(v_behindFront));
#else
  float stripe = smoothstep(0.36, 0.44, abs(fract((pixelPlace().x - pixelPlace().y) / u_stripeWidth) - 0.5));
  writeShown(inside.rgb / inside.a * (1.0 - 0.35 * stripe));
#endif
  finishFragment();
}
