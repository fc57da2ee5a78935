in float v_weight;

out vec4 o_color;

void main() {
  vec3 face = normalize(cross(normalize(dFdx(v_view)), normalize(dFdy(v_view))));
  float facing = abs(dot(face, u_isOrtho ? vec3(0.0, 0.0, 1.0) : normalize(v_view)));
  o_color = vec4(ramp(v_weight) * mix(0.55, 1.0, facing), 1.0);
  finishFragment();
}
