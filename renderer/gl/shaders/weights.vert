// Projects a skinned mesh, and works out one joint's share of each vertex's weights, for weights.frag.
layout(location = 0) in vec3 a_position;

// The same texture as u_influences in deform.glsl, which is declared only while the GPU poses the mesh.
uniform highp sampler2D u_weights;
// The number of influence sets, and of texels for each vertex.
uniform ivec2 u_weightLayout;
// The joint's index in the mesh's skin.
uniform float u_joint;
// An offset in NDC depth, of a few codes towards the eye.
uniform float u_depthBias;

out float v_weight;

// Reads the texture, which has 2,048 columns, as an array.
vec4 fetchWeights(int index) {
  return texelFetch(u_weights, ivec2(index & 2047, index >> 11), 0);
}

void main() {
  project(deformPosition(a_position), vec3(0.0));
  gl_Position.z += u_depthBias * gl_Position.w;
  float jointWeight = 0.0;
  float totalWeight = 0.0;
  for (int set = 0; set < u_weightLayout.x; set++) {
    // A texel of four joints is followed by a texel of their weights.
    int jointsTexel = gl_VertexID * u_weightLayout.y + 2 * set;
    vec4 weights = max(fetchWeights(jointsTexel + 1), 0.0);
    jointWeight += dot(weights, vec4(equal(fetchWeights(jointsTexel), vec4(u_joint))));
    totalWeight += dot(weights, vec4(1.0));
  }
  v_weight = totalWeight > 0.0 ? jointWeight / totalWeight : 0.0;
}
