// A direction as a place on an unfolded octahedron.
vec2 unfolded(vec3 n) {
  n /= abs(n.x) + abs(n.y) + abs(n.z);
  return n.z >= 0.0 ? n.xy : (1.0 - abs(n.yx)) * (2.0 * step(0.0, n.xy) - 1.0);
}

vec3 folded(vec2 at) {
  float z = 1.0 - abs(at.x) - abs(at.y);
  return normalize(vec3(at + min(z, 0.0) * (2.0 * step(0.0, at) - 1.0), z));
}

uint packDirection(vec3 n) {
  return packSnorm2x16(unfolded(n));
}

vec3 unpackDirection(uint bits) {
  return folded(unpackSnorm2x16(bits));
}
