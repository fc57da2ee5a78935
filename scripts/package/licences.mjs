// Collects the licences of all the third-party code that ships, in out/THIRD-PARTY-LICENSES.md.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, SetupError, tool } from '../setup/shell.mjs'

/** The packages that ship as they are in node_modules, so that no bundle's list of licences has them. */
const UNBUNDLED = ['assimpjs', 'draco3dgltf', 'gltf-validator', 'occt-import-js']

const PREFACE = `# Third-party licences

Electron's and Chromium's are in LICENSE.electron.txt and LICENSES.chromium.html.

The Sunset and Warehouse environments are Poly Haven's photographs (CC0), by way of the package @pmndrs/assets.
The Basis Universal transcoder is Binomial's, and the Draco decoder is Google's, both under the Apache License 2.0, whose text is below.
saxes derives from sax, which is copyright Isaac Z. Schlueter and contributors. Both are under the ISC licence.
Open CASCADE Technology is under the LGPL 2.1. It is in resources/app.asar.unpacked/node_modules/occt-import-js, where it can be replaced.
`

/**
 * An installed package's entry, in the bundler's form: a line "name - version (licence)", and then its licence files.
 * @param {string} name
 */
function readLicenceEntry(name) {
  const { version, license } = JSON.parse(readFileSync(tool(`${name}/package.json`), 'utf8'))
  const folders = [tool(name), tool(join(name, 'dist'))].filter((folder) => existsSync(folder))
  const files = folders.flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => /^(licen[sc]e|notices)/i.test(file))
      .map((file) => join(folder, file)),
  )
  return [`${name} - ${version} (${license})`, ...files.map((file) => readFileSync(file, 'utf8'))].join('\n\n')
}

/**
 * Completes the entry of a package that ships no licence file, by naming its author and another entry that prints the
 * same terms. Any other entry is returned as it is.
 * @param {string} entry
 * @param {string[]} entries
 */
function withTerms(entry, entries) {
  if (entry.includes('\n')) return entry
  const name = entry.split(' ')[0]
  const licenceName = entry.slice(entry.lastIndexOf('('))
  const entryWithTerms = entries.find((other) => other.includes(`${licenceName}\n`))
  if (!entryWithTerms) {
    throw new SetupError(`${name} has no licence text, and no other package has the terms of ${licenceName}.`)
  }
  const { author } = JSON.parse(readFileSync(tool(`${name}/package.json`), 'utf8'))
  const holder = author?.name ?? author ?? 'its authors'
  return `${entry}\n\nCopyright ${holder} and contributors, on the terms printed here under ${entryWithTerms.split(' ')[0]}.`
}

/**
 * Writes the file from the licences that the bundler listed and those of the other packages. It needs a finished build.
 */
export function writeLicences() {
  const bundled = ['main', 'renderer'].flatMap((bundle) =>
    readFileSync(join(root, 'out', bundle, '.vite', 'license.md'), 'utf8')
      .split(/^## (?=\S+ - \d)/m)
      .slice(1),
  )
  // The worker and the fonts' style sheet are bundled apart.
  const texts = [...bundled, ...[...UNBUNDLED, '@fontsource-variable/inter'].map(readLicenceEntry)]
  const byName = new Map(texts.map((text) => [text.split(' ')[0], text.trim()]))
  const entries = [...byName.values()].sort()
  writeFileSync(
    join(root, 'out', 'THIRD-PARTY-LICENSES.md'),
    [PREFACE, ...entries.map((entry) => `## ${withTerms(entry, entries)}\n`)].join('\n'),
  )
}
