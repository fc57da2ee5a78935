// Colours the model by its depth: the stored value, the distance that this stands for, or the size of one depth step.
const int STORED_VALUE = 0;
const int EYE_DISTANCE = 1;
const int DEPTH_STEP = 2;

// One of the three constants above.
uniform int u_quantity;
// The values at the ends of the colour ramp. For the step, these are their base-2 logarithms.
uniform vec2 u_rampRange;

out vec4 o_color;

float quantity() {
  if (u_quantity == STORED_VALUE) return storedDepth();
  if (u_quantity == EYE_DISTANCE) return distanceAt(storedDepth());
  return log2(depthStep());
}

void main() {
  vec3 face = faceDirection();
  float value = quantity();
  float perPixel = fwidth(value);
  discardIfClear();
  vec3 color = ramp((value - u_rampRange.x) / (u_rampRange.y - u_rampRange.x));
  if (u_quantity == DEPTH_STEP) {
    // The step changes too slowly to show a form, so it gets contours, and faces turned away are a little darker.
    color *= mix(0.7, 1.0, smoothstep(0.0, 1.0, abs(fract(value + 0.5) - 0.5) / max(perPixel, 1e-6)));
    if (dot(face, face) > 0.0) color *= mix(0.78, 1.0, sqrt(abs(normalize(face).z)));
  }
  o_color = vec4(color, 1.0);
  finishFragment();
}
