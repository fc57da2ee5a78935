// How a surface reflects the lights of punctual-lights.glsl.
#if LIGHT_COUNT > 0
// Anisotropic GGX with Smith's visibility, times the cosine of the light. The directions are in a tangent frame whose
// z is the normal, and `alpha` is the squared roughness along its x and its y.
float specularLobe(vec3 toEye, vec3 toLight, vec2 alpha) {
  alpha = max(alpha, 2e-3);
  vec3 stretched = normalize(toEye + toLight) / vec3(alpha, 1.0);
  float distribution = 1.0 / (PI * alpha.x * alpha.y * dot(stretched, stretched) * dot(stretched, stretched));
  float masking = toLight.z * length(toEye * vec3(alpha, 1.0)) + abs(toEye.z) * length(toLight * vec3(alpha, 1.0));
  return toLight.z > 0.0 ? distribution * toLight.z * 0.5 / max(masking, 1e-6) : 0.0;
}

// Any tangent frame whose third column is the normal.
mat3 frameAround(vec3 normal) {
  vec3 tangent = normalize(cross(normal, abs(normal.x) < 0.8 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0)));
  return mat3(tangent, cross(normal, tangent), normal);
}

// The BRDF times the cosine: what the surface sends to the eye of a unit of light from one direction.
vec3 evaluateBrdf(MaterialLayers layers, vec3 toLight) {
  vec3 toEye = layers.toEye;
  vec3 halfway = normalize(toEye + toLight);
  float cosLight = max(dot(layers.normal, toLight), 0.0);
  vec2 alpha = vec2(pow(max(layers.roughness, layers.minRoughness), 2.0));
  mat3 frame = frameAround(layers.normal);
#ifdef HAS_ANISOTROPY
  frame = mat3(layers.anisotropyAxis, cross(layers.normal, layers.anisotropyAxis), layers.normal);
  alpha.x = mix(alpha.x, 1.0, layers.anisotropy * layers.anisotropy);
#endif
  vec3 dielectric = schlick(layers.f0, dot(toEye, halfway));
  vec3 metal = schlick(layers.color, dot(toEye, halfway));
  vec3 reflected;
  vec3 entering;
  splitEnergy(layers, dielectric, metal, reflected, entering);
  vec3 light = reflected * specularLobe(toEye * frame, toLight * frame, alpha);
  light += entering * (1.0 - layers.transmission) * cosLight / PI;
#ifdef IS_REFRACTING
  // A light behind glass shows as its mirror image in front would.
  light += entering * layers.transmission * specularLobe(toEye * frame, toLight * frame * vec3(1.0, 1.0, -1.0), alpha);
#endif
#ifdef HAS_SHEEN
  // The Charlie distribution, with Ashikhmin's visibility.
  float sharpness = 1.0 / (layers.sheenRoughness * layers.sheenRoughness);
  float cosHalfway = dot(layers.normal, halfway);
  float fibres = (2.0 + sharpness) * pow(max(1.0 - cosHalfway * cosHalfway, 1e-6), 0.5 * sharpness) / (2.0 * PI);
  float masking = 4.0 * (cosLight + layers.cosView - cosLight * layers.cosView);
  light = light * layers.underSheen + layers.sheen * fibres * cosLight / masking;
#endif
#ifdef HAS_CLEARCOAT
  frame = frameAround(layers.coatNormal);
  vec2 coatAlpha = vec2(pow(max(layers.coatRoughness, layers.minCoatRoughness), 2.0));
  light = mix(light, vec3(specularLobe(toEye * frame, toLight * frame, coatAlpha)), layers.coat);
#endif
  return light;
}

// What the surface sends to the eye of all the punctual lights, without their shadows.
vec3 punctualLight(MaterialLayers layers) {
  vec3 light = vec3(0.0);
  for (int i = 0; i < LIGHT_COUNT; i++) {
    vec3 toLight;
    float attenuation = lightAttenuation(i, v_view, toLight);
    light += u_lightColors[i] * attenuation * evaluateBrdf(layers, toLight);
  }
  return light;
}
#else
vec3 punctualLight(MaterialLayers layers) {
  return vec3(0.0);
}
#endif
