// Reads the surface that receives shadows at each pixel from the G-buffer, which g-buffer.frag draws. Receiver space is
// here scaled view space.
uniform highp usampler2D u_gBuffer;
uniform mat4 u_clipFromScaledView;
// How far the proxies in the shadow maps may lie from the true surfaces.
uniform float u_proxyError;

struct Receiver {
  vec3 position;
  vec3 normal;
  vec3 faceNormal;
  float roughness;
  // The height that the picture spans at the receiver's distance.
  float viewHeight;
};

// Returns false over the background.
bool readReceiver(out Receiver receiver) {
  uvec4 bits = texelFetch(u_gBuffer, ivec2(gl_FragCoord.xy), 0);
  mat4 m = u_clipFromScaledView;
  float z = uintBitsToFloat(bits.x);
  float w = m[2].w * z + m[3].w;
  vec2 ndc = 2.0 * gl_FragCoord.xy / vec2(textureSize(u_gBuffer, 0)) - 1.0;
  vec3 position = vec3((ndc * w - m[2].xy * z - m[3].xy) / vec2(m[0].x, m[1].y), z);
  float roughness = (float(bits.w) - 1.0) / 254.0;
  receiver = Receiver(position, unpackDirection(bits.y), unpackDirection(bits.z), roughness, 2.0 * w / m[1].y);
  return bits.w > 0u;
}

vec3 towardsEye(Receiver receiver) {
  return u_clipFromScaledView[2].w == 0.0 ? vec3(0.0, 0.0, 1.0) : normalize(-receiver.position);
}

// The position at which to look a receiver up in a shadow map. It is far enough off the face that no texel, at any
// slant, holds that face in front of it. It is also moved a little towards the eye, which takes it off the wall that it
// meets in a corner, where light would leak in.
vec3 biasedPosition(Receiver receiver, float texelSize) {
  vec3 offFace = receiver.position + receiver.faceNormal * (1.1 * texelSize + u_proxyError);
  return offFace + 2.5 * texelSize * towardsEye(receiver);
}
