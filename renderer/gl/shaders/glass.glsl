// Screen-space refraction for transmissive materials.
#ifdef IS_REFRACTING
flat in float v_partScale;

// Copies of the picture so far, with mipmaps: the scene's light, and the display colours. See outputs.glsl.
uniform mediump sampler2D u_behind[2];
uniform mat4 u_clipFromScaledView;
// In the mesh's own units.
uniform float u_thickness;
// The Beer-Lambert coefficient, for each world unit of the path through the volume.
uniform vec3 u_absorption;

// Adds what is seen through a glass surface to its own `light`, and returns the surface's alpha. `transmittance` is the
// share of the light behind that passes the surface.
float addRefraction(MaterialLayers layers, vec3 transmittance, inout vec3 light, out vec3 display) {
  float pathLength = u_thickness * thicknessTexel.g * v_partScale;
  vec3 exitPoint = v_view + refract(-layers.toEye, layers.normal, 1.0 / max(u_ior, 1.0)) * pathLength * u_viewScale;
  vec4 clip = u_clipFromScaledView * vec4(exitPoint, 1.0);
  // As a share of the picture's height. Frosting spreads the light more, the more the glass bends it.
  float blur = layers.roughness * layers.roughness * clamp(2.0 * u_ior - 2.0, 0.0, 1.0) * 0.25;
  vec2 size = vec2(textureSize(u_behind[0], 0));
  vec2 centre = 0.5 + 0.5 * clip.xy / clip.w;
  float level = log2(max(blur * size.y, 1.0));
  // Six taps in a ring hide the texels of a coarse mipmap.
  vec4 behind = vec4(0.0);
  display = vec3(0.0);
  for (int i = 0; i < 6; i++) {
    float angle = PI * (float(i) + 0.25) / 3.0;
    vec2 tap = centre + 0.7 * blur * size.y / size * vec2(cos(angle), sin(angle));
    behind += textureLod(u_behind[0], tap, level) / 6.0;
    display += textureLod(u_behind[1], tap, level).rgb / 6.0;
  }
  transmittance *= exp(-u_absorption * pathLength);
  light += transmittance * behind.rgb;
  display *= transmittance;
  return 1.0 - dot(transmittance, LUMINANCE) * (1.0 - behind.a);
}
#endif
