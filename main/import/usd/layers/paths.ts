// USD's paths: /World/Chair for a prim, and /World/Chair.points for a property.
import { posix } from 'node:path'

export const childPath = (parent: string, name: string): string => (parent === '/' ? `/${name}` : `${parent}/${name}`)
export const parentPath = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/'
export const lastName = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

/** The prim's path, and the property's name or ''. */
export function splitPropertyPath(path: string): [string, string] {
  const dot = path.indexOf('.')
  return dot < 0 ? [path, ''] : [path.slice(0, dot), path.slice(dot + 1)]
}

export const isAtOrUnder = (path: string, prefix: string): boolean =>
  path.startsWith(prefix) && (path.length === prefix.length || '/.'.includes(path[prefix.length]))

/** Without variant selections, and from the root. `anchor` is the prim that a relative path starts at. */
export function absolutePath(path: string, anchor: string): string {
  const plain = path.replace(/\{[^}]*\}(?=\w)/g, '/').replace(/\{[^}]*\}/g, '')
  return plain === '' || plain.startsWith('/') ? plain : posix.join(anchor, plain).replace('/.', '.')
}
