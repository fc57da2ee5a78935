// Sums the light that reaches each pixel's surface, and what would if nothing were in the way. A has the same for its
// reflection.
layout(location = 0) out vec4 o_direct;
layout(location = 1) out vec4 o_whole;
// What comes back from the things in the way. A is the share of the nearby space that they fill.
layout(location = 2) out vec4 o_bounce;

// The finer map's ball.
uniform vec4 u_nearBall;
// Indoors the outermost surfaces are not the ones that are seen. This is their mean albedo, and how far it replaces them.
uniform vec2 u_indoors;
// From 0 to 1, and different for each sample.
uniform float u_dithers[TILES];

// A map knows only the outermost surface, so it cannot tell a room's corner from its middle. The picture can.
float isCrowded(Receiver r, vec3 towards, float dither) {
  float reach = r.span * (0.002 + 0.16 * dither * dither);
  vec3 probe = r.place + towards * reach + r.face * 0.002 * r.span;
  vec4 clip = u_clipFromScaledView * vec4(probe, 1.0);
  ivec2 size = textureSize(u_surfaces, 0);
  uvec4 bits = texelFetch(u_surfaces, clamp(ivec2((0.5 + 0.5 * clip.xy / clip.w) * vec2(size)), ivec2(0), size - 1), 0);
  float ahead = uintBitsToFloat(bits.x) - probe.z;
  return bits.w > 0u && ahead > 0.003 * r.span ? 1.0 - smoothstep(reach, 3.0 * reach, ahead) : 0.0;
}

void main() {
  Receiver r;
  if (!receiverHere(r)) discard;
  vec3 mirrored = normalize(mix(reflect(-towardsEye(r), r.normal), r.normal, r.roughness * r.roughness));
  // No lobe is narrower than the samples are far apart.
  float sharpness = mix(14.0, 2.0, r.roughness);
  vec4 direct = vec4(0.0), whole = direct, bounce = direct;
  for (int i = 0; i < TILES / CASCADES; i++) {
    int tile = CASCADES * i;
#if CASCADES > 1
    if (distance(r.place, u_nearBall.xyz) > u_nearBall.w * (0.7 + 0.25 * u_dithers[i])) tile++;
#endif
    vec3 towards = u_towards[i], light = u_lightsAndShares[i].rgb;
    // Light from below the face's own horizon is left out of both sums, or a smooth surface would show its facets.
    float above = smoothstep(0.0, 0.2, dot(towards, r.face));
    float matt = above * max(dot(towards, r.normal), 0.0);
    float glossy = above * exp(sharpness * (dot(towards, mirrored) - 1.0));
    vec4 stopped = blocker(tile, liftedOff(r, u_texelSizes[tile]));
    vec3 back = stopped.a * mix(stopped.rgb, u_indoors.rrr, u_indoors.g) * u_bounces[i];
    vec4 open = vec4(matt * light, glossy * dot(light, LUMINANCE));
    whole += open;
    direct += open * (1.0 - stopped.a) + vec4(0.0, 0.0, 0.0, glossy * dot(back, LUMINANCE));
    bounce += matt * vec4(back, stopped.a * u_lightsAndShares[i].a * isCrowded(r, towards, u_dithers[i]));
  }
  o_direct = direct;
  o_whole = whole;
  o_bounce = bounce;
}
