// Lines over the model. An end with a direction lies a whisker's length along it.
layout(location = 0) in vec3 a_position;
layout(location = 1) in vec3 a_direction;

uniform float u_whisker;
uniform bool u_isNormal;
// In NDC depth: a few codes towards the eye.
uniform float u_lift;
uniform float u_pointSize;
// In NDC. Lines are one pixel wide, so a bold one is drawn several times.
uniform vec2 u_nudge;

void main() {
  project(deformed(a_position), u_whisker * unit(u_isNormal ? u_normalMatrix * a_direction : viewDirection(a_direction)));
  gl_Position.z += u_lift * gl_Position.w;
  gl_PointSize = u_pointSize;
  gl_Position.xy += u_nudge * gl_Position.w;
}
