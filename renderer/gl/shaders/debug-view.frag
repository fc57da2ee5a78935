// One input of the shading at a time. A number is shown as it is: 0.5 is the byte 128.
uniform mat3 u_worldFromView;

out vec4 o_color;

// Enough light to show a form, and all of it on a face that is seen head-on.
float headLight() {
  return mix(0.45, 1.0, max(dot(smoothNormal(), towardsEye()), 0.0));
}

vec3 stripes() {
  return vec3(fract((pixelPlace().x + pixelPlace().y) / 14.0) < 0.5 ? 0.5 : 0.38);
}

#if UV_SETS > 0
// Sixteen squares a side. Red rises across the image and green up it, and a dot marks each square's top left corner.
vec3 checker() {
  vec2 at = v_uvs.xy * 16.0, perPixel = max(fwidth(at), 1e-5);
  vec2 wave = clamp((0.5 - abs(mod(at + 0.5, 2.0) - 1.0)) / perPixel * 2.0, -1.0, 1.0) * (1.0 - smoothstep(0.3, 1.0, perPixel));
  vec2 square = fract((floor(at) + 0.5) / 16.0);
  vec3 tint = vec3(mix(0.3, 1.0, square.x), mix(1.0, 0.3, square.y), 0.75);
  float inDot = clamp((0.1 - distance(fract(at), vec2(0.24))) / largest(perPixel.xyy) + 0.5, 0.0, 1.0);
  return mix(tint * (0.78 + 0.22 * wave.x * wave.y), vec3(0.08), inDot * abs(wave.x * wave.y));
}
#else
vec3 checker() {
  return stripes();
}
#endif

// Warm clay under lamps that travel with the camera.
vec3 matcap() {
  vec3 n = smoothNormal();
  const vec3 KEY = vec3(-0.42, 0.62, 0.66);
  float key = max(dot(n, KEY) + 0.25, 0.0) / 1.25, rim = pow(max(1.0 - abs(dot(n, towardsEye())), 0.0), 3.0);
  float gloss = pow(max(dot(n, normalize(KEY + towardsEye())), 0.0), 50.0);
  return srgbFromLinear(vec3(0.6, 0.34, 0.23) * (0.07 + 0.95 * key * key) + 0.17 * gloss + vec3(0.1, 0.13, 0.17) * rim * (0.6 + 0.5 * n.x));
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
  // uv.frag paints over this wherever there are UVs.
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
