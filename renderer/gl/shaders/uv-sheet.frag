// An image, with its repeats dimmed round it and a line between tiles.
in vec2 v_ndc;

uniform vec4 u_window;
uniform mediump sampler2D u_map;
uniform bool u_hasMap;
uniform bool u_isSrgb;
// Whether it repeats across, and down.
uniform vec2 u_repeats;
// A channel's number, or −1 for its colours.
uniform int u_channel;
uniform vec3 u_paper;

out vec4 o_color;

void main() {
  vec2 place = u_window.xy + v_ndc / u_window.zw, perPixel = fwidth(place);
  vec4 texel = texture(u_map, place);
  if (u_isSrgb) texel.rgb = srgbFromLinear(texel.rgb);
  vec2 outside = step(0.5, abs(place - 0.5));
  bool isShown = u_hasMap && dot(outside, 1.0 - u_repeats) == 0.0;
  vec3 color = !isShown ? vec3(0.24) : u_channel < 0 ? texel.rgb : vec3(texel[u_channel]);
  color = mix(color, u_paper, max(outside.x, outside.y) * (isShown ? 0.78 : 0.85));
  vec2 away = abs(fract(place + 0.5) - 0.5) / perPixel;
  float line = clamp(1.0 - min(away.x, away.y), 0.0, 1.0) * (1.0 - smoothstep(0.05, 0.2, perPixel.y));
  o_color = vec4(mix(color, vec3(0.55), 0.45 * line), 1.0);
}
