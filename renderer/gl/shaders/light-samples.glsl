// LightSamples of core/light, one for each CASCADES tiles.
uniform vec3 u_towards[TILES];
uniform vec4 u_lightsAndShares[TILES];
uniform vec3 u_bounces[TILES];
