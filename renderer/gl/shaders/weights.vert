layout(location = 0) in vec3 a_position;

// As u_influences in deform.glsl, with so many sets, and so many texels for each vertex.
uniform highp sampler2D u_weights;
uniform ivec2 u_weightLayout;
uniform float u_joint;
// In NDC depth: a few codes towards the eye.
uniform float u_lift;

out float v_weight;

vec4 weightTexel(int at) {
  return texelFetch(u_weights, ivec2(at & 2047, at >> 11), 0);
}

void main() {
  project(deformed(a_position), vec3(0.0));
  gl_Position.z += u_lift * gl_Position.w;
  float own = 0.0, total = 0.0;
  for (int set = 0; set < u_weightLayout.x; set++) {
    int at = gl_VertexID * u_weightLayout.y + 2 * set;
    vec4 weights = max(weightTexel(at + 1), 0.0);
    own += dot(weights, vec4(equal(weightTexel(at), vec4(u_joint))));
    total += dot(weights, vec4(1.0));
  }
  v_weight = total > 0.0 ? own / total : 0.0;
}
