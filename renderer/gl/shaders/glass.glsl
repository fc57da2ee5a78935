#ifdef SEES_BEHIND
flat in float v_partScale;

// The picture so far, with mipmaps: its light, and what is shown as it is. See outputs.glsl.
uniform mediump sampler2D u_behind[2];
uniform mat4 u_clipFromScaledView;
uniform float u_thickness;
// For each unit of the way through the volume.
uniform vec3 u_absorption;

// Adds what is seen through a glass surface to its own light, and gives its alpha.
float addBehind(Layers s, vec3 passing, inout vec3 light, out vec3 shown) {
  float way = u_thickness * thicknessTexel.g * v_partScale;
  vec3 exit = v_view + refract(-s.toEye, s.normal, 1.0 / max(u_ior, 1.0)) * way * u_viewScale;
  vec4 clip = u_clipFromScaledView * vec4(exit, 1.0);
  // Frosting spreads the light more the more the glass bends it.
  float blur = s.roughness * s.roughness * clamp(2.0 * u_ior - 2.0, 0.0, 1.0) * 0.25;
  vec2 size = vec2(textureSize(u_behind[0], 0)), middle = 0.5 + 0.5 * clip.xy / clip.w;
  float level = log2(max(blur * size.y, 1.0));
  // Taps in a ring hide the squares of a coarse mipmap.
  vec4 behind = vec4(0.0);
  shown = vec3(0.0);
  for (int i = 0; i < 6; i++) {
    float angle = PI * (float(i) + 0.25) / 3.0;
    vec2 at = middle + 0.7 * blur * size.y / size * vec2(cos(angle), sin(angle));
    behind += textureLod(u_behind[0], at, level) / 6.0;
    shown += textureLod(u_behind[1], at, level).rgb / 6.0;
  }
  passing *= exp(-u_absorption * way);
  light += passing * behind.rgb;
  shown *= passing;
  return 1.0 - dot(passing, LUMINANCE) * (1.0 - behind.a);
}
#endif
