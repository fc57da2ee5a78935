in float v_gap;

uniform vec3 u_flickeringColor;
uniform vec3 u_holdingColor;
uniform bool u_isFromAnywhere;
uniform float u_opacity;
uniform float u_stripeWidth;

out vec4 o_color;

void main() {
  bool flickers = u_isFromAnywhere || v_gap < depthStep();
  // The stripes lean the other way too, for eyes that cannot tell the colours apart. The surface shows between them.
  float along = dot(pixelPlace(), vec2(1.0, flickers ? 1.0 : -1.0)) / u_stripeWidth;
  float cover = fract(along) < (flickers ? 0.5 : 0.25) ? 0.95 : 0.18;
  o_color = vec4(flickers ? u_flickeringColor : u_holdingColor, 1.0) * cover * u_opacity;
  finishFragment();
}
