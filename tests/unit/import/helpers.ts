import { poseAt } from '@core/animation/clips'
import { transformPoint } from '@core/math/mat4'
import { cross, subtract, tripleAt } from '@core/math/vec3'
import { listParts } from '@core/scene/parts'
import { importModel } from '@main/import/import-model'
import { writeFiles } from '../../support/files'

/** Opens the first of the files. */
export const open = (files) => importModel(writeFiles(files))

export const firstPrimitive = (scene) => listParts(scene)[0].primitive

/** Every drawn vertex in world space, in the order of drawing. */
export const drawnPoints = (scene) =>
  listParts(scene).flatMap(({ primitive: { indices, positions }, worldFromPositions }) =>
    [...(indices ?? Array(positions.length / 3).keys())].map((i) =>
      transformPoint(worldFromPositions, tripleAt(positions, i)),
    ),
  )

/** The scene as a clip has it at a time. */
export const posedAt = (scene, time, clip = 0) => ({ ...scene, nodes: poseAt(scene.nodes, scene.clips[clip], time) })

/** Where a texture is read for a UV, both with v running upward. */
export const transformUv = ({ uvTransform: [across, down] }, u, v) => [
  across[0] * u + across[1] * (1 - v) + across[2],
  1 - (down[0] * u + down[1] * (1 - v) + down[2]),
]

/** Of each triangle as seen from +Z: negative where it faces away. */
export function signedAreas(scene) {
  const p = drawnPoints(scene)
  return Array.from({ length: p.length / 3 }, (_, t) => {
    const [a, b, c] = p.slice(t * 3)
    return cross(subtract(b, a), subtract(c, a))[2] / 2
  })
}

/** The ways in which editors and exporters save the same text. */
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
