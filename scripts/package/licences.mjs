import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, SetupError, tool } from '../setup/shell.mjs'

/** They ship as they are, so no bundle lists them. */
const UNBUNDLED = ['assimpjs', 'draco3dgltf', 'gltf-validator', 'occt-import-js']

const PREFACE = `# Third-party licences

Electron's and Chromium's are in LICENSE.electron.txt and LICENSES.chromium.html.

The Sunset and Warehouse environments are Poly Haven's photographs (CC0), by way of the package @pmndrs/assets.
The Basis Universal transcoder is Binomial's, and the Draco decoder is Google's, both under the Apache License 2.0, whose text is below.
saxes derives from sax, which is copyright Isaac Z. Schlueter and contributors. Both are under the ISC licence.
Open CASCADE Technology is under the LGPL 2.1. It is in resources/app.asar.unpacked/node_modules/occt-import-js, where it can be replaced.
`

/** @param {string} name */
function licenceOf(name) {
  const { version, license } = JSON.parse(readFileSync(tool(`${name}/package.json`), 'utf8'))
  const files = ['.', 'dist'].flatMap((folder) => {
    const path = tool(join(name, folder))
    return readdirSync(tool(name)).includes(folder) || folder === '.'
      ? readdirSync(path)
          .filter((file) => /^(licen[sc]e|notices)/i.test(file))
          .map((file) => join(path, file))
      : []
  })
  return [`${name} - ${version} (${license})`, ...files.map((file) => readFileSync(file, 'utf8'))].join('\n\n')
}

/** Some packages ship no licence file. Such an entry names the author, and another entry that has the same terms.
 * @param {string} entry @param {string[]} all */
function withTerms(entry, all) {
  if (entry.includes('\n')) return entry
  const name = entry.split(' ')[0]
  const kind = entry.slice(entry.lastIndexOf('('))
  const twin = all.find((other) => other.includes(`${kind}\n`))
  if (!twin) throw new SetupError(`${name} has no licence text, and no other package has the terms of ${kind}.`)
  const { author } = JSON.parse(readFileSync(tool(`${name}/package.json`), 'utf8'))
  const holder = author?.name ?? author ?? 'its authors'
  return `${entry}\n\nCopyright ${holder} and contributors, on the terms printed here under ${twin.split(' ')[0]}.`
}

/** Joins what the bundler found in each bundle with the licences of the rest. */
export function writeLicences() {
  const bundled = ['main', 'renderer'].flatMap((bundle) =>
    readFileSync(join(root, 'out', bundle, '.vite', 'license.md'), 'utf8')
      .split(/^## (?=\S+ - \d)/m)
      .slice(1),
  )
  // The worker and the fonts' style sheet are bundled apart.
  const all = [...bundled, ...[...UNBUNDLED, '@fontsource-variable/inter'].map(licenceOf)]
  const byName = new Map(all.map((text) => [text.split(' ')[0], text.trim()]))
  const entries = [...byName.values()].sort()
  writeFileSync(
    join(root, 'out', 'THIRD-PARTY-LICENSES.md'),
    [PREFACE, ...entries.map((entry) => `## ${withTerms(entry, entries)}\n`)].join('\n'),
  )
}
