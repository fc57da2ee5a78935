// Draws the image under a UV layout, with its repeats dimmed round it, and a line between the tiles.
in vec2 v_ndc;

// As in uv.vert.
uniform vec4 u_uvWindow;
uniform mediump sampler2D u_map;
uniform bool u_hasMap;
uniform bool u_isSrgb;
// 1 if the image repeats, and 0 if it is clamped: across, and down.
uniform vec2 u_repeats;
// The index of the channel to show in grey, or −1 for the image's colours.
uniform int u_channel;
uniform vec3 u_backgroundColor;

out vec4 o_color;

void main() {
  vec2 uv = u_uvWindow.xy + v_ndc / u_uvWindow.zw;
  vec2 uvPerPixel = fwidth(uv);
  vec4 texel = texture(u_map, uv);
  if (u_isSrgb) texel.rgb = srgbFromLinear(texel.rgb);
  vec2 isOutside = step(0.5, abs(uv - 0.5));
  bool showsImage = u_hasMap && dot(isOutside, 1.0 - u_repeats) == 0.0;
  vec3 color = vec3(0.24);
  if (showsImage) color = u_channel < 0 ? texel.rgb : vec3(texel[u_channel]);
  color = mix(color, u_backgroundColor, max(isOutside.x, isOutside.y) * (showsImage ? 0.78 : 0.85));
  vec2 pixelsToBorder = abs(fract(uv + 0.5) - 0.5) / uvPerPixel;
  float line = clamp(1.0 - min(pixelsToBorder.x, pixelsToBorder.y), 0.0, 1.0);
  // The lines fade out as the tiles shrink to a few pixels.
  line *= 1.0 - smoothstep(0.05, 0.2, uvPerPixel.y);
  o_color = vec4(mix(color, vec3(0.55), 0.45 * line), 1.0);
}
