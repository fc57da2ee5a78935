// Adds one punctual light's luminance on each pixel's surface: with its shadows in red, and without them in green.
uniform int u_lightIndex;
// The light's shadow maps: its cascades if it is directional, and otherwise the six faces of a cube.
uniform int u_tileCount;
// Keeps the sums within the range of half floats.
uniform float u_lightScale;

out vec4 o_light;

void main() {
  Receiver receiver;
  if (!readReceiver(receiver)) discard;
  vec3 toLight;
  float attenuation = lightAttenuation(u_lightIndex, receiver.position, toLight);
  float luminance = attenuation * dot(u_lightColors[u_lightIndex], LUMINANCE);
  float unshadowed = min(luminance * u_lightScale, 1e3) * max(dot(receiver.normal, toLight), 0.02);
  bool isDirectional = u_lightPositions[u_lightIndex].w < 0.0;
  float texelNdc = 4.0 / float(textureSize(u_shadowDepths, 0).y);
  float visibility = 1.0;
  // The first map that holds the receiver decides.
  for (int tile = 0; tile < u_tileCount; tile++) {
    float spread = isDirectional ? 1.0 : distance(receiver.position, u_lightPositions[u_lightIndex].xyz);
    float texelSize = u_texelSizes[tile] * spread;
    vec3 position = biasedPosition(receiver, texelSize) + receiver.faceNormal * 1.6 * texelSize;
    vec4 clip = u_shadowClipFromReceiver[tile] * vec4(position, 1.0);
    if (max(abs(clip.x), abs(clip.y)) > 0.97 * clip.w) continue;
    float depth = (isDirectional ? 0.5 + 0.5 * clip.z : clip.w) - texelSize * u_depthPerUnit - DEPTH_EPSILON;

    // Percentage-closer filtering, with a tent over 4 × 4 texels.
    float litWeight = 0.0;
    float totalWeight = 0.0;
    vec2 ndc = clip.xy / clip.w;
    vec2 firstTap = (floor(ndc / texelNdc + 0.5) - 1.5) * texelNdc;
    for (int i = 0; i < 16; i++) {
      vec2 tap = firstTap + vec2(i & 3, i >> 2) * texelNdc;
      vec2 tent = max(2.0 - abs(tap - ndc) / texelNdc, 0.0);
      totalWeight += tent.x * tent.y;
      litWeight += tent.x * tent.y * step(depth, texelFetch(u_shadowDepths, atlasTexel(tile, tap), 0).r);
    }
    // The map is not trusted where the light grazes the face, or lies behind it.
    visibility = mix(1.0, litWeight / totalWeight, smoothstep(0.0, 0.2, dot(toLight, receiver.faceNormal)));
    break;
  }
  o_light = vec4(unshadowed * visibility, unshadowed, 0.0, 0.0);
}
