// Eye-dome lighting: darkens a point by how far its neighbours stand in front of it, which gives form to a point cloud
// that has no normals. The result's alpha is the darkening.
uniform highp sampler2D u_depths;
// NDC depth is x + y / distance in perspective, and x * distance + y in ortho.
uniform vec2 u_depthCoefficients;
uniform bool u_isOrtho;
// x is the least NDC depth, and y is the depth that the buffer was cleared to.
uniform vec2 u_depthRange;
// The height that the picture spans: in ortho outright, and in perspective at a distance of 1.
uniform float u_viewHeight;
// How far away the neighbours are taken.
uniform float u_radiusPixels;

out vec4 o_color;

// Reads the distance from the eye at a pixel. Returns 1 if anything is drawn there, and otherwise 0.
float readDistance(vec2 pixel, out float eyeDistance) {
  float depth = texelFetch(u_depths, clamp(ivec2(pixel), ivec2(0), textureSize(u_depths, 0) - 1), 0).r;
  float ndc = mix(u_depthRange.x, 1.0, depth);
  vec2 c = u_depthCoefficients;
  eyeDistance = u_isOrtho ? (ndc - c.y) / c.x : c.y / (ndc - c.x);
  return depth == u_depthRange.y ? 0.0 : 1.0;
}

void main() {
  float centre;
  float neighbour;
  float obscurance = 0.0;
  if (readDistance(gl_FragCoord.xy, centre) == 0.0) discard;
  for (int i = 0; i < 8; i++) {
    float angle = float(i) * PI / 4.0;
    float isDrawn = readDistance(gl_FragCoord.xy + u_radiusPixels * vec2(cos(angle), sin(angle)), neighbour);
    if (isDrawn > 0.0) {
      obscurance += clamp((centre - neighbour) / (u_viewHeight * (u_isOrtho ? 1.0 : centre)), 0.0, 0.05);
    }
  }
  o_color = vec4(0.0, 0.0, 0.0, 0.7 * (1.0 - exp(-14.0 * obscurance)));
}
