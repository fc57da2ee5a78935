#ifdef HAS_FILM
uniform float u_iridescence;
uniform float u_iridescenceIor;
uniform vec2 u_iridescenceThickness;

float bell(float nanometres, float peak, float width) {
  float away = (nanometres - peak) / width;
  return exp(-0.5 * away * away);
}

// How much of a wavelength the eye takes for each primary: bell curves for CIE's X, Y and Z, turned to sRGB.
vec3 primariesOf(float nanometres) {
  vec3 xyz = vec3(1.06 * bell(nanometres, 596.0, 33.0) + 0.37 * bell(nanometres, 446.0, 19.0), bell(nanometres, 557.0, 43.0), 1.8 * bell(nanometres, 450.0, 23.0));
  return mat3(3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.2040, -0.4986, 0.0415, 1.0570) * xyz;
}

// The reflectance of a thin film over a base, by Airy's sum of the bounces inside it, over the spectrum.
vec3 filmReflectance(vec3 baseHeadOn, float facing, float nanometres) {
  const int WAVELENGTHS = 14;
  float ior = mix(1.0, u_iridescenceIor, smoothstep(0.0, 0.03, nanometres));
  float inside = sqrt(max(1.0 - (1.0 - facing * facing) / (ior * ior), 0.0));
  vec3 baseAmplitude = sqrt(min(baseHeadOn, 0.9999));
  vec3 baseIor = (1.0 + baseAmplitude) / (1.0 - baseAmplitude);
  float top = (1.0 - ior) / (1.0 + ior);
  vec3 bottom = (ior - baseIor) / (ior + baseIor);
  // These are amplitudes. The sign carries the half turn of phase at a denser medium.
  top = sign(top) * sqrt(mix(top * top, 1.0, pow(max(1.0 - facing, 0.0), 5.0)));
  bottom = sign(bottom) * sqrt(mix(bottom * bottom, vec3(1.0), pow(max(1.0 - inside, 0.0), 5.0)));

  vec3 sum = vec3(0.0), total = vec3(0.0);
  for (int i = 0; i < WAVELENGTHS; i++) {
    float wavelength = 410.0 + 20.0 * float(i);
    vec3 beat = 2.0 * top * bottom * cos(4.0 * PI * ior * nanometres * inside / wavelength);
    vec3 weight = primariesOf(wavelength);
    sum += weight * (top * top + bottom * bottom + beat) / max(1.0 + top * top * bottom * bottom + beat, 1e-5);
    total += weight;
  }
  return clamp(sum / total, 0.0, 1.0);
}
#endif
