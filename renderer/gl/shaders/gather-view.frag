// Sums one batch of environment samples for each pixel's surface. Each sample has CASCADES shadow maps, finest first.

// The light that arrives, and the light that would if nothing were in the way. RGB is diffuse, and A is the luminance
// of the specular reflection.
layout(location = 0) out vec4 o_direct;
layout(location = 1) out vec4 o_unshadowed;
// RGB is the light that bounces back from the occluders. A is the share of the nearby space that they fill.
layout(location = 2) out vec4 o_bounce;

// The centre and the radius of the sphere that the finer cascade covers.
uniform vec4 u_nearCascade;
// Indoors, the outermost surfaces, which the maps hold, are not the ones that bounce the light. x is an albedo to use
// in the place of theirs, and y is how far it replaces them.
uniform vec2 u_indoorAlbedo;
// From 0 to 1, and different for each sample.
uniform float u_sampleDithers[ATLAS_TILES];

// Screen-space ambient occlusion: near 1 if the G-buffer shows a surface close by in a direction. A shadow map knows
// only the outermost surface, so it cannot tell a room's corner from its middle.
float nearbyOcclusion(Receiver receiver, vec3 direction, float dither) {
  float radius = receiver.viewHeight * (0.002 + 0.16 * dither * dither);
  vec3 point = receiver.position + direction * radius + receiver.faceNormal * 0.002 * receiver.viewHeight;
  vec4 clip = u_clipFromScaledView * vec4(point, 1.0);
  ivec2 size = textureSize(u_gBuffer, 0);
  ivec2 pixel = clamp(ivec2((0.5 + 0.5 * clip.xy / clip.w) * vec2(size)), ivec2(0), size - 1);
  uvec4 surface = texelFetch(u_gBuffer, pixel, 0);
  float lead = uintBitsToFloat(surface.x) - point.z;
  bool isBehindSurface = surface.w > 0u && lead > 0.003 * receiver.viewHeight;
  return isBehindSurface ? 1.0 - smoothstep(radius, 3.0 * radius, lead) : 0.0;
}

void main() {
  Receiver receiver;
  if (!readReceiver(receiver)) discard;
  vec3 mirrored = reflect(-towardsEye(receiver), receiver.normal);
  vec3 lobeAxis = normalize(mix(mirrored, receiver.normal, receiver.roughness * receiver.roughness));
  // No lobe is narrower than the samples are far apart.
  float lobeSharpness = mix(14.0, 2.0, receiver.roughness);
  vec4 direct = vec4(0.0);
  vec4 unshadowed = vec4(0.0);
  vec4 bounce = vec4(0.0);
  for (int i = 0; i < ATLAS_TILES / CASCADES; i++) {
    int tile = CASCADES * i;
#if CASCADES > 1
    // Each sample changes to the coarser cascade at another radius, which hides the seam.
    if (distance(receiver.position, u_nearCascade.xyz) > u_nearCascade.w * (0.7 + 0.25 * u_sampleDithers[i])) tile++;
#endif
    vec3 direction = u_sampleDirections[i];
    vec3 light = u_sampleLights[i].rgb;
    // Light from below the face's own horizon is left out of both sums, or a smooth surface would show its facets.
    float aboveHorizon = smoothstep(0.0, 0.2, dot(direction, receiver.faceNormal));
    float diffuse = aboveHorizon * max(dot(direction, receiver.normal), 0.0);
    float specular = aboveHorizon * exp(lobeSharpness * (dot(direction, lobeAxis) - 1.0));
    vec4 occluder = findOccluder(tile, biasedPosition(receiver, u_texelSizes[tile]));
    vec3 bounced = occluder.a * mix(occluder.rgb, u_indoorAlbedo.xxx, u_indoorAlbedo.y) * u_sampleBounces[i];
    vec4 incoming = vec4(diffuse * light, specular * dot(light, LUMINANCE));
    unshadowed += incoming;
    direct += incoming * (1.0 - occluder.a) + vec4(0.0, 0.0, 0.0, specular * dot(bounced, LUMINANCE));
    float filled = occluder.a * u_sampleLights[i].a * nearbyOcclusion(receiver, direction, u_sampleDithers[i]);
    bounce += diffuse * vec4(bounced, filled);
  }
  o_direct = direct;
  o_unshadowed = unshadowed;
  o_bounce = bounce;
}
