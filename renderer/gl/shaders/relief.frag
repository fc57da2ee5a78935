// Darkens a point by how far its neighbours stand in front of it, which gives a cloud without normals its form.
uniform highp sampler2D u_depths;
// NDC depth is x + y / distance in perspective, and x * distance + y in ortho.
uniform vec2 u_depthLine;
uniform bool u_isOrtho;
// The least NDC depth, and the depth that the buffer was cleared to.
uniform vec2 u_range;
// The picture's height: in ortho outright, and in perspective at a distance of 1.
uniform float u_span;
uniform float u_reach;

out vec4 o_color;

// Gives 0 where there is nothing.
float isDrawnAt(vec2 pixel, out float away) {
  float depth = texelFetch(u_depths, clamp(ivec2(pixel), ivec2(0), textureSize(u_depths, 0) - 1), 0).r;
  float ndc = mix(u_range.x, 1.0, depth);
  away = u_isOrtho ? (ndc - u_depthLine.y) / u_depthLine.x : u_depthLine.y / (ndc - u_depthLine.x);
  return depth == u_range.y ? 0.0 : 1.0;
}

void main() {
  float own, other, behind = 0.0;
  if (isDrawnAt(gl_FragCoord.xy, own) == 0.0) discard;
  for (int i = 0; i < 8; i++) {
    float angle = float(i) * PI / 4.0;
    float isThere = isDrawnAt(gl_FragCoord.xy + u_reach * vec2(cos(angle), sin(angle)), other);
    if (isThere > 0.0) behind += clamp((own - other) / (u_span * (u_isOrtho ? 1.0 : own)), 0.0, 0.05);
  }
  o_color = vec4(0.0, 0.0, 0.0, 0.7 * (1.0 - exp(-14.0 * behind)));
}
