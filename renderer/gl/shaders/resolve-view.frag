// Divides the sums of gather-view.frag and gather-punctual.frag into the shares of the light that visibility.glsl
// reads. Each texel also keeps the depth and the normal of the surface that its shares hold for:
// - x: the float bits of z in scaled view space
// - y and z: four half floats, which are the diffuse share in RGB and the specular share
// - w: four bytes, from the lowest: the octahedral normal (two), the punctual lights' share, and 1 if there is a
//   surface
uniform highp usampler2D u_gBuffer;
uniform mediump sampler2D u_sums[3];
// A single texel of zeros if the model has no lights.
uniform mediump sampler2D u_punctualSums;

out uvec4 o_visibility;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  uvec4 surface = texelFetch(u_gBuffer, pixel, 0);
  vec4 direct = texelFetch(u_sums[0], pixel, 0);
  vec4 unshadowed = texelFetch(u_sums[1], pixel, 0);
  vec4 bounce = texelFetch(u_sums[2], pixel, 0);
  // A hemisphere's share of the sphere, weighted by the cosine, is a quarter.
  float openness = pow(max(1.0 - 4.0 * bounce.a, 0.0), 2.5);
  float unshadowedLuminance = max(dot(unshadowed.rgb, LUMINANCE), 1e-5);
  float litShare = dot(direct.rgb, LUMINANCE) / unshadowedLuminance;
  // Deep inside, the outermost surface is a roof, whose colour has nothing to do with the room.
  vec3 untintedBounce = dot(bounce.rgb, LUMINANCE) * unshadowed.rgb / unshadowedLuminance;
  vec3 bounced = mix(untintedBounce, bounce.rgb, 0.7 * smoothstep(0.0, 0.35, litShare));
  vec3 diffuse = min((direct.rgb + bounced * mix(openness, 1.0, 0.15) + 1e-4) / (unshadowed.rgb + 1e-4), 1.25);
  float specular = min((direct.a + 1e-5) / (unshadowed.a + 1e-5), 1.25);
  specular *= mix(openness, 1.0, smoothstep(0.0, 0.5, litShare));

  vec2 punctualSums = texelFetch(u_punctualSums, min(pixel, textureSize(u_punctualSums, 0) - 1), 0).rg;
  vec2 normal = 0.5 + 0.5 * encodeOctahedral(unpackDirection(surface.y));
  float punctual = punctualSums.y > 0.0 ? punctualSums.x / punctualSums.y : 1.0;
  uvec3 bytes = uvec3(255.0 * vec3(normal, punctual) + 0.5);
  uint word = bytes.x | bytes.y << 8 | min(bytes.z, 255u) << 16 | min(surface.w, 1u) << 24;
  o_visibility = uvec4(surface.x, packHalf2x16(diffuse.rg), packHalf2x16(vec2(diffuse.b, specular)), word);
}
