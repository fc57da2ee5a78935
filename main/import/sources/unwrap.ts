// Handles what a file may hold in the place of its real contents: a gzip of them, or a Git LFS pointer to them.
import { gunzipSync } from 'node:zlib'
import { messageOf, UserError } from '@core/basics/errors'
import { MAX_UNPACKED_BYTES } from '../limits'
import { latin1 } from '../text/encoding'

/** The two magic bytes of gzip, and the number of its DEFLATE method. */
const GZIP_SIGNATURE = [0x1f, 0x8b, 8]

/**
 * Returns a file's real contents, decompressed if it is a gzip file. It throws for a Git LFS pointer. `fileKind` is the
 * word for the file in that message, such as "model".
 */
export function unwrapFile(bytes: Uint8Array, fileKind: string): Uint8Array {
  if (latin1(bytes.subarray(0, 32)).includes('version https://git-lfs')) {
    throw new UserError(`It is a Git LFS pointer, not the ${fileKind}. Run "git lfs pull" to fetch the ${fileKind}.`)
  }
  if (GZIP_SIGNATURE.some((byte, i) => bytes[i] !== byte)) return bytes
  try {
    const data = gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES })
    // Node puts a small result in a shared pool at any offset, so it is copied to the start of a buffer of its own.
    return data.byteOffset === 0 ? new Uint8Array(data.buffer, 0, data.length) : new Uint8Array(data)
  } catch (error) {
    throw new UserError(`It is a gzip file that is cut short, damaged or too large (${messageOf(error)}).`)
  }
}
