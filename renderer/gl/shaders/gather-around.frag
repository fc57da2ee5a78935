// Sums the light that reaches the ground, or the cells of a grid through the model. Places are in the model's ball.
uniform mat4 u_placeFromCell;
// The grid's slices lie side by side, so many to a row, and each of this size.
uniform ivec3 u_slices;
uniform vec3 u_up;

// On surfaces that face along each axis, and against it.
layout(location = 0) out vec4 o_along;
#ifndef IS_GROUND
layout(location = 1) out vec4 o_against;
#endif

void main() {
  ivec2 slice = ivec2(gl_FragCoord.xy) / u_slices.xy;
  vec3 cell = vec3(gl_FragCoord.xy - vec2(slice * u_slices.xy), float(slice.x + slice.y * u_slices.z) + 0.5);
  vec3 place = (u_placeFromCell * vec4(cell, 1.0)).xyz;
  vec3 along = vec3(0.0), against = along;
  for (int i = 0; i < TILES; i++) {
    vec4 stopped = blocker(i, place);
    float light = dot(u_lightsAndShares[i].rgb, LUMINANCE);
#ifdef IS_GROUND
    along += stopped.a * light * max(dot(u_towards[i], u_up), 0.0);
#else
    float arriving = mix(light, dot(stopped.rgb * u_bounces[i], LUMINANCE), stopped.a);
    along += arriving * max(u_towards[i], 0.0);
    against += arriving * max(-u_towards[i], 0.0);
#endif
  }
  o_along = vec4(along, 0.0);
#ifndef IS_GROUND
  o_against = vec4(against, 0.0);
#endif
}
