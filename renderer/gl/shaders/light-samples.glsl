// LightSamples of core/light, one for each CASCADES tiles.
uniform vec3 u_towards[TILES];
uniform vec4 u_lightsAndShares[TILES];
uniform vec3 u_bounces[TILES];

// What stops light is itself partly in shadow.
const float BLOCKER_LIT = 0.55;
