// The directional, point and spot lights that are stored in the model, as KHR_lights_punctual defines them.
#if LIGHT_COUNT > 0
// xyz is the position in scaled view space. w is 1 / range, or negative for a directional light.
uniform vec4 u_lightPositions[LIGHT_COUNT];
// The way that each light shines, in view space.
uniform vec3 u_lightDirections[LIGHT_COUNT];
uniform vec3 u_lightColors[LIGHT_COUNT];
// The scale and the offset that take the cosine from a spot's axis to 0 at its outer cone, and to 1 at its inner one.
uniform vec2 u_lightCones[LIGHT_COUNT];
// The world units in one unit of scaled view space.
uniform float u_unitsPerScaled;

// The factor on a light's colour at a position in scaled view space, from its distance, its range and its cone.
float lightAttenuation(int i, vec3 position, out vec3 toLight) {
  toLight = -u_lightDirections[i];
  if (u_lightPositions[i].w < 0.0) return 1.0;
  toLight = u_lightPositions[i].xyz - position;
  float lightDistance = max(length(toLight), 1e-6) * u_unitsPerScaled;
  toLight = normalize(toLight);
  float inCone = clamp(dot(-toLight, u_lightDirections[i]) * u_lightCones[i].x + u_lightCones[i].y, 0.0, 1.0);
  float rangeShare = lightDistance * u_lightPositions[i].w;
  float inRange = max(1.0 - rangeShare * rangeShare * rangeShare * rangeShare, 0.0);
  return inCone * inCone * inRange / (lightDistance * lightDistance);
}
#endif
