// Shows one input of the shading at a time, chosen by a VIEW_ macro. A number is shown as it is: 0.5 is the byte 128.
uniform mat3 u_worldFromView;

out vec4 o_color;

// Shading that is just enough to show a form. It is 1 on a face that is seen head-on.
float headLight() {
  return mix(0.45, 1.0, max(dot(smoothNormal(), towardsEye()), 0.0));
}

// Grey stripes, which mark a surface that has no UVs.
vec3 stripes() {
  return vec3(fract((picturePixel().x + picturePixel().y) / 14.0) < 0.5 ? 0.5 : 0.38);
}

#if UV_SETS > 0
// A UV checker of sixteen squares a side. Red rises across the image and green up it, and a dot marks each square's
// top left corner.
vec3 checker() {
  vec2 position = v_uvs.xy * 16.0;
  vec2 perPixel = max(fwidth(position), 1e-5);
  // An anti-aliased square wave along each axis, which fades to 0 as the squares shrink to a pixel.
  vec2 wave = clamp((0.5 - abs(mod(position + 0.5, 2.0) - 1.0)) / perPixel * 2.0, -1.0, 1.0);
  wave *= 1.0 - smoothstep(0.3, 1.0, perPixel);
  vec2 squareUv = fract((floor(position) + 0.5) / 16.0);
  vec3 tint = vec3(mix(0.3, 1.0, squareUv.x), mix(1.0, 0.3, squareUv.y), 0.75);
  float inDot = clamp((0.1 - distance(fract(position), vec2(0.24))) / maxComponent(perPixel.xyy) + 0.5, 0.0, 1.0);
  return mix(tint * (0.78 + 0.22 * wave.x * wave.y), vec3(0.08), inDot * abs(wave.x * wave.y));
}
#else
vec3 checker() {
  return stripes();
}
#endif

// Warm clay under a key light and a rim light, which travel with the camera.
vec3 matcap() {
  const vec3 TO_KEY_LIGHT = vec3(-0.42, 0.62, 0.66);
  const vec3 CLAY_COLOR = vec3(0.6, 0.34, 0.23);
  const vec3 RIM_COLOR = vec3(0.1, 0.13, 0.17);
  vec3 normal = smoothNormal();
  float key = max(dot(normal, TO_KEY_LIGHT) + 0.25, 0.0) / 1.25;
  float rim = pow(max(1.0 - abs(dot(normal, towardsEye())), 0.0), 3.0);
  float gloss = pow(max(dot(normal, normalize(TO_KEY_LIGHT + towardsEye())), 0.0), 50.0);
  vec3 keyLight = CLAY_COLOR * (0.07 + 0.95 * key * key) + 0.17 * gloss;
  return srgbFromLinear(keyLight + RIM_COLOR * rim * (0.6 + 0.5 * normal.x));
}

void main() {
#if defined(VIEW_metallic)
  vec3 color = metallicAndRoughness().xxx;
#elif defined(VIEW_roughness)
  vec3 color = metallicAndRoughness().yyy;
#elif defined(VIEW_occlusion)
  vec3 color = vec3(occlusion());
#elif defined(VIEW_emissive)
  vec3 color = srgbFromLinear(emission());
#elif defined(VIEW_alpha)
  vec3 color = baseColor().aaa;
#elif defined(VIEW_normals)
  vec3 color = 0.5 + 0.5 * (u_worldFromView * shadingNormal(tangentFrame(smoothNormal())));
#elif defined(VIEW_vertex_color)
  vec3 color = srgbFromLinear(vertexColor().rgb);
#elif defined(VIEW_uv_checker)
  vec3 color = checker() * headLight();
#elif defined(VIEW_uv_overlap) || defined(VIEW_uv_stretch) || defined(VIEW_texel_density)
  // uv.frag paints over the stripes wherever there are UVs.
  vec3 color = stripes() * headLight();
#elif defined(VIEW_face_orientation)
  vec3 color = (gl_FrontFacing ? vec3(0.2, 0.4, 1.0) : vec3(1.0, 0.16, 0.16)) * headLight();
#else
  vec3 color = matcap();
#endif
#ifndef VIEW_alpha
  discardIfClear();
#endif
  o_color = vec4(color, 1.0);
  finishFragment();
}
