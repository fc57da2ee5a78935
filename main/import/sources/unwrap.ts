// What may stand in the place of a file's own bytes: a gzip of them, or a Git LFS pointer to them.
import { gunzipSync } from 'node:zlib'
import { messageOf, UserError } from '@core/basics/errors'
import { MAX_UNPACKED_BYTES } from '../limits'
import { latin1 } from '../text/encoding'

export function unwrapFile(bytes: Uint8Array, what: string): Uint8Array {
  if (latin1(bytes.subarray(0, 32)).includes('version https://git-lfs'))
    throw new UserError(`It is a Git LFS pointer, not the ${what}. Run "git lfs pull" to fetch the ${what}.`)
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b || bytes[2] !== 8) return bytes
  try {
    const data = gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES })
    // A small result lies in a shared pool, at any offset.
    return data.byteOffset === 0 ? new Uint8Array(data.buffer, 0, data.length) : new Uint8Array(data)
  } catch (error) {
    throw new UserError(`It is a gzip file that is cut short, damaged or too large (${messageOf(error)}).`)
  }
}
