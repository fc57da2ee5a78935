// Reads a material's normals and basic properties at one pixel. Directions are in view space, and normals face the
// side that is seen.
uniform float u_metallic;
uniform float u_roughness;
uniform vec3 u_emissive;
uniform float u_normalScale;
uniform float u_occlusionStrength;

#ifdef HAS_TANGENTS
in vec4 v_tangent;
#endif

vec3 towardsEye() {
  return u_isOrtho ? vec3(0.0, 0.0, 1.0) : normalize(-v_view);
}

// The interpolated normal, before any normal map. Without one, a triangle is flat, and a line or point faces the eye.
vec3 smoothNormal() {
#ifdef IS_SURFACE
  vec3 face = faceDirection();
  float side = gl_FrontFacing ? 1.0 : -1.0;
#else
  vec3 face = towardsEye();
  float side = dot(v_normal, face) < 0.0 ? -1.0 : 1.0;
#endif
  if (dot(v_normal, v_normal) > 1e-6) return normalize(v_normal) * side;
  return dot(face, face) > 0.0 ? normalize(face) : towardsEye();
}

// The columns are the tangent, the bitangent, which points up the image, and the normal. The first two are zero where
// neither tangents nor UVs give them.
mat3 tangentFrame(vec3 normal) {
  float side = gl_FrontFacing ? 1.0 : -1.0;
#if defined(HAS_TANGENTS)
  vec3 alongU = v_tangent.xyz * side;
  vec3 upward = cross(normal, v_tangent.xyz) * v_tangent.w;
#elif defined(frameUv)
  // Solving d(view) = alongU du + alongV dv, for a step in x and one in y, gives the directions of u and v.
  vec2 uvX = dFdx(frameUv);
  vec2 uvY = dFdy(frameUv);
  vec3 viewX = dFdx(v_view);
  vec3 viewY = dFdy(v_view);
  float flip = sign(uvX.x * uvY.y - uvY.x * uvX.y) * side;
  vec3 alongU = (viewX * uvY.y - viewY * uvX.y) * flip;
  vec3 upward = (viewX * uvY.x - viewY * uvX.x) * flip;
#else
  vec3 alongU = vec3(0.0);
  vec3 upward = vec3(0.0);
#endif
  vec3 tangent = alongU - normal * dot(normal, alongU);
  if (!(dot(tangent, tangent) > 1e-36)) return mat3(vec3(0.0), vec3(0.0), normal);
  tangent = normalize(tangent);
  vec3 bitangent = cross(normal, tangent);
  return mat3(tangent, dot(bitangent, upward) < 0.0 ? -bitangent : bitangent, normal);
}

// The unit normal that a texel of a normal map stands for in a tangent frame.
vec3 applyNormalMap(mat3 frame, vec4 texel, float scale) {
  vec3 normal = frame * ((texel.xyz * 2.0 - 1.0) * vec3(scale, scale, 1.0));
  return dot(normal, normal) > 1e-8 ? normalize(normal) : frame[2];
}

// The normal with the material's normal map applied, if it has one.
vec3 shadingNormal(mat3 frame) {
#ifdef HAS_MAP_normal
  return applyNormalMap(frame, normalTexel, u_normalScale);
#else
  return frame[2];
#endif
}

vec2 metallicAndRoughness() {
  vec4 combined = metallicRoughnessTexel;
  float roughness = u_roughness * combined.g * roughnessTexel.g;
  float metallic = u_metallic * combined.b * metallicTexel.b;
  return clamp(vec2(metallic, 1.0 - (1.0 - roughness) * glossinessTexel.a), 0.0, 1.0);
}

// The share of the ambient light that the occlusion map lets in.
float occlusion() {
  return mix(1.0, occlusionTexel.r, u_occlusionStrength);
}

vec3 emission() {
  return u_emissive * emissiveTexel.rgb;
}
