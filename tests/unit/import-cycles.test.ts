// No module may depend on itself, even if only for a type.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT, writeFiles } from '../support/files'

const SOURCE_FILE = /\.(ts|mjs|cjs|vue)$/
/** Matches `from '…'`, `import '…'`, `import('…')` and `require('…')` where the path is relative or has an alias. */
const OWN_IMPORT = /\b(?:from|import|require)[ (]['"](\.\.?(?:\/[^'"]*)?|@(?:core|main|renderer)\/[^'"]*)['"]/g

/** Maps each source file in the folders to the source files that it imports. All paths are absolute. */
function readImportGraph(root, folders) {
  const files = folders
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((path) => join(root, folder, path)))
    .filter((path) => SOURCE_FILE.test(path))

  function resolveImport(file, specifier) {
    const base = specifier.startsWith('@') ? join(root, specifier.slice(1)) : join(dirname(file), specifier)
    return [base, `${base}.ts`, join(base, 'index.ts')].find((path) => SOURCE_FILE.test(path) && existsSync(path))
  }
  function importsOf(file) {
    const matches = [...readFileSync(file, 'utf8').matchAll(OWN_IMPORT)]
    return matches.flatMap(([, specifier]) => resolveImport(file, specifier) ?? [])
  }
  return new Map(files.map((file) => [file, importsOf(file)]))
}

/** Searches depth first, and describes a cycle wherever an import leads back to a file on the path to it. */
function findCycles(root, folders) {
  const graph = readImportGraph(root, folders)
  const visited = new Set()
  const cycles = []
  function visit(file, path) {
    if (path.includes(file)) {
      const cycle = [...path.slice(path.indexOf(file)), file]
      cycles.push(cycle.map((member) => relative(root, member).replaceAll('\\', '/')).join(' → '))
    }
    if (visited.has(file)) return
    visited.add(file)
    for (const imported of graph.get(file) ?? []) visit(imported, [...path, file])
  }
  for (const file of [...graph.keys()].sort()) visit(file, [])
  return cycles
}

test('a cycle is found through a type, an alias, a component and a late import', () => {
  const first = writeFiles({
    'core/a.ts': "import type { B } from './b'",
    'core/b/index.ts': "export { C } from '@renderer/C.vue'",
    'renderer/C.vue': "<script>const a = await import('../core/a')</script>",
  })
  expect(findCycles(dirname(dirname(first)), ['core', 'renderer'])).toEqual([
    'core/a.ts → core/b/index.ts → renderer/C.vue → core/a.ts',
  ])
})

test('the project has no import cycles', () => {
  expect(findCycles(ROOT, ['core', 'main', 'preload', 'renderer', 'scripts', 'tests'])).toEqual([])
})
