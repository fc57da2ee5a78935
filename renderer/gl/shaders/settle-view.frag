// Turns the sums into the shares that shade.glsl reads, each beside the depth and the normal that it holds for.
uniform highp usampler2D u_surfaces;
uniform mediump sampler2D u_sums[3];
uniform mediump sampler2D u_lampSums;

out uvec4 o_shade;

void main() {
  ivec2 at = ivec2(gl_FragCoord.xy);
  uvec4 surface = texelFetch(u_surfaces, at, 0);
  vec4 direct = texelFetch(u_sums[0], at, 0), whole = texelFetch(u_sums[1], at, 0), bounce = texelFetch(u_sums[2], at, 0);
  // A hemisphere's share, weighted by the cosine, is a quarter.
  float open = pow(max(1.0 - 4.0 * bounce.a, 0.0), 2.5);
  float lit = dot(direct.rgb, LUMINANCE) / max(dot(whole.rgb, LUMINANCE), 1e-5);
  // Deep inside, the outermost surface is a roof, whose colour has nothing to do with the room.
  vec3 back = mix(dot(bounce.rgb, LUMINANCE) * whole.rgb / max(dot(whole.rgb, LUMINANCE), 1e-5), bounce.rgb, 0.7 * smoothstep(0.0, 0.35, lit));
  vec3 matt = min((direct.rgb + back * mix(open, 1.0, 0.15) + 1e-4) / (whole.rgb + 1e-4), 1.25);
  float glossy = min((direct.a + 1e-5) / (whole.a + 1e-5), 1.25) * mix(open, 1.0, smoothstep(0.0, 0.5, lit));
  vec2 lamps = texelFetch(u_lampSums, min(at, textureSize(u_lampSums, 0) - 1), 0).rg;
  uvec3 small = uvec3(255.0 * vec3(0.5 + 0.5 * unfolded(unpackDirection(surface.y)), lamps.y > 0.0 ? lamps.x / lamps.y : 1.0) + 0.5);
  o_shade = uvec4(surface.x, packHalf2x16(matt.rg), packHalf2x16(vec2(matt.b, glossy)), small.x | small.y << 8 | min(small.z, 255u) << 16 | min(surface.w, 1u) << 24);
}
