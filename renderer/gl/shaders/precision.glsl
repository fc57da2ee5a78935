// The precision of the depth buffer at each pixel, by the formulas of core/depth. Distances are in world units.
uniform float u_near;
// far - near in ortho, and 1 / near - 1 / far in perspective.
uniform float u_depthSpan;
uniform bool u_isReversed;
// The largest code of an integer buffer, or 0 for a float one.
uniform float u_maxCode;
// The finest spacing of float depths that the clip range allows.
uniform float u_minSpacing;

// The depth from 0 to 1, as the buffer rounds it.
float storedDepth() {
  return u_maxCode > 0.0 ? roundEven(windowDepth() * u_maxCode) / u_maxCode : windowDepth();
}

// The distance along the view axis that a depth stands for.
float distanceAt(float depth) {
  float fromNear = u_isReversed ? 1.0 - depth : depth;
  return u_isOrtho ? u_near + fromNear * u_depthSpan : 1.0 / max(1.0 / u_near - fromNear * u_depthSpan, 1e-30);
}

// The distance between two neighbouring depths that the buffer can store, at this fragment.
float depthStep() {
  float floatSpacing = exp2(floor(log2(clamp(windowDepth(), 1e-30, 0.99))) - 23.0);
  float spacing = u_maxCode > 0.0 ? 1.0 / u_maxCode : max(floatSpacing, u_minSpacing);
  return spacing * u_depthSpan * (u_isOrtho ? 1.0 : eyeDistance() * eyeDistance());
}
