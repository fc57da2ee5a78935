// A neutral photo studio. Chrome needs something to mirror, and gloss needs dark beside bright: so a lit floor ends at a
// dark horizon, the walls glow in panels with black between them, and soft boxes stand all round.

/** Angles are in degrees. `round` is from the front (+Z) towards +X. `light` is what a white card facing the lamp shows. */
const SOFT_BOXES = [
  { round: -24, up: 44, width: 30, height: 24, light: 0.86, tint: [1.03, 1, 0.95] },
  { round: 76, up: 20, width: 11, height: 48, light: 0.2, tint: [0.96, 1, 1.06] },
  { round: 172, up: 34, width: 56, height: 11, light: 0.36, tint: [1, 1, 1.02] },
  { round: -112, up: 18, width: 8, height: 46, light: 0.16, tint: [1, 1, 1] },
  { round: 118, up: 70, width: 60, height: 9, light: 0.13, tint: [1, 1, 1] },
  { round: 24, up: 13, width: 26, height: 12, light: 0.06, tint: [1, 1, 1] },
]

/** @param {number} from @param {number} to @param {number} value */
function smoothstep(from, to, value) {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)))
  return t * t * (3 - 2 * t)
}

/** @param {number} degrees */
const radians = (degrees) => (degrees * Math.PI) / 180

/** @param {readonly number[]} direction */
function roomLight([x, y, z]) {
  const round = Math.atan2(x, z)
  const panels = smoothstep(-0.62, -0.5, Math.cos(5 * round + 0.9))
  const wall = smoothstep(0.035, 0.055, y) * (1 - smoothstep(0.05, 0.75, y)) * (0.1 + 0.62 * panels)
  const floor = smoothstep(0.02, 0.75, -y) * (0.3 + 0.06 * Math.cos(round + 0.4) * Math.hypot(x, z))
  return 0.025 + wall + floor + 0.05 * smoothstep(0.3, 0.9, y)
}

/** The light that comes from a direction. @param {readonly number[]} direction */
export function studioLight([x, y, z]) {
  const room = roomLight([x, y, z])
  const color = [room, room, room]
  for (const { round, up, width, height, light, tint } of SOFT_BOXES) {
    const turn = radians(round)
    const tilt = radians(up)
    const level = x * Math.sin(turn) + z * Math.cos(turn)
    const ahead = level * Math.cos(tilt) + y * Math.sin(tilt)
    if (ahead <= 0) continue
    const across = (x * Math.cos(turn) - z * Math.sin(turn)) / ahead / Math.tan(radians(width) / 2)
    const upward = (y * Math.cos(tilt) - level * Math.sin(tilt)) / ahead / Math.tan(radians(height) / 2)
    const edge = (across ** 8 + upward ** 8) ** (1 / 8)
    const glow = (1 - smoothstep(0.9, 1.1, edge)) * (1.25 - 0.3 * (across ** 2 + upward ** 2))
    for (let k = 0; k < 3; k++) color[k] += (Math.PI * light * tint[k] * glow) / (radians(width) * radians(height))
  }
  return color
}
