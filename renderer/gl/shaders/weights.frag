// Colours a skinned mesh by one joint's weight. Faces that are turned away are a little darker, which shows the form.
in float v_weight;

out vec4 o_color;

void main() {
  float cosView = abs(dot(normalize(faceDirection()), u_isOrtho ? vec3(0.0, 0.0, 1.0) : normalize(v_view)));
  o_color = vec4(ramp(v_weight) * mix(0.55, 1.0, cosView), 1.0);
  finishFragment();
}
