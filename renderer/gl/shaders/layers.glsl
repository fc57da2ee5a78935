// glTF's layers, from the top: clear coat, sheen, and a base that is metal or a dielectric over paint or glass.
uniform float u_ior;
uniform float u_specular;
uniform vec3 u_specularColor;
uniform float u_clearcoat;
uniform float u_clearcoatRoughness;
uniform float u_clearcoatNormalScale;
uniform vec3 u_sheenColor;
uniform float u_sheenRoughness;
uniform float u_transmission;
// Its direction in the tangent plane, and its strength.
uniform vec3 u_anisotropy;
uniform mediump sampler2D u_albedoTable;

struct Layers {
  vec3 toEye;
  vec3 normal;
  float facing;
  vec3 color;
  float metallic;
  float roughness;
  // A curve within one pixel blurs a reflection as this much roughness would. Without it, small highlights sparkle.
  float leastRoughness;
  float transmission;
  // The dielectric's reflectance head-on, and the share of the surface that reflects at all.
  vec3 headOn;
  float specular;
  // The film's share, and its reflectance over the dielectric and over the metal.
  float film;
  vec3 filmOnDielectric;
  vec3 filmOnMetal;
  vec3 grain;
  float anisotropy;
  vec3 sheen;
  float sheenRoughness;
  // The share of the light that passes the sheen.
  float underSheen;
  // The share of the light that the coat reflects.
  float coat;
  float coatRoughness;
  vec3 coatNormal;
  float leastCoatRoughness;
};

// See core/light/albedo-table.ts.
vec3 albedos(float facing, float roughness) {
  vec2 size = vec2(textureSize(u_albedoTable, 0));
  return textureLod(u_albedoTable, (0.5 + vec2(facing, roughness) * (size - 1.0)) / size, 0.0).rgb;
}

vec3 schlick(vec3 headOn, float cosine) {
  return mix(headOn, vec3(1.0), pow(clamp(1.0 - cosine, 0.0, 1.0), 5.0));
}

// A normal map's bumps count as much as the mesh's own curve.
float blurOf(vec3 normal) {
  return min(0.8 * sqrt(largest(fwidth(normal))), 0.4);
}

Layers layersOf(vec3 color) {
  mat3 frame = tangentFrame(smoothNormal());
  vec2 metalAndRough = metallicAndRoughness();
  Layers s;
  s.toEye = towardsEye();
  s.normal = shadingNormal(frame);
  s.facing = clamp(dot(s.normal, s.toEye), 1e-4, 1.0);
  s.color = color;
  s.metallic = metalAndRough.x;
  s.roughness = metalAndRough.y;
  s.leastRoughness = blurOf(s.normal);
  s.transmission = 0.0;
  float amplitude = (u_ior - 1.0) / (u_ior + 1.0);
  s.headOn = min(amplitude * amplitude * u_specularColor * specularColorTexel.rgb, 1.0);
  s.specular = u_specular * specularTexel.a;
  s.underSheen = 1.0;
  s.coat = 0.0;
#ifdef SEES_BEHIND
  s.transmission = u_transmission * transmissionTexel.r;
#endif
#ifdef HAS_FILM
  float nanometres = mix(u_iridescenceThickness.x, u_iridescenceThickness.y, iridescenceThicknessTexel.g);
  s.film = nanometres > 0.0 ? u_iridescence * iridescenceTexel.r : 0.0;
  s.filmOnDielectric = filmReflectance(s.headOn, s.facing, nanometres);
  s.filmOnMetal = filmReflectance(color, s.facing, nanometres);
#endif
#ifdef HAS_GRAIN
  vec3 grain = vec3(1.0, 0.0, 1.0);
#ifdef HAS_anisotropy
  grain = anisotropyTexel.rgb * vec3(2.0, 2.0, 1.0) - vec3(1.0, 1.0, 0.0);
#endif
  vec3 along = frame * vec3(mat2(u_anisotropy.xy, -u_anisotropy.y, u_anisotropy.x) * grain.xy, 0.0);
  along -= s.normal * dot(s.normal, along);
  bool hasDirection = dot(along, along) > 1e-10;
  s.grain = normalize(hasDirection ? along : cross(s.normal, vec3(0.3, 0.5, 0.8)));
  s.anisotropy = hasDirection ? u_anisotropy.z * grain.z : 0.0;
#endif
#ifdef HAS_SHEEN
  s.sheen = u_sheenColor * sheenColorTexel.rgb;
  s.sheenRoughness = clamp(u_sheenRoughness * sheenRoughnessTexel.a, 0.1, 1.0);
  s.underSheen = 1.0 - largest(s.sheen) * albedos(s.facing, s.sheenRoughness).b;
#endif
#ifdef HAS_COAT
  s.coatNormal = frame[2];
#ifdef HAS_clearcoatNormal
  s.coatNormal = bentByMap(frame, clearcoatNormalTexel, u_clearcoatNormalScale);
#endif
  s.leastCoatRoughness = blurOf(s.coatNormal);
  s.coatRoughness = u_clearcoatRoughness * clearcoatRoughnessTexel.g;
  s.coat = u_clearcoat * clearcoatTexel.r * schlick(vec3(0.04), dot(s.coatNormal, s.toEye)).r;
#endif
  return s;
}

// Shares the light out between the base's reflection and what enters it, given the two bare reflectances.
void share(Layers s, vec3 dielectric, vec3 metal, out vec3 reflected, out vec3 entering) {
  dielectric *= s.specular;
#ifdef HAS_FILM
  dielectric = mix(dielectric, s.filmOnDielectric, s.film);
  metal = mix(metal, s.filmOnMetal, s.film);
#endif
  reflected = mix(dielectric, metal, s.metallic);
  entering = s.color * (1.0 - s.metallic) * (1.0 - largest(dielectric));
}

// With the light that bounces more than once between microfacets (Fdez-Agüera 2019), so that rough white stays white.
vec3 reflectedShare(vec3 headOn, vec2 albedo) {
  vec3 once = headOn * albedo.x + albedo.y;
  return once / (1.0 - mix(headOn, vec3(1.0), 1.0 / 21.0) * (1.0 - albedo.x - albedo.y));
}

// What the surface sends back of the environment, of which `matt` and `glossy` are the shares that reach it.
// `passing` is the share of the light behind it that comes through.
vec3 environmentLight(Layers s, vec3 matt, float glossy, out vec3 passing) {
  vec2 albedo = albedos(s.facing, s.roughness).rg;
  vec3 reflected, entering;
  share(s, reflectedShare(s.headOn, albedo), reflectedShare(s.color, albedo), reflected, entering);
  vec3 mirror = s.normal;
#ifdef HAS_GRAIN
  // A brushed surface reflects as a row of cylinders does, whose normals lean towards the eye.
  vec3 across = cross(s.normal, s.grain);
  float kept = 1.0 - s.anisotropy * (1.0 - s.roughness);
  mirror = normalize(mix(s.toEye - across * dot(across, s.toEye), s.normal, kept * kept * kept * kept) + 1e-6);
#endif
  // A rough lobe leans towards the normal.
  vec3 lobe = mix(reflect(-s.toEye, mirror), s.normal, s.roughness * s.roughness * s.roughness);
  vec3 ambient = matt * diffuseLight(s.normal);
  vec3 light = glossy * reflected * reflectedLight(lobe, max(s.roughness, s.leastRoughness)) + entering * (1.0 - s.transmission) * ambient;
  passing = entering * s.transmission * s.underSheen * (1.0 - s.coat);
#ifdef HAS_SHEEN
  light = light * s.underSheen + s.sheen * albedos(s.facing, s.sheenRoughness).b * ambient;
#endif
#ifdef HAS_COAT
  light = mix(light, reflectedLight(reflect(-s.toEye, s.coatNormal), max(s.coatRoughness, s.leastCoatRoughness)) * glossy, s.coat);
#endif
  return light;
}
