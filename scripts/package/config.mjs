// electron-builder's configuration for each system.
import { readFileSync } from 'node:fs'

/** @typedef {{ ext: string, mimeType: string, name: string }} FileType */

/** The kinds of file that the installed app offers to open. @type {FileType[]} */
export const FILE_TYPES = JSON.parse(readFileSync(new URL('file-types.json', import.meta.url), 'utf8'))

/** The file that the installer's own NSIS macros, from `windowsInclude`, are written to for the build. */
export const WINDOWS_INCLUDE = 'out/installer.nsh'

const LICENCES = [
  { from: 'LICENSE', to: 'LICENSE.txt' },
  { from: 'out/THIRD-PARTY-LICENSES.md', to: 'THIRD-PARTY-LICENSES.md' },
]

/** @type {import('electron-builder').Configuration} */
export const CONFIG = {
  appId: 'app.clipspace',
  productName: 'Clipspace',
  copyright: 'The Clipspace authors',
  directories: { output: 'dist' },
  icon: 'resources/icon.png',
  npmRebuild: false,
  publish: null,
  electronLanguages: ['en-US'],
  files: [
    'out/{main,preload,renderer}/**',
    'resources/**',
    '!node_modules/{@electron,fflate}/**',
    '!node_modules/{assimpjs,occt-import-js}/{assimp,assimpjs,occt,occt-import-js,docs,examples,test,tools}/**',
  ],
  asarUnpack: ['node_modules/occt-import-js/**'],
  electronFuses: {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    // The app has no cookies, and to encrypt them without a real signature, macOS would ask for the Keychain's
    // password.
    enableCookieEncryption: false,
    enableEmbeddedAsarIntegrityValidation: true,
    onlyLoadAppFromAsar: true,
    grantFileProtocolExtraPrivileges: false,
    resetAdHocDarwinSignature: true,
  },
  linux: { target: 'dir', executableName: 'clipspace-app', extraFiles: LICENCES },
  // Windows has no `fileAssociations`, because electron-builder would make the app each type's default program, and
  // uninstalling would not undo that. The macros in windows.mjs register the types instead.
  win: {
    target: 'nsis',
    extraFiles: [...LICENCES, { from: 'scripts/package/clipspace.cmd', to: 'bin/clipspace.cmd' }],
  },
  nsis: { oneClick: false, perMachine: true, include: WINDOWS_INCLUDE },
  mac: {
    target: { target: 'dmg', arch: ['arm64', 'x64'] },
    category: 'public.app-category.graphics-design',
    // Signing refuses a plain file anywhere in the bundle but its Resources.
    extraResources: [...LICENCES, { from: 'scripts/package/clipspace-mac.sh', to: 'bin/clipspace' }],
    fileAssociations: FILE_TYPES.map(({ ext, name }) => ({ ext, name, role: 'Viewer', rank: 'Alternate' })),
  },
}
