// 0: the stored value. 1: the distance that it stands for. 2: the step.
uniform int u_quantity;
// The values at the ends of the scale; their logarithms for the step.
uniform vec2 u_scale;

out vec4 o_color;

void main() {
  vec3 face = cross(normalize(dFdx(v_view)), normalize(dFdy(v_view)));
  float value = u_quantity == 0 ? storedDepth() : u_quantity == 1 ? distanceAt(storedDepth()) : log2(depthStep());
  float perPixel = fwidth(value);
  discardIfClear();
  vec3 color = ramp((value - u_scale.x) / (u_scale.y - u_scale.x));
  if (u_quantity == 2) {
    // The step changes too slowly to show a form, so it gets contours, and faces turned away are a little darker.
    color *= mix(0.7, 1.0, smoothstep(0.0, 1.0, abs(fract(value + 0.5) - 0.5) / max(perPixel, 1e-6)));
    if (dot(face, face) > 0.0) color *= mix(0.78, 1.0, sqrt(abs(normalize(face).z)));
  }
  o_color = vec4(color, 1.0);
  finishFragment();
}
