// What every fragment shader that takes part in the depth test shares. It pairs with project.glsl.

// The position in scaled view space, which is view space times u_viewScale.
in vec3 v_view;

uniform float u_viewScale;
uniform bool u_isOrtho;
// NDC depth is x + y / distance in perspective, and x * distance + y in ortho.
uniform vec2 u_depthCoefficients;

// The distance along the view axis, in world units.
float eyeDistance() {
  return -v_view.z / u_viewScale;
}

// The flat normal of the triangle, on the side that is seen. It is not of unit length, and may be zero.
vec3 faceDirection() {
  return cross(normalize(dFdx(v_view)), normalize(dFdy(v_view)));
}

// The depth from 0 to 1, before the buffer rounds it.
float windowDepth() {
#ifdef EMULATE_RANGE
  vec2 c = u_depthCoefficients;
  return u_isOrtho ? c.x * eyeDistance() + c.y : c.x + c.y * gl_FragCoord.w;
#else
  return gl_FragCoord.z;
#endif
}

#ifdef HAS_SECTION
// In scaled view space. The plane's equation is positive on the side that is cut away.
uniform vec4 u_sectionPlane;
#endif

// Applies the section, and does in the shader whatever part of the depth set-up the driver cannot do.
void finishFragment() {
#ifdef HAS_SECTION
  if (dot(u_sectionPlane, vec4(v_view, 1.0)) > 0.0) discard;
#endif
#if defined(EMULATE_BITS)
  // The integer code is stored divided by a power of two, which a float buffer holds exactly.
  const float CODE_COUNT = float(1 << EMULATE_BITS);
  gl_FragDepth = roundEven(clamp(windowDepth(), 0.0, 1.0) * (CODE_COUNT - 1.0)) / CODE_COUNT;
#elif defined(EMULATE_RANGE)
  gl_FragDepth = windowDepth();
#endif
}
