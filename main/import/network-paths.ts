// Keeps a model from making Clipspace connect to a server. Merely looking at a path on a stranger's server connects to
// it, and on Windows sends the user's credentials.
import type { PlatformPath } from 'node:path'

/**
 * Matches `//server/share`, also in Windows' long form, and the folders in which Linux and macOS mount any host on
 * demand. The groups are the server and the share.
 */
const NETWORK_SHARE = /^(?:\/\/(?:\?\/unc\/)?|\/net\/|\/network\/servers\/)([^/]+)(?:\/+([^/]+))?/i
/** Matches a URL or an NT kernel path. A scheme needs two characters, so that a drive letter is not taken for one. */
const URL_OR_KERNEL_PATH = /^([a-z][a-z\d+.-]+:\/\/|\/\?\?\/)/i

/**
 * Gives a reference forward slashes, and turns a `file:` URL or a drive's long form into a plain path. `file://../a` is
 * taken as a relative path, not as a path on a host.
 */
export const normalizeReference = (name: string): string =>
  name
    .replaceAll('\\', '/')
    .replace(/^file:\/\/(localhost(?=\/))?(?=\.{0,2}\/|[a-z]:)/i, '')
    .replace(/^file:(?=\/\/)/i, '')
    .replace(/^(\/|\/\/\?\/)(?=[a-z]:\/)/i, '')

/** Returns the share that a path is on, as `server/share` in lower case, or null for a local path. */
function networkShareOf(path: string): string | null {
  const [, server, share = ''] = NETWORK_SHARE.exec(normalizeReference(path)) ?? []
  return server ? `${server}/${share}`.toLowerCase() : null
}

/**
 * Returns a function that tells whether a normalised reference may be followed from a folder. It may be if it is local,
 * or on the same share as one of `modelPaths`. A model on a mapped drive has two paths, so several can be given.
 */
export function createNetworkGuard(
  modelPaths: readonly string[],
  { resolve }: Pick<PlatformPath, 'resolve'>,
): (folder: string, path: string) => boolean {
  const allowedShares = new Set([null, ...modelPaths.map(networkShareOf)])
  const isAllowed = (path: string): boolean => allowedShares.has(networkShareOf(path))
  return (folder, path) => !URL_OR_KERNEL_PATH.test(path) && isAllowed(path) && isAllowed(resolve(folder, path))
}
