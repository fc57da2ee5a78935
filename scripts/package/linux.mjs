// Makes the Linux tarball and .deb. The .deb is put together here, because electron-builder's own target for it has to
// download a helper program, which not every machine can do.
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { root, run } from '../setup/shell.mjs'

/** @typedef {import('./config.mjs').FileType} Association */

const DEPENDS = 'libgtk-3-0 | libgtk-3-0t64, libnss3, libasound2 | libasound2t64, libgbm1'

/** @param {Association[]} associations */
const desktopEntry = (associations) => `[Desktop Entry]
Type=Application
Name=Clipspace
GenericName=3D Model Inspector
Comment=See a model, what is wrong with it, and whether it will flicker
Exec=clipspace %F
Icon=clipspace
Terminal=false
Categories=Graphics;3DGraphics;Viewer;
MimeType=${[...new Set(associations.map(({ mimeType }) => mimeType))].join(';')};
StartupWMClass=Clipspace
`

/** @param {Association} association */
const mimeTypeXml = ({ ext, mimeType, name }) =>
  `  <mime-type type="${mimeType}"><comment>${name}</comment><glob pattern="*.${ext}"/></mime-type>`

/** @param {Association[]} associations */
const mimeInfoXml = (associations) => `<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
${associations.map(mimeTypeXml).join('\n')}
</mime-info>
`

/** Writes a file, and makes the folders above it. @param {string} path @param {string | Uint8Array} contents */
function writeFile(path, contents) {
  fs.mkdirSync(dirname(path), { recursive: true })
  fs.writeFileSync(path, contents)
}

/**
 * Makes both packages beside the folder that electron-builder built, which is used up. Returns their paths.
 * @param {string} unpacked
 * @param {{ version: string, description: string, associations: Association[] }} about
 */
export function packageForLinux(unpacked, { version, description, associations }) {
  const dist = dirname(unpacked)
  // The staging folder is laid out as the .deb will install it. The tarball is its opt/clipspace alone.
  const stagingFolder = join(dist, 'deb')
  const appFolder = join(stagingFolder, 'opt', 'clipspace')
  fs.rmSync(stagingFolder, { recursive: true, force: true })
  fs.mkdirSync(dirname(appFolder), { recursive: true })
  fs.renameSync(unpacked, appFolder)
  fs.copyFileSync(join(root, 'scripts', 'package', 'clipspace.sh'), join(appFolder, 'clipspace'))
  fs.chmodSync(join(appFolder, 'clipspace'), 0o755)
  const desktopFiles = {
    'applications/clipspace.desktop': desktopEntry(associations),
    'mime/packages/clipspace.xml': mimeInfoXml(associations),
    'icons/hicolor/512x512/apps/clipspace.png': fs.readFileSync(join(root, 'resources', 'icon.png')),
  }
  for (const [path, contents] of Object.entries(desktopFiles)) {
    for (const shareFolder of [join(appFolder, 'share'), join(stagingFolder, 'usr', 'share')]) {
      writeFile(join(shareFolder, path), contents)
    }
  }
  run('chmod', ['-R', 'u=rwX,go=rX', stagingFolder])

  const tarball = join(dist, `clipspace-${version}-linux-${process.arch}.tar.gz`)
  run('tar', ['--owner=0', '--group=0', '-czf', tarball, '-C', dirname(appFolder), 'clipspace'])

  // Where a system allows no user namespaces, Chromium's sandbox needs this helper to be setuid root.
  fs.chmodSync(join(appFolder, 'chrome-sandbox'), 0o4755)
  fs.mkdirSync(join(stagingFolder, 'usr', 'bin'))
  fs.symlinkSync('/opt/clipspace/clipspace', join(stagingFolder, 'usr', 'bin', 'clipspace'))
  writeFile(
    join(stagingFolder, 'usr', 'share', 'doc', 'clipspace', 'copyright'),
    fs.readFileSync(join(root, 'LICENSE')),
  )
  const architecture = run('dpkg', ['--print-architecture']).trim()
  const control = {
    Package: 'clipspace',
    Version: version.replace('-', '~'),
    Architecture: architecture,
    Maintainer: 'The Clipspace authors',
    'Installed-Size': run('du', ['-sk', stagingFolder]).split('\t')[0],
    Depends: DEPENDS,
    Section: 'graphics',
    Priority: 'optional',
    Description: description,
  }
  writeFile(
    join(stagingFolder, 'DEBIAN', 'control'),
    Object.entries(control)
      .map(([field, value]) => `${field}: ${value}\n`)
      .join(''),
  )
  const deb = join(dist, `clipspace_${version}_${architecture}.deb`)
  run('dpkg-deb', ['--root-owner-group', '-Zgzip', '--build', stagingFolder, deb])
  fs.rmSync(stagingFolder, { recursive: true })
  return [tarball, deb]
}
