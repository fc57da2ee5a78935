// The octahedral encoding of directions: each is a point from −1 to 1 on an unfolded octahedron.

// The direction need not be of unit length.
vec2 encodeOctahedral(vec3 n) {
  n /= abs(n.x) + abs(n.y) + abs(n.z);
  return n.z >= 0.0 ? n.xy : (1.0 - abs(n.yx)) * (2.0 * step(0.0, n.xy) - 1.0);
}

vec3 decodeOctahedral(vec2 point) {
  float z = 1.0 - abs(point.x) - abs(point.y);
  return normalize(vec3(point + min(z, 0.0) * (2.0 * step(0.0, point) - 1.0), z));
}

// Packs a direction into 16 bits for each of the two coordinates.
uint packDirection(vec3 n) {
  return packSnorm2x16(encodeOctahedral(n));
}

vec3 unpackDirection(uint bits) {
  return decodeOctahedral(unpackSnorm2x16(bits));
}
