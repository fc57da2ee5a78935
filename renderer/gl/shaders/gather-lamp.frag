// Adds one lamp's light on each pixel's surface: what arrives, and what would.
uniform int u_lamp;
uniform int u_tileCount;
// Keeps the sums within the range of half floats.
uniform float u_lampScale;

out vec4 o_light;

void main() {
  Receiver r;
  if (!receiverHere(r)) discard;
  vec3 toLamp;
  float strength = lampReach(u_lamp, r.place, toLamp) * dot(u_lampColors[u_lamp], LUMINANCE);
  float whole = min(strength * u_lampScale, 1e3) * max(dot(r.normal, toLamp), 0.02);
  bool isFar = u_lampPlaces[u_lamp].w < 0.0;
  float texel = 4.0 / float(textureSize(u_mapDepths, 0).y), arriving = 1.0;
  for (int tile = 0; tile < u_tileCount; tile++) {
    float size = u_texelSizes[tile] * (isFar ? 1.0 : distance(r.place, u_lampPlaces[u_lamp].xyz));
    vec4 clip = u_mapFromPlace[tile] * vec4(liftedOff(r, size) + r.face * 1.6 * size, 1.0);
    if (max(abs(clip.x), abs(clip.y)) > 0.97 * clip.w) continue;
    float depth = (isFar ? 0.5 + 0.5 * clip.z : clip.w) - size * u_depthPerUnit - 5e-7;
    float open = 0.0, total = 0.0;
    vec2 ndc = clip.xy / clip.w, corner = (floor(ndc / texel + 0.5) - 1.5) * texel;
    for (int i = 0; i < 16; i++) {
      vec2 at = corner + vec2(i & 3, i >> 2) * texel, near = max(2.0 - abs(at - ndc) / texel, 0.0);
      total += near.x * near.y;
      open += near.x * near.y * step(depth, texelFetch(u_mapDepths, texelOf(tile, at), 0).r);
    }
    arriving = mix(1.0, open / total, smoothstep(0.0, 0.2, dot(toLamp, r.face)));
    break;
  }
  o_light = vec4(whole * arriving, whole, 0.0, 0.0);
}
