// Errors for the user, and the plain form in which they pass between processes. A message is only ever shown: code
// that must act on a failure tests its code.

/** The causes of failure that a caller can act on, each with its code and its details. */
export type ErrorDetails =
  /** A Blender project was opened, and no Blender is installed. */
  | { code: 'blender-not-found' }
  /** Blender was stopped because it had not converted a project within the time limit. */
  | { code: 'blender-timed-out'; seconds: number }
  /** The process that was reading a model, or running a worker task, ended without an answer. */
  | { code: 'importer-died' }
  /** The process of a hidden window's page ended. `reason` is Electron's, such as "oom" or "crashed". */
  | { code: 'page-died'; reason: string }
  | { code: 'out-of-memory'; memory: 'system' | 'graphics' }
  /** A file could not be read or written. `errno` is the system's name for the cause, such as "ENOENT". */
  | { code: 'file-system'; errno: string }
  /** A file of settings, presets or history was written by a later version of Clipspace. */
  | { code: 'newer-version' }

export type ErrorCode = ErrorDetails['code']

/** A failure whose message names its cause in words meant for the user. */
export class UserError extends Error {
  /** The code and its details. Undefined for a failure that callers can only show. */
  readonly details: ErrorDetails | undefined

  /** Without `details` of its own, an error takes those of its `cause`, so that rewording a failure keeps its code. */
  constructor(message: string, options: { details?: ErrorDetails; cause?: unknown } = {}) {
    super(message, options)
    this.details = options.details ?? detailsOf(options.cause)
  }
}

/** Returns the text of anything that was thrown. */
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

/** Matches the names of system errors, such as "ENOENT", but not Node's own codes, such as "ERR_INVALID_ARG_TYPE". */
const ERRNO_PATTERN = /^E[A-Z\d]+$/

/** Returns the code and details of a UserError, of one of Node's file errors, or of a failed allocation. */
export function detailsOf(error: unknown): ErrorDetails | undefined {
  if (error instanceof UserError) return error.details
  // V8 gives a failed allocation no code, and only its text tells it from an index that is out of range.
  if (error instanceof RangeError && error.message.includes('allocation failed')) {
    return { code: 'out-of-memory', memory: 'system' }
  }
  const errno = (error as { code?: unknown } | null | undefined)?.code
  return typeof errno === 'string' && ERRNO_PATTERN.test(errno) ? { code: 'file-system', errno } : undefined
}

/** Returns whether anything that was thrown has the given code. */
export const hasErrorCode = (error: unknown, code: ErrorCode): boolean => detailsOf(error)?.code === code

/**
 * Returns an error whose message is `prefix`, a space and the message of `cause`, and whose code is that of `cause`.
 */
export const prefixError = (prefix: string, cause: unknown): UserError =>
  new UserError(`${prefix} ${messageOf(cause)}`, { cause })

/** An error as plain data, which survives both structured cloning and JSON. */
export interface SerializedError {
  message: string
  details?: ErrorDetails
}

/** Turns anything that was thrown into plain data, to send to another process. */
export function serializeError(error: unknown): SerializedError {
  const details = detailsOf(error)
  return { message: messageOf(error), ...(details && { details }) }
}

/** Rebuilds an error that another process sent, with its message and its code. */
export const deserializeError = ({ message, details }: SerializedError): UserError =>
  new UserError(message, { details })
