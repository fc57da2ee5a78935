// Merely looking at a path on a stranger's server connects to it, and on Windows sends the user's credentials.
import type { PlatformPath } from 'node:path'

/** `//server/share`, also in Windows' long form, and the folders in which Linux and macOS mount any host on demand. */
const NETWORK_SHARE = /^(?:\/\/(?:\?\/unc\/)?|\/net\/|\/network\/servers\/)([^/]+)(?:\/+([^/]+))?/i
/** A drive letter is no scheme. */
const URL_OR_KERNEL_PATH = /^([a-z][a-z\d+.-]+:\/\/|\/\?\?\/)/i

/** With forward slashes, and a `file:` URL or a drive's long form as a plain path. `file://../a` is relative, not on a host. */
export const normalizeReference = (name: string): string =>
  name
    .replaceAll('\\', '/')
    .replace(/^file:\/\/(localhost(?=\/))?(?=\.{0,2}\/|[a-z]:)/i, '')
    .replace(/^file:(?=\/\/)/i, '')
    .replace(/^(\/|\/\/\?\/)(?=[a-z]:\/)/i, '')

/** As `server/share` in lower case, or null for a path that is on none. */
function networkShareOf(path: string): string | null {
  const [, server, share = ''] = NETWORK_SHARE.exec(normalizeReference(path)) ?? []
  return server ? `${server}/${share}`.toLowerCase() : null
}

/**
 * Returns whether a tidied reference may be followed from a folder: if it is local, or on the model's own share.
 * `modelPaths` are the model's names, of which a mapped drive gives it two.
 */
export function createNetworkGuard(
  modelPaths: readonly string[],
  { resolve }: Pick<PlatformPath, 'resolve'>,
): (folder: string, path: string) => boolean {
  const own = new Set([null, ...modelPaths.map(networkShareOf)])
  return (folder, path) =>
    !URL_OR_KERNEL_PATH.test(path) && own.has(networkShareOf(path)) && own.has(networkShareOf(resolve(folder, path)))
}
