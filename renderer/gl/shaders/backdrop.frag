// The background and the grid. The grid is traced, not rasterised, so the clip planes and the depth buffer never see it.
in vec2 v_ndc;

// A pixel's ray, from (ndc, 1). Its x and y lie in the grid's plane and z is the height above it, all in the smallest cells.
uniform mat3 u_rayOrigin;
uniform mat3 u_rayDirection;
uniform bool u_isOrtho;
// How far the smallest cells have faded out, and the next size up has taken their place.
uniform float u_fade;
// The middle of the grid, and the radius at which it has faded away.
uniform vec3 u_patch;
// Where the world's origin lies on the grid, and the colours of the two axes through it.
uniform vec2 u_worldOrigin;
uniform vec3 u_axisColors[2];
uniform float u_lineWidth;

// The colours in the middle of the picture and at its corners, and that of the grid.
uniform vec3 u_colors[3];
// A pixel's direction in view space, from (ndc, 1).
uniform mat3 u_viewDirection;
// The shadow's middle on the grid, and one over its side.
uniform vec3 u_shadowPatch;
uniform mediump sampler2D u_shadow;

uniform mediump sampler2D u_panorama;

float lineCover(float pixelsAway) {
  return clamp(0.5 * u_lineWidth + 0.5 - pixelsAway, 0.0, 1.0);
}

// Lines fade out before they come close enough together to shimmer.
float lines(vec2 at, vec2 perPixel, float cell) {
  vec2 away = abs(fract(at / cell + 0.5) - 0.5) * cell / perPixel;
  vec2 room = smoothstep(3.0, 14.0, cell / perPixel / u_lineWidth);
  return max(lineCover(away.x) * room.x, lineCover(away.y) * room.y);
}

void main() {
#if defined(SHOWS_PANORAMA)
  vec3 towards = normalize(u_environmentFromView * u_viewDirection * vec3(v_ndc, 1.0));
  vec2 uv = vec2(atan(towards.z, towards.x) / (2.0 * PI) + 0.5, acos(clamp(towards.y, -1.0, 1.0)) / PI);
  vec3 color = srgbFromLinear(toneMap(textureLod(u_panorama, uv, 0.0).rgb));
#elif defined(SHOWS_ENVIRONMENT)
  // A little blur keeps the eye on the model, and hides the panorama's pixels.
  vec3 color = srgbFromLinear(toneMap(reflectedLight(u_viewDirection * vec3(v_ndc, 1.0), 0.2)));
#else
  vec3 color = mix(u_colors[0], u_colors[1], smoothstep(0.0, 1.6, length(v_ndc - vec2(0.0, 0.15))));
#endif

  vec3 origin = u_rayOrigin * vec3(v_ndc, 1.0), direction = u_rayDirection * vec3(v_ndc, 1.0);
  float along = -origin.z / direction.z;
  vec2 at = origin.xy + direction.xy * along;
#ifdef HAS_GRID
  vec2 perPixel = max(vec2(length(vec2(dFdx(at.x), dFdy(at.x))), length(vec2(dFdx(at.y), dFdy(at.y)))), 1e-9);
  float reach = distance(at, u_patch.xy) / u_patch.z;
  if ((u_isOrtho || along > 0.0) && reach < 1.0) {
    float opacity = 1.0 - smoothstep(0.15, 1.0, reach);
    float cover = max(0.5 * (1.0 - u_fade) * lines(at, perPixel, 1.0), max((1.0 - 0.5 * u_fade) * lines(at, perPixel, 10.0), lines(at, perPixel, 100.0)));
    color = mix(color, u_colors[2], 0.24 * cover * opacity);
    vec2 fromAxes = abs(at - u_worldOrigin) / perPixel;
    color = mix(color, u_axisColors[0], 0.6 * lineCover(fromAxes.y) * opacity);
    color = mix(color, u_axisColors[1], 0.6 * lineCover(fromAxes.x) * opacity);
  }
#endif
#ifdef HAS_SHADOW
  if (u_isOrtho || along > 0.0) color *= 1.0 - 0.78 * textureLod(u_shadow, 0.5 + (at - u_shadowPatch.xy) * u_shadowPatch.z, 0.0).r;
#endif
  // A little noise keeps the gradient from banding.
  float noise = fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5;
  writeShown(color + noise / 255.0);
}
