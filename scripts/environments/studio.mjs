// A neutral photo studio. Chrome needs something to mirror, and gloss needs dark beside bright: so a lit floor ends at
// a dark horizon, the walls glow in panels with black between them, and soft boxes stand all round.

/**
 * The lamps. Angles and sizes are in degrees, and the azimuth runs from the front (+Z) towards +X. `brightness` is what
 * a white card shows when it faces the lamp.
 */
const SOFT_BOXES = [
  { azimuth: -24, elevation: 44, width: 30, height: 24, brightness: 0.86, tint: [1.03, 1, 0.95] },
  { azimuth: 76, elevation: 20, width: 11, height: 48, brightness: 0.2, tint: [0.96, 1, 1.06] },
  { azimuth: 172, elevation: 34, width: 56, height: 11, brightness: 0.36, tint: [1, 1, 1.02] },
  { azimuth: -112, elevation: 18, width: 8, height: 46, brightness: 0.16, tint: [1, 1, 1] },
  { azimuth: 118, elevation: 70, width: 60, height: 9, brightness: 0.13, tint: [1, 1, 1] },
  { azimuth: 24, elevation: 13, width: 26, height: 12, brightness: 0.06, tint: [1, 1, 1] },
]

/** @param {number} from @param {number} to @param {number} value */
function smoothstep(from, to, value) {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)))
  return t * t * (3 - 2 * t)
}

/** @param {number} degrees */
const radians = (degrees) => (degrees * Math.PI) / 180

/** The grey radiance of the floor, walls and ceiling, without the lamps. @param {readonly number[]} direction */
function roomLight([x, y, z]) {
  const azimuth = Math.atan2(x, z)
  const panels = smoothstep(-0.62, -0.5, Math.cos(5 * azimuth + 0.9))
  const wall = smoothstep(0.035, 0.055, y) * (1 - smoothstep(0.05, 0.75, y)) * (0.1 + 0.62 * panels)
  const floor = smoothstep(0.02, 0.75, -y) * (0.3 + 0.06 * Math.cos(azimuth + 0.4) * Math.hypot(x, z))
  return 0.025 + wall + floor + 0.05 * smoothstep(0.3, 0.9, y)
}

/** The linear RGB radiance that comes from a unit direction. @param {readonly number[]} direction */
export function studioLight([x, y, z]) {
  const room = roomLight([x, y, z])
  const color = [room, room, room]
  for (const { azimuth, elevation, width, height, brightness, tint } of SOFT_BOXES) {
    const azimuthRadians = radians(azimuth)
    const elevationRadians = radians(elevation)
    const horizontal = x * Math.sin(azimuthRadians) + z * Math.cos(azimuthRadians)
    const ahead = horizontal * Math.cos(elevationRadians) + y * Math.sin(elevationRadians)
    if (ahead <= 0) continue
    // These run from −1 to 1 over the lamp's face.
    const across = (x * Math.cos(azimuthRadians) - z * Math.sin(azimuthRadians)) / ahead / Math.tan(radians(width) / 2)
    const upward =
      (y * Math.cos(elevationRadians) - horizontal * Math.sin(elevationRadians)) / ahead / Math.tan(radians(height) / 2)
    // The eighth-power norm makes the lamp a rectangle with rounded corners.
    const edge = (across ** 8 + upward ** 8) ** (1 / 8)
    const glow = (1 - smoothstep(0.9, 1.1, edge)) * (1.25 - 0.3 * (across ** 2 + upward ** 2))
    for (let k = 0; k < 3; k++) color[k] += (Math.PI * brightness * tint[k] * glow) / (radians(width) * radians(height))
  }
  return color
}
