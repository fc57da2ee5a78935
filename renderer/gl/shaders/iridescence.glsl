// Thin-film interference, for KHR_materials_iridescence.
#ifdef HAS_IRIDESCENCE
uniform float u_iridescence;
uniform float u_iridescenceIor;
// In nanometres: the film's thickness where its map is 0, and where it is 1.
uniform vec2 u_iridescenceThickness;

float gaussian(float nanometres, float peak, float width) {
  float deviation = (nanometres - peak) / width;
  return exp(-0.5 * deviation * deviation);
}

// The linear sRGB colour of one wavelength, from Gaussian fits to CIE's colour-matching functions.
vec3 rgbFromWavelength(float nanometres) {
  const mat3 RGB_FROM_XYZ = mat3(3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.2040, -0.4986, 0.0415, 1.0570);
  float x = 1.06 * gaussian(nanometres, 596.0, 33.0) + 0.37 * gaussian(nanometres, 446.0, 19.0);
  float y = gaussian(nanometres, 557.0, 43.0);
  float z = 1.8 * gaussian(nanometres, 450.0, 23.0);
  return RGB_FROM_XYZ * vec3(x, y, z);
}

// The reflectance of a film of some thickness, over a base whose head-on reflectance is `baseF0`. It is Airy's sum of
// the bounces inside the film, taken over the visible spectrum.
vec3 filmReflectance(vec3 baseF0, float cosView, float nanometres) {
  const int WAVELENGTHS = 14;
  float ior = mix(1.0, u_iridescenceIor, smoothstep(0.0, 0.03, nanometres));
  float cosInside = sqrt(max(1.0 - (1.0 - cosView * cosView) / (ior * ior), 0.0));
  vec3 baseAmplitude = sqrt(min(baseF0, 0.9999));
  vec3 baseIor = (1.0 + baseAmplitude) / (1.0 - baseAmplitude);
  // The amplitudes that the film's two faces reflect. The sign carries the half turn of phase at a denser medium.
  float top = (1.0 - ior) / (1.0 + ior);
  vec3 bottom = (ior - baseIor) / (ior + baseIor);
  top = sign(top) * sqrt(mix(top * top, 1.0, pow(max(1.0 - cosView, 0.0), 5.0)));
  bottom = sign(bottom) * sqrt(mix(bottom * bottom, vec3(1.0), pow(max(1.0 - cosInside, 0.0), 5.0)));

  vec3 sum = vec3(0.0);
  vec3 totalWeight = vec3(0.0);
  for (int i = 0; i < WAVELENGTHS; i++) {
    float wavelength = 410.0 + 20.0 * float(i);
    vec3 interference = 2.0 * top * bottom * cos(4.0 * PI * ior * nanometres * cosInside / wavelength);
    vec3 weight = rgbFromWavelength(wavelength);
    vec3 denominator = max(1.0 + top * top * bottom * bottom + interference, 1e-5);
    sum += weight * (top * top + bottom * bottom + interference) / denominator;
    totalWeight += weight;
  }
  return clamp(sum / totalWeight, 0.0, 1.0);
}
#endif
