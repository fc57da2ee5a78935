// A large picture is drawn in bands, so gl_FragCoord alone does not tell where in the picture a fragment lies.

// The row of the picture at which the target begins.
uniform float u_bandStart;

// The fragment's coordinates in the whole picture, in pixels from its bottom left corner.
vec2 picturePixel() {
  return gl_FragCoord.xy + vec2(0.0, u_bandStart);
}
