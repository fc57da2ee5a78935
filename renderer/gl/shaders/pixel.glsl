uniform float u_bandStart;

// In the whole picture, of which the target may hold only a band.
vec2 pixelPlace() {
  return gl_FragCoord.xy + vec2(0.0, u_bandStart);
}
