// Draws the hatched cap of a section. The plane is inside a solid wherever the line of sight, beyond the plane, leaves
// a solid that it never entered. With PROBE_NUMBER defined, the cap is drawn for the probe, under that part number.
in float v_behindFront;

// From crossings.frag: the sum of those solids' colours, and in alpha their number.
uniform mediump sampler2D u_crossings;
// In device pixels.
uniform float u_stripeWidth;

#ifdef PROBE_NUMBER
out uvec2 o_hit;
#endif

void main() {
  vec4 solids = texelFetch(u_crossings, ivec2(picturePixel()), 0);
  if (solids.a == 0.0) discard;
#ifdef PROBE_NUMBER
  o_hit = uvec2(PROBE_NUMBER, floatBitsToUint(v_behindFront));
#else
  float stripe = smoothstep(0.36, 0.44, abs(fract((picturePixel().x - picturePixel().y) / u_stripeWidth) - 0.5));
  writeDisplayColor(solids.rgb / solids.a * (1.0 - 0.35 * stripe));
#endif
  finishFragment();
}
