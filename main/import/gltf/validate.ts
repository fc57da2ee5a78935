// Runs Khronos's glTF validator on a file.
import { validateBytes } from 'gltf-validator'
import type { Validation } from '@core/checks/faults'
import { isFound, type ImportContext } from '../context'
import { uriCandidates } from '../references'
import { toAsciiCompatible } from '../text/encoding'
import { findBuffer } from './buffer-views'

const ERROR_SEVERITY = 0
const MAX_ISSUES = 100_000
const MAX_MESSAGES = 20
/** A missing file has a check of its own, and hints about what is unused could fill the list before any error. */
const IGNORED_ISSUES = ['IO_ERROR', 'UNUSED_OBJECT', 'NODE_EMPTY', 'BUFFER_VIEW_TARGET_MISSING', 'UNUSED_MESH_TANGENT']

/**
 * Returns the number of errors, and the first few. The validator's warnings are dropped, as they concern valid files.
 */
export async function validateGltf(
  bytes: Uint8Array,
  format: 'glb' | 'gltf',
  find: ImportContext['find'],
): Promise<Validation> {
  const { issues } = await validateBytes(format === 'gltf' ? toAsciiCompatible(bytes) : bytes, {
    format,
    maxIssues: MAX_ISSUES,
    ignoredIssues: IGNORED_ISSUES,
    async externalResourceFunction(uri) {
      // The validator does not say whether it wants a buffer or an image, so outside images go unchecked.
      const file = findBuffer(find, uriCandidates(uri))
      if (!isFound(file)) throw new Error(file.problem)
      return file.read()
    },
  })
  const errors = issues.messages.filter(({ severity }) => severity === ERROR_SEVERITY)
  return {
    count: errors.length,
    messages: errors
      .slice(0, MAX_MESSAGES)
      .map(({ message, pointer }) => (pointer ? `${pointer}: ${message}` : message)),
  }
}
