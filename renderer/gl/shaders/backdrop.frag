// Draws the background, the grid and the ground shadow. The ground is ray-traced, not rasterised, so neither the clip
// planes nor the depth buffer affect it. In grid space x and y lie in the ground, z is the height above it, and the
// unit is the smallest cell.
in vec2 v_ndc;

// Each takes (ndc, 1) to a pixel's ray in grid space.
uniform mat3 u_rayOrigin;
uniform mat3 u_rayDirection;
uniform bool u_isOrtho;
// From 0 to 1: how far the smallest cells have faded out, and the next size up has taken their place.
uniform float u_cellFade;
// The centre of the grid, and the radius at which it has faded away.
uniform vec3 u_gridDisc;
// Where the world's origin lies on the grid, and the colours of the two axes through it.
uniform vec2 u_worldOrigin;
uniform vec3 u_axisColors[2];
// In device pixels.
uniform float u_lineWidth;

// The sRGB colours of the picture's centre, of its corners, and of the grid.
uniform vec3 u_colors[3];
// Takes (ndc, 1) to a pixel's direction in view space.
uniform mat3 u_viewDirection;
// The centre of the ground shadow in grid space, and one over its side.
uniform vec3 u_shadowSquare;
uniform mediump sampler2D u_groundShadow;

// An equirectangular image of the environment.
uniform mediump sampler2D u_panorama;

// The share of a pixel that an anti-aliased line covers.
float lineCoverage(float pixelsAway) {
  return clamp(0.5 * u_lineWidth + 0.5 - pixelsAway, 0.0, 1.0);
}

// The coverage of the lines round cells of one size. They fade out before they come close enough together to shimmer.
float gridCoverage(vec2 point, vec2 unitsPerPixel, float cellSize) {
  vec2 pixelsAway = abs(fract(point / cellSize + 0.5) - 0.5) * cellSize / unitsPerPixel;
  vec2 opacity = smoothstep(3.0, 14.0, cellSize / unitsPerPixel / u_lineWidth);
  return max(lineCoverage(pixelsAway.x) * opacity.x, lineCoverage(pixelsAway.y) * opacity.y);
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

  vec3 origin = u_rayOrigin * vec3(v_ndc, 1.0);
  vec3 direction = u_rayDirection * vec3(v_ndc, 1.0);
  float rayLength = -origin.z / direction.z;
  vec2 point = origin.xy + direction.xy * rayLength;
#ifdef HAS_GRID
  float xPerPixel = length(vec2(dFdx(point.x), dFdy(point.x)));
  float yPerPixel = length(vec2(dFdx(point.y), dFdy(point.y)));
  vec2 unitsPerPixel = max(vec2(xPerPixel, yPerPixel), 1e-9);
  float radiusShare = distance(point, u_gridDisc.xy) / u_gridDisc.z;
  if ((u_isOrtho || rayLength > 0.0) && radiusShare < 1.0) {
    float opacity = 1.0 - smoothstep(0.15, 1.0, radiusShare);
    float fine = 0.5 * (1.0 - u_cellFade) * gridCoverage(point, unitsPerPixel, 1.0);
    float medium = (1.0 - 0.5 * u_cellFade) * gridCoverage(point, unitsPerPixel, 10.0);
    float coarse = gridCoverage(point, unitsPerPixel, 100.0);
    color = mix(color, u_colors[2], 0.24 * max(fine, max(medium, coarse)) * opacity);
    vec2 pixelsFromAxes = abs(point - u_worldOrigin) / unitsPerPixel;
    color = mix(color, u_axisColors[0], 0.6 * lineCoverage(pixelsFromAxes.y) * opacity);
    color = mix(color, u_axisColors[1], 0.6 * lineCoverage(pixelsFromAxes.x) * opacity);
  }
#endif
#ifdef HAS_GROUND_SHADOW
  if (u_isOrtho || rayLength > 0.0) {
    vec2 shadowUv = 0.5 + (point - u_shadowSquare.xy) * u_shadowSquare.z;
    color *= 1.0 - 0.78 * textureLod(u_groundShadow, shadowUv, 0.0).r;
  }
#endif
  // Dithering, by the R2 sequence, keeps the gradient from banding.
  float noise = fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403))) - 0.5;
  writeDisplayColor(color + noise / 255.0);
}
