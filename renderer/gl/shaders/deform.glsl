// Morphs and skins, as core/animation/deform.ts has them. deformations.ts tells what the textures hold.
#ifdef IS_DEFORMED
uniform highp sampler2D u_influences;
uniform highp sampler2D u_shapes;
uniform highp sampler2D u_pose;
uniform int u_shapeCount;
uniform int u_influenceSets;
uniform bool u_hasDuals;

vec4 fetch(highp sampler2D source, int texel, int firstRow) {
  return texelFetch(source, ivec2(texel & 2047, firstRow + (texel >> 11)), 0);
}

vec3 turned(vec4 q, vec3 v) {
  return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

// The three columns are the rows of the transform.
mat3x4 rowsOfDual(vec4 real, vec4 dual, vec3 size, float total) {
  vec3 move = 2.0 * total * (real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz)) / dot(real, real);
  vec4 q = normalize(real);
  vec3 x = turned(q, vec3(size.x, 0.0, 0.0)), y = turned(q, vec3(0.0, size.y, 0.0)), z = turned(q, vec3(0.0, 0.0, size.z));
  return transpose(mat4x3(x, y, z, move));
}

void deform(inout vec3 position, inout vec3 normal, inout vec3 tangent) {
  for (int i = 0; i < u_shapeCount; i++) {
    vec4 shape = fetch(u_pose, i, 0);
    if (shape.y >= 0.0) position += shape.x * fetch(u_shapes, gl_VertexID, int(shape.y)).xyz;
    if (shape.z >= 0.0) normal += shape.x * fetch(u_shapes, gl_VertexID, int(shape.z)).xyz;
  }
  int first = gl_VertexID * (2 * u_influenceSets + int(u_hasDuals));
  mat3x4 rows = mat3x4(0.0);
  vec4 real = vec4(0.0), dual = real, lead = real;
  vec3 size = vec3(0.0);
  float total = 0.0;
  for (int set = 0; set < u_influenceSets; set++) {
    vec4 joints = fetch(u_influences, first + 2 * set, 0), weights = fetch(u_influences, first + 2 * set + 1, 0);
    for (int k = 0; k < 4; k++) {
      float weight = weights[k];
      if (!(weight > 0.0)) continue;
      int at = u_shapeCount + int(joints[k]) * (u_hasDuals ? 6 : 3);
      rows += weight * mat3x4(fetch(u_pose, at, 0), fetch(u_pose, at + 1, 0), fetch(u_pose, at + 2, 0));
      if (u_hasDuals) {
        vec4 turn = fetch(u_pose, at + 3, 0);
        if (total == 0.0) lead = turn;
        float agreeing = dot(lead, turn) >= 0.0 ? weight : -weight;
        real += agreeing * turn;
        dual += agreeing * fetch(u_pose, at + 4, 0);
        size += weight * fetch(u_pose, at + 5, 0).xyz;
      }
      total += weight;
    }
  }
  if (total == 0.0) return;
  if (u_hasDuals) rows += fetch(u_influences, first + 2 * u_influenceSets, 0).x * (rowsOfDual(real, dual, size, total) - rows);
  position = vec4(position, 1.0) * rows / total;
  normal = vec4(normal, 0.0) * rows;
  tangent = vec4(tangent, 0.0) * rows;
}
#else
void deform(inout vec3 position, inout vec3 normal, inout vec3 tangent) {}
#endif

vec3 deformed(vec3 position) {
  vec3 normal = vec3(0.0), tangent = normal;
  deform(position, normal, tangent);
  return position;
}
