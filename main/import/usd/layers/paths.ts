// Operations on USD paths, which look like /World/Chair for a prim and /World/Chair.points for a property.
import { posix } from 'node:path'

export const childPath = (parent: string, name: string): string => (parent === '/' ? `/${name}` : `${parent}/${name}`)
export const parentPath = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/'
export const lastName = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

/** Splits a path at its dot. The property's name is '' for the path of a prim. */
export function splitPropertyPath(path: string): [primPath: string, propertyName: string] {
  const dot = path.indexOf('.')
  return dot < 0 ? [path, ''] : [path.slice(0, dot), path.slice(dot + 1)]
}

/** Whether `path` is `prefix` itself, or the path of one of its descendants or properties. */
export const isAtOrUnder = (path: string, prefix: string): boolean =>
  path.startsWith(prefix) && (path.length === prefix.length || '/.'.includes(path[prefix.length]))

/**
 * Makes a path absolute, and strips its variant selections: /Chair{style=tall}Leg becomes /Chair/Leg. `anchor` is the
 * path of the prim that a relative path starts at.
 */
export function absolutePath(path: string, anchor: string): string {
  const stripped = path.replace(/\{[^}]*\}(?=\w)/g, '/').replace(/\{[^}]*\}/g, '')
  if (stripped === '' || stripped.startsWith('/')) return stripped
  // Joining puts a slash before a relative property such as ".points", where USD has none.
  return posix.join(anchor, stripped).replace('/.', '.')
}
