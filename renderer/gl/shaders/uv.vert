// Faces with their places on an image: on the model, or laid flat where those places are.
layout(location = 0) in vec3 a_position;
layout(location = UV_LOCATION) in vec2 a_uv;

uniform mat3x2 u_placeFromUv;
// The middle of what is shown, and the NDC that a unit spans.
uniform vec4 u_window;
// In NDC depth: a few codes towards the eye.
uniform float u_lift;

// Counted from that middle, which keeps its derivatives precise.
out vec2 v_place;

void main() {
  project(deformed(a_position), vec3(0.0));
  gl_Position.z += u_lift * gl_Position.w;
  v_place = u_placeFromUv * vec3(a_uv, 1.0) - u_window.xy;
#ifdef IS_FLAT
  gl_Position = vec4(v_place * u_window.zw, 0.0, 1.0);
#endif
}
