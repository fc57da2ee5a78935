// Puts the errors of Node's file functions into words for the user.
import { messageOf, UserError } from '@core/basics/errors'

const MESSAGES_BY_ERRNO: Record<string, string> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'A part of its path is a file, not a folder.',
  EEXIST: 'A file is in the way.',
  EISDIR: 'It is a folder.',
  EACCES: 'Permission was denied.',
  EPERM: 'Permission was denied.',
  EROFS: 'The disk is read-only.',
  ENOSPC: 'The disk is full.',
  EDQUOT: 'The disk quota is used up.',
  EBUSY: 'Another program is using it.',
  ELOCKED: 'Another copy of Clipspace is keeping it locked.',
}

/** Returns the code of one of Node's errors, such as "ENOENT". */
export const errnoOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | null)?.code

/** Returns a sentence on why a file could not be used. An uncommon error keeps its own message. */
export const describeFileError = (error: unknown): string => MESSAGES_BY_ERRNO[errnoOf(error) ?? ''] ?? messageOf(error)

/** Returns an error that says what failed and then why, and that carries the code of `cause`. */
export const fileError = (whatFailed: string, cause: unknown): UserError =>
  new UserError(`${whatFailed} ${describeFileError(cause)}`, { cause })
