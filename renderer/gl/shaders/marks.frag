// Hatches an overlap: in one colour where its gap is less than a depth step, so that it flickers, and in another where
// it holds.

// The distance between the overlap's two surfaces, in world units.
in float v_gap;

uniform vec3 u_flickeringColor;
uniform vec3 u_holdingColor;
// Draws all of the overlap as flickering, wherever the camera is.
uniform bool u_isFromAnywhere;
uniform float u_opacity;
// In device pixels.
uniform float u_stripeWidth;

out vec4 o_color;

void main() {
  bool flickers = u_isFromAnywhere || v_gap < depthStep();
  // The two kinds of stripe lean opposite ways, for eyes that cannot tell the colours apart.
  float phase = dot(picturePixel(), vec2(1.0, flickers ? 1.0 : -1.0)) / u_stripeWidth;
  float stripeShare = flickers ? 0.5 : 0.25;
  // The surface shows between the stripes.
  float coverage = fract(phase) < stripeShare ? 0.95 : 0.18;
  o_color = vec4(flickers ? u_flickeringColor : u_holdingColor, 1.0) * coverage * u_opacity;
  finishFragment();
}
