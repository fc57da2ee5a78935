// Maps the light of the scene to the linear light of the screen, by the curve that a TONE_ macro chooses.

// The factor on the light, before the curve.
uniform float u_exposure;

#if defined(TONE_neutral)
// Khronos PBR Neutral: colours pass through up to a knee, then roll off towards white.
vec3 toneCurve(vec3 c) {
  const float REFLECTANCE = 0.04;
  const float KNEE = 0.8 - REFLECTANCE;
  const float DESATURATION = 0.15;
  float darkest = min(min(c.r, min(c.g, c.b)), 2.0 * REFLECTANCE);
  c -= darkest - darkest * darkest / (4.0 * REFLECTANCE);
  float peak = maxComponent(c);
  if (peak <= KNEE) return c;
  float rolledOff = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
  return mix(vec3(rolledOff), c * rolledOff / peak, 1.0 / (DESATURATION * (peak - rolledOff) + 1.0));
}
#elif defined(TONE_agx)
// Troy Sobotka's AgX: primaries drawn in towards grey, and a sigmoid over 10 stops below middle grey and 6.5 above.
vec3 toneCurve(vec3 c) {
  const mat3 INSET = mat3(0.842479, 0.042328, 0.042376, 0.078434, 0.878469, 0.078434, 0.079224, 0.079166, 0.879143);
  const float PIVOT = 10.0 / 16.5;
  const float SLOPE = 2.0;
  vec3 fromPivot = clamp((log2(max(INSET * c, 1e-10) / 0.18) + 10.0) / 16.5, 0.0, 1.0) - PIVOT;
  // The toe and the shoulder have powers of their own, and are scaled to end at 0 and 1.
  vec3 isAbove = step(0.0, fromPivot);
  vec3 power = mix(vec3(3.0), vec3(3.25), isAbove);
  vec3 linearExtent = SLOPE * mix(vec3(PIVOT), vec3(1.0 - PIVOT), isAbove);
  vec3 limit = pow(max(exp2(power) - pow(abs(linearExtent), -power), 1e-6), -1.0 / power);
  vec3 encoded = 0.5 + SLOPE * fromPivot / pow(abs(1.0 + pow(abs(SLOPE * fromPivot / limit), power)), 1.0 / power);
  return pow(max(inverse(INSET) * encoded, 0.0), vec3(2.2));
}
#elif defined(TONE_aces)
// ACES 1 for an sRGB screen, with the coefficients that Stephen Hill fitted. It is dark, so viewers brighten its input.
vec3 toneCurve(vec3 c) {
  const mat3 ACES_FROM_SRGB = mat3(0.59719, 0.07600, 0.02840, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777);
  const mat3 SRGB_FROM_ACES = mat3(
    1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602
  );
  c = ACES_FROM_SRGB * c / 0.6;
  return SRGB_FROM_ACES * ((c * (c + 0.0245786) - 0.000090537) / (c * (0.983729 * c + 0.432951) + 0.238081));
}
#else
vec3 toneCurve(vec3 c) {
  return c;
}
#endif

vec3 toneMap(vec3 light) {
  return clamp(toneCurve(max(light, 0.0) * u_exposure), 0.0, 1.0);
}
