// Sums one batch of environment samples for the cells of a grid through the model: the luminance that arrives at each.
// With IS_GROUND, the cells are the texels of the ground, and the sum is the luminance that is blocked.
// Receiver space is here that of the model's bounding sphere, as a unit sphere.
uniform mat4 u_receiverFromCell;
// The grid's slices lie side by side in the target. These are a slice's width and height, and the slices in a row.
uniform ivec3 u_sliceLayout;
// The ground's normal.
uniform vec3 u_up;

// The light on surfaces that face +X, +Y and +Z, and on those that face −X, −Y and −Z.
layout(location = 0) out vec4 o_positive;
#ifndef IS_GROUND
layout(location = 1) out vec4 o_negative;
#endif

void main() {
  ivec2 slice = ivec2(gl_FragCoord.xy) / u_sliceLayout.xy;
  vec2 inSlice = gl_FragCoord.xy - vec2(slice * u_sliceLayout.xy);
  vec3 cell = vec3(inSlice, float(slice.x + slice.y * u_sliceLayout.z) + 0.5);
  vec3 position = (u_receiverFromCell * vec4(cell, 1.0)).xyz;
  vec3 positive = vec3(0.0);
  vec3 negative = vec3(0.0);
  for (int i = 0; i < ATLAS_TILES; i++) {
    vec4 occluder = findOccluder(i, position);
    float light = dot(u_sampleLights[i].rgb, LUMINANCE);
#ifdef IS_GROUND
    positive += occluder.a * light * max(dot(u_sampleDirections[i], u_up), 0.0);
#else
    float arriving = mix(light, dot(occluder.rgb * u_sampleBounces[i], LUMINANCE), occluder.a);
    positive += arriving * max(u_sampleDirections[i], 0.0);
    negative += arriving * max(-u_sampleDirections[i], 0.0);
#endif
  }
  o_positive = vec4(positive, 0.0);
#ifndef IS_GROUND
  o_negative = vec4(negative, 0.0);
#endif
}
