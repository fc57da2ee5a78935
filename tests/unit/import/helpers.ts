// Helpers for tests that write a small model to disk, import it, and look at the result.
import { poseAt } from '@core/animation/clips'
import { transformPoint } from '@core/math/mat4'
import { cross, subtract, tripleAt } from '@core/math/vec3'
import { listParts } from '@core/scene/parts'
import { importModel } from '@main/import/import-model'
import { writeFiles } from '../../support/files'

/** Writes the files, given by their paths, into a scratch folder, and imports the first. */
export const open = (files) => importModel(writeFiles(files))

export const firstPrimitive = (scene) => listParts(scene)[0].primitive

/** Lists every drawn vertex in world space, in the order of drawing. */
export const drawnPoints = (scene) =>
  listParts(scene).flatMap(({ primitive: { indices, positions }, worldFromPositions }) =>
    [...(indices ?? Array(positions.length / 3).keys())].map((i) =>
      transformPoint(worldFromPositions, tripleAt(positions, i)),
    ),
  )

/** Returns the scene with its nodes in a clip's pose at a time in seconds. */
export const posedAt = (scene, time, clip = 0) => ({ ...scene, nodes: poseAt(scene.nodes, scene.clips[clip], time) })

/** Applies a texture's UV transform. Both the given UV and the result have v running up the image. */
export const transformUv = ({ uvTransform: [uRow, vRow] }, u, v) => [
  uRow[0] * u + uRow[1] * (1 - v) + uRow[2],
  1 - (vRow[0] * u + vRow[1] * (1 - v) + vRow[2]),
]

/** Returns each triangle's area as seen from +Z. It is negative if the triangle faces away. */
export function signedAreas(scene) {
  const points = drawnPoints(scene)
  return Array.from({ length: points.length / 3 }, (_, triangle) => {
    const [a, b, c] = points.slice(triangle * 3)
    return cross(subtract(b, a), subtract(c, a))[2] / 2
  })
}

/** Functions that rewrite a text in the ways in which editors and exporters differ, without changing its meaning. */
export const TEXT_FORMS = {
  'CRLF endings': (text) => text.replaceAll('\n', '\r\n'),
  'CR endings': (text) => text.replaceAll('\n', '\r'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'tabs and trailing blanks': (text) => text.replaceAll(' ', '\t ').replaceAll('\n', '  \n'),
  'blank lines': (text) => text.replaceAll('\n', '\n\n'),
  'no last newline': (text) => text.trimEnd(),
  'upper case': (text) => text.toUpperCase(),
  'decimal commas': (text) => text.replace(/(?<!ascii \d)\.(?=\d)/g, ','),
  'other spellings of numbers': (text) => text.replaceAll(' 0.5', ' +.5').replaceAll('2.5', '25E-001'),
}
