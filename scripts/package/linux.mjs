// The tarball and the .deb. electron-builder's own .deb target has to download a helper, which not every machine can.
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

/** @param {Association[]} associations */
const mimeTypes = (associations) => `<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
${associations.map(({ ext, mimeType, name }) => `  <mime-type type="${mimeType}"><comment>${name}</comment><glob pattern="*.${ext}"/></mime-type>`).join('\n')}
</mime-info>
`

/** @param {string} path @param {string | Uint8Array} contents */
function write(path, contents) {
  fs.mkdirSync(dirname(path), { recursive: true })
  fs.writeFileSync(path, contents)
}

/**
 * Takes electron-builder's folder, and returns the paths of the packages.
 * @param {string} unpacked @param {{ version: string, description: string, associations: Association[] }} about
 */
export function packageForLinux(unpacked, { version, description, associations }) {
  const dist = dirname(unpacked)
  const stage = join(dirname(unpacked), 'deb')
  const app = join(stage, 'opt', 'clipspace')
  fs.rmSync(stage, { recursive: true, force: true })
  fs.mkdirSync(dirname(app), { recursive: true })
  fs.renameSync(unpacked, app)
  fs.copyFileSync(join(root, 'scripts', 'package', 'clipspace.sh'), join(app, 'clipspace'))
  fs.chmodSync(join(app, 'clipspace'), 0o755)
  const desktopFiles = {
    'applications/clipspace.desktop': desktopEntry(associations),
    'mime/packages/clipspace.xml': mimeTypes(associations),
    'icons/hicolor/512x512/apps/clipspace.png': fs.readFileSync(join(root, 'resources', 'icon.png')),
  }
  for (const [path, contents] of Object.entries(desktopFiles))
    for (const share of [join(app, 'share'), join(stage, 'usr', 'share')]) write(join(share, path), contents)
  run('chmod', ['-R', 'u=rwX,go=rX', stage])

  const tarball = join(dist, `clipspace-${version}-linux-${process.arch}.tar.gz`)
  run('tar', ['--owner=0', '--group=0', '-czf', tarball, '-C', dirname(app), 'clipspace'])

  // Where a system allows no user namespaces, Chromium's sandbox needs this helper to be setuid root.
  fs.chmodSync(join(app, 'chrome-sandbox'), 0o4755)
  fs.mkdirSync(join(stage, 'usr', 'bin'))
  fs.symlinkSync('/opt/clipspace/clipspace', join(stage, 'usr', 'bin', 'clipspace'))
  write(join(stage, 'usr', 'share', 'doc', 'clipspace', 'copyright'), fs.readFileSync(join(root, 'LICENSE')))
  const architecture = run('dpkg', ['--print-architecture']).trim()
  const control = {
    Package: 'clipspace',
    Version: version.replace('-', '~'),
    Architecture: architecture,
    Maintainer: 'The Clipspace authors',
    'Installed-Size': run('du', ['-sk', stage]).split('\t')[0],
    Depends: DEPENDS,
    Section: 'graphics',
    Priority: 'optional',
    Description: description,
  }
  write(
    join(stage, 'DEBIAN', 'control'),
    Object.entries(control)
      .map(([field, value]) => `${field}: ${value}\n`)
      .join(''),
  )
  const deb = join(dist, `clipspace_${version}_${architecture}.deb`)
  run('dpkg-deb', ['--root-owner-group', '-Zgzip', '--build', stage, deb])
  fs.rmSync(stage, { recursive: true })
  return [tarball, deb]
}
