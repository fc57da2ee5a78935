// A texel of the picture that surfaces.frag draws, in scaled view space.
uniform highp usampler2D u_surfaces;
uniform mat4 u_clipFromScaledView;
// How far the surfaces in the maps may lie from the true ones.
uniform float u_roughCopy;

struct Receiver {
  vec3 place;
  vec3 normal;
  vec3 face;
  float roughness;
  // The height of the picture there.
  float span;
};

bool receiverHere(out Receiver r) {
  uvec4 bits = texelFetch(u_surfaces, ivec2(gl_FragCoord.xy), 0);
  mat4 c = u_clipFromScaledView;
  float z = uintBitsToFloat(bits.x), w = c[2].w * z + c[3].w;
  vec2 ndc = 2.0 * gl_FragCoord.xy / vec2(textureSize(u_surfaces, 0)) - 1.0;
  r = Receiver(vec3((ndc * w - c[2].xy * z - c[3].xy) / vec2(c[0].x, c[1].y), z), unpackDirection(bits.y), unpackDirection(bits.z), (float(bits.w) - 1.0) / 254.0, 2.0 * w / c[1].y);
  return bits.w > 0u;
}

vec3 towardsEye(Receiver r) {
  return u_clipFromScaledView[2].w == 0.0 ? vec3(0.0, 0.0, 1.0) : normalize(-r.place);
}

// Far enough off its face that no texel of a map, at any slant, holds that face in front of it. And a little
// towards the eye, which takes it off the wall that it meets in a corner, where light would leak in.
vec3 liftedOff(Receiver r, float texelSize) {
  return r.place + r.face * (1.1 * texelSize + u_roughCopy) + 2.5 * texelSize * towardsEye(r);
}
