// glTF's material layers, and how they reflect the environment. From the top they are the clear coat, the sheen, and a
// base that is a metal, or a dielectric over paint or glass.
uniform float u_ior;
uniform float u_specular;
uniform vec3 u_specularColor;
uniform float u_clearcoat;
uniform float u_clearcoatRoughness;
uniform float u_clearcoatNormalScale;
uniform vec3 u_sheenColor;
uniform float u_sheenRoughness;
uniform float u_transmission;
// xy is the anisotropy's direction in the tangent plane, and z is its strength.
uniform vec3 u_anisotropy;
uniform mediump sampler2D u_albedoTable;

// A material at one pixel, with its maps read. Directions are in view space.
struct MaterialLayers {
  vec3 toEye;
  vec3 normal;
  // The cosine between those two.
  float cosView;
  vec3 color;
  float metallic;
  float roughness;
  // The curvature within one pixel blurs a reflection as this roughness would. Without it, small highlights sparkle.
  float minRoughness;
  float transmission;
  // The dielectric's reflectance head-on, and the share of the surface that reflects at all.
  vec3 f0;
  float specular;
  // The share of the surface under an iridescent film, and the film's reflectance over the dielectric and the metal.
  float film;
  vec3 filmOnDielectric;
  vec3 filmOnMetal;
  // The direction along which highlights are stretched, and how strongly.
  vec3 anisotropyAxis;
  float anisotropy;
  vec3 sheen;
  float sheenRoughness;
  // The share of the light that passes the sheen.
  float underSheen;
  // The share of the light that the clear coat reflects.
  float coat;
  float coatRoughness;
  vec3 coatNormal;
  float minCoatRoughness;
};

// RG is the split sum's scale and bias on F0, and B is the sheen's albedo. See core/light/albedo-table.ts.
vec3 lookUpAlbedos(float cosView, float roughness) {
  vec2 size = vec2(textureSize(u_albedoTable, 0));
  return textureLod(u_albedoTable, (0.5 + vec2(cosView, roughness) * (size - 1.0)) / size, 0.0).rgb;
}

// Schlick's approximation of the Fresnel reflectance.
vec3 schlick(vec3 f0, float cosine) {
  return mix(f0, vec3(1.0), pow(clamp(1.0 - cosine, 0.0, 1.0), 5.0));
}

// Specular anti-aliasing: the roughness that the normal's change across a pixel amounts to. A normal map's bumps count
// as much as the mesh's own curvature.
float roughnessFromCurvature(vec3 normal) {
  return min(0.8 * sqrt(maxComponent(fwidth(normal))), 0.4);
}

// Evaluates the material at this fragment, for a base colour in linear light.
MaterialLayers readLayers(vec3 color) {
  mat3 frame = tangentFrame(smoothNormal());
  vec2 metalAndRough = metallicAndRoughness();
  MaterialLayers layers;
  layers.toEye = towardsEye();
  layers.normal = shadingNormal(frame);
  layers.cosView = clamp(dot(layers.normal, layers.toEye), 1e-4, 1.0);
  layers.color = color;
  layers.metallic = metalAndRough.x;
  layers.roughness = metalAndRough.y;
  layers.minRoughness = roughnessFromCurvature(layers.normal);
  layers.transmission = 0.0;
  float amplitude = (u_ior - 1.0) / (u_ior + 1.0);
  layers.f0 = min(amplitude * amplitude * u_specularColor * specularColorTexel.rgb, 1.0);
  layers.specular = u_specular * specularTexel.a;
  layers.underSheen = 1.0;
  layers.coat = 0.0;
#ifdef IS_REFRACTING
  layers.transmission = u_transmission * transmissionTexel.r;
#endif
#ifdef HAS_IRIDESCENCE
  float nanometres = mix(u_iridescenceThickness.x, u_iridescenceThickness.y, iridescenceThicknessTexel.g);
  layers.film = nanometres > 0.0 ? u_iridescence * iridescenceTexel.r : 0.0;
  layers.filmOnDielectric = filmReflectance(layers.f0, layers.cosView, nanometres);
  layers.filmOnMetal = filmReflectance(color, layers.cosView, nanometres);
#endif
#ifdef HAS_ANISOTROPY
  // As in the map, xy is a direction and z is a strength.
  vec3 fromMap = vec3(1.0, 0.0, 1.0);
#ifdef HAS_MAP_anisotropy
  fromMap = anisotropyTexel.rgb * vec3(2.0, 2.0, 1.0) - vec3(1.0, 1.0, 0.0);
#endif
  vec3 axis = frame * vec3(mat2(u_anisotropy.xy, -u_anisotropy.y, u_anisotropy.x) * fromMap.xy, 0.0);
  axis -= layers.normal * dot(layers.normal, axis);
  bool hasDirection = dot(axis, axis) > 1e-10;
  layers.anisotropyAxis = normalize(hasDirection ? axis : cross(layers.normal, vec3(0.3, 0.5, 0.8)));
  layers.anisotropy = hasDirection ? u_anisotropy.z * fromMap.z : 0.0;
#endif
#ifdef HAS_SHEEN
  layers.sheen = u_sheenColor * sheenColorTexel.rgb;
  layers.sheenRoughness = clamp(u_sheenRoughness * sheenRoughnessTexel.a, 0.1, 1.0);
  layers.underSheen = 1.0 - maxComponent(layers.sheen) * lookUpAlbedos(layers.cosView, layers.sheenRoughness).b;
#endif
#ifdef HAS_CLEARCOAT
  layers.coatNormal = frame[2];
#ifdef HAS_MAP_clearcoatNormal
  layers.coatNormal = applyNormalMap(frame, clearcoatNormalTexel, u_clearcoatNormalScale);
#endif
  layers.minCoatRoughness = roughnessFromCurvature(layers.coatNormal);
  layers.coatRoughness = u_clearcoatRoughness * clearcoatRoughnessTexel.g;
  layers.coat = u_clearcoat * clearcoatTexel.r * schlick(vec3(0.04), dot(layers.coatNormal, layers.toEye)).r;
#endif
  return layers;
}

// Shares the light out between what the base reflects and what enters it, given the reflectances of the bare
// dielectric and of the bare metal.
void splitEnergy(MaterialLayers layers, vec3 dielectric, vec3 metal, out vec3 reflected, out vec3 entering) {
  dielectric *= layers.specular;
#ifdef HAS_IRIDESCENCE
  dielectric = mix(dielectric, layers.filmOnDielectric, layers.film);
  metal = mix(metal, layers.filmOnMetal, layers.film);
#endif
  reflected = mix(dielectric, metal, layers.metallic);
  entering = layers.color * (1.0 - layers.metallic) * (1.0 - maxComponent(dielectric));
}

// The specular albedo, with the light that bounces more than once between microfacets (Fdez-Agüera 2019), so that a
// rough white surface stays white. `splitSum` is the scale and the bias from the table.
vec3 multiScatterAlbedo(vec3 f0, vec2 splitSum) {
  vec3 singleScatter = f0 * splitSum.x + splitSum.y;
  vec3 meanFresnel = mix(f0, vec3(1.0), 1.0 / 21.0);
  return singleScatter / (1.0 - meanFresnel * (1.0 - splitSum.x - splitSum.y));
}

// What the surface sends to the eye of the environment, given the shares of it that reach the surface.
// `transmittance` is set to the share of the light behind the surface that comes through.
vec3 environmentLight(MaterialLayers layers, vec3 diffuseShare, float specularShare, out vec3 transmittance) {
  vec2 splitSum = lookUpAlbedos(layers.cosView, layers.roughness).rg;
  vec3 dielectric = multiScatterAlbedo(layers.f0, splitSum);
  vec3 metal = multiScatterAlbedo(layers.color, splitSum);
  vec3 reflected;
  vec3 entering;
  splitEnergy(layers, dielectric, metal, reflected, entering);
  vec3 bentNormal = layers.normal;
#ifdef HAS_ANISOTROPY
  // A brushed surface reflects as a row of cylinders does, whose normals lean towards the eye.
  vec3 across = cross(layers.normal, layers.anisotropyAxis);
  vec3 cylinderNormal = layers.toEye - across * dot(across, layers.toEye);
  float isotropy = 1.0 - layers.anisotropy * (1.0 - layers.roughness);
  bentNormal = normalize(mix(cylinderNormal, layers.normal, isotropy * isotropy * isotropy * isotropy) + 1e-6);
#endif
  // A rough lobe leans towards the normal.
  float lean = layers.roughness * layers.roughness * layers.roughness;
  vec3 lobeAxis = mix(reflect(-layers.toEye, bentNormal), layers.normal, lean);
  vec3 ambient = diffuseShare * diffuseLight(layers.normal);
  vec3 light = specularShare * reflected * reflectedLight(lobeAxis, max(layers.roughness, layers.minRoughness));
  light += entering * (1.0 - layers.transmission) * ambient;
  transmittance = entering * layers.transmission * layers.underSheen * (1.0 - layers.coat);
#ifdef HAS_SHEEN
  light = light * layers.underSheen + layers.sheen * lookUpAlbedos(layers.cosView, layers.sheenRoughness).b * ambient;
#endif
#ifdef HAS_CLEARCOAT
  float coatRoughness = max(layers.coatRoughness, layers.minCoatRoughness);
  vec3 coatLight = reflectedLight(reflect(-layers.toEye, layers.coatNormal), coatRoughness);
  light = mix(light, coatLight * specularShare, layers.coat);
#endif
  return light;
}
