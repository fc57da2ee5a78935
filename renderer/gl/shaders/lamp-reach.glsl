// The lights stored in the model.
#if LAMP_COUNT > 0
// Its place in scaled view space, and 1 / range. The second number is negative for a directional light.
uniform vec4 u_lampPlaces[LAMP_COUNT];
uniform vec3 u_lampDirections[LAMP_COUNT];
uniform vec3 u_lampColors[LAMP_COUNT];
// The line that takes the cosine from a spot's axis to 0 at its outer cone and 1 at its inner one.
uniform vec2 u_lampCones[LAMP_COUNT];
uniform float u_unitsPerScaled;

// What is left of a lamp's colour at a place.
float lampReach(int i, vec3 place, out vec3 toLamp) {
  toLamp = -u_lampDirections[i];
  if (u_lampPlaces[i].w < 0.0) return 1.0;
  toLamp = u_lampPlaces[i].xyz - place;
  float away = max(length(toLamp), 1e-6) * u_unitsPerScaled;
  toLamp = normalize(toLamp);
  float inCone = clamp(dot(-toLamp, u_lampDirections[i]) * u_lampCones[i].x + u_lampCones[i].y, 0.0, 1.0);
  float spent = away * u_lampPlaces[i].w;
  return inCone * inCone * max(1.0 - spent * spent * spent * spent, 0.0) / (away * away);
}
#endif
