// Projects faces together with their UVs: on the model, or with IS_FLAT laid out flat, where their UVs put them.
layout(location = 0) in vec3 a_position;
layout(location = UV_LOCATION) in vec2 a_uv;

// The map's UV transform.
uniform mat3x2 u_imageFromUv;
// xy is the point of the image at the centre of the view. zw is the NDC that the image spans, across and down.
uniform vec4 u_uvWindow;
// An offset in NDC depth, of a few codes towards the eye.
uniform float u_depthBias;

// The point of the image, counted from the window's centre, which keeps its derivatives precise.
out vec2 v_imageUv;

void main() {
  project(deformPosition(a_position), vec3(0.0));
  gl_Position.z += u_depthBias * gl_Position.w;
  v_imageUv = u_imageFromUv * vec3(a_uv, 1.0) - u_uvWindow.xy;
#ifdef IS_FLAT
  gl_Position = vec4(v_imageUv * u_uvWindow.zw, 0.0, 1.0);
#endif
}
