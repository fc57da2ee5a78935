// Draws one triangle that covers the whole target. It needs no vertex buffer.
uniform float u_ndcDepth;

out vec2 v_ndc;

void main() {
  v_ndc = vec2(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0);
  gl_Position = vec4(v_ndc, u_ndcDepth, 1.0);
}
