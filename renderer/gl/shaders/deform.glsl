// Applies morphs and skins in the vertex shader, with the same results as core/animation gives on the CPU.
// deformations.ts describes the layout of the three textures.
#ifdef IS_DEFORMED
uniform highp sampler2D u_influences;
uniform highp sampler2D u_shapes;
uniform highp sampler2D u_pose;
// The number of morph shapes that have a weight in this pose.
uniform int u_shapeCount;
// Each set has four joints and their weights.
uniform int u_influenceSets;
uniform bool u_hasDualQuaternions;

// Reads a texture of 2,048 columns as an array that starts at a row.
vec4 fetch(highp sampler2D source, int index, int firstRow) {
  return texelFetch(source, ivec2(index & 2047, firstRow + (index >> 11)), 0);
}

// Rotates a vector by a unit quaternion.
vec3 rotate(vec4 q, vec3 v) {
  return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

// Turns a weighted sum of dual quaternions and scales into an affine transform, times the total weight. The three
// columns of the result are the transform's rows.
mat3x4 rowsFromDualQuaternion(vec4 real, vec4 dual, vec3 scale, float totalWeight) {
  vec3 product = real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz);
  vec3 translation = 2.0 * totalWeight * product / dot(real, real);
  vec4 rotation = normalize(real);
  vec3 x = rotate(rotation, vec3(scale.x, 0.0, 0.0));
  vec3 y = rotate(rotation, vec3(0.0, scale.y, 0.0));
  vec3 z = rotate(rotation, vec3(0.0, 0.0, scale.z));
  return transpose(mat4x3(x, y, z, translation));
}

// Morphs a vertex, and then skins it. The directions come back without being normalised.
void deform(inout vec3 position, inout vec3 normal, inout vec3 tangent) {
  for (int i = 0; i < u_shapeCount; i++) {
    // The shape's weight, and the first rows of its positions and of its normals, or −1 if it has none.
    vec4 shape = fetch(u_pose, i, 0);
    if (shape.y >= 0.0) position += shape.x * fetch(u_shapes, gl_VertexID, int(shape.y)).xyz;
    if (shape.z >= 0.0) normal += shape.x * fetch(u_shapes, gl_VertexID, int(shape.z)).xyz;
  }

  int firstTexel = gl_VertexID * (2 * u_influenceSets + int(u_hasDualQuaternions));
  mat3x4 rows = mat3x4(0.0);
  vec4 real = vec4(0.0);
  vec4 dual = vec4(0.0);
  vec4 firstRotation = vec4(0.0);
  vec3 scale = vec3(0.0);
  float totalWeight = 0.0;
  for (int set = 0; set < u_influenceSets; set++) {
    vec4 joints = fetch(u_influences, firstTexel + 2 * set, 0);
    vec4 weights = fetch(u_influences, firstTexel + 2 * set + 1, 0);
    for (int k = 0; k < 4; k++) {
      float weight = weights[k];
      if (!(weight > 0.0)) continue;
      int joint = u_shapeCount + int(joints[k]) * (u_hasDualQuaternions ? 6 : 3);
      rows += weight * mat3x4(fetch(u_pose, joint, 0), fetch(u_pose, joint + 1, 0), fetch(u_pose, joint + 2, 0));
      if (u_hasDualQuaternions) {
        vec4 rotation = fetch(u_pose, joint + 3, 0);
        if (totalWeight == 0.0) firstRotation = rotation;
        // q and −q are one rotation. The sum takes whichever is nearer to the first joint's.
        float signedWeight = dot(firstRotation, rotation) >= 0.0 ? weight : -weight;
        real += signedWeight * rotation;
        dual += signedWeight * fetch(u_pose, joint + 4, 0);
        scale += weight * fetch(u_pose, joint + 5, 0).xyz;
      }
      totalWeight += weight;
    }
  }
  if (totalWeight == 0.0) return;
  if (u_hasDualQuaternions) {
    float dualShare = fetch(u_influences, firstTexel + 2 * u_influenceSets, 0).x;
    rows += dualShare * (rowsFromDualQuaternion(real, dual, scale, totalWeight) - rows);
  }
  position = vec4(position, 1.0) * rows / totalWeight;
  normal = vec4(normal, 0.0) * rows;
  tangent = vec4(tangent, 0.0) * rows;
}
#else
void deform(inout vec3 position, inout vec3 normal, inout vec3 tangent) {}
#endif

vec3 deformPosition(vec3 position) {
  vec3 normal = vec3(0.0);
  vec3 tangent = vec3(0.0);
  deform(position, normal, tangent);
  return position;
}
