// Makes the installable app for this system, in dist/.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ensureBuild } from '../setup/project.mjs'
import { ensureRuntime, isOfficial, plainCopy } from '../setup/runtime.mjs'
import { note, root, runScript } from '../setup/shell.mjs'
import { CONFIG, FILE_TYPES, WINDOWS_INCLUDE } from './config.mjs'
import { writeLicences } from './licences.mjs'
import { packageForLinux } from './linux.mjs'
import { windowsInclude } from './windows.mjs'

await runScript(async () => {
  await ensureBuild()
  writeLicences()
  writeFileSync(join(root, WINDOWS_INCLUDE), windowsInclude(FILE_TYPES))
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const executable = await ensureRuntime({ retry: true })
  const dist = join(root, 'dist')
  rmSync(dist, { recursive: true, force: true })

  const isRelease = isOfficial(executable)
  const version = isRelease ? manifest.version : `${manifest.version}-test`
  const description = isRelease ? manifest.description : `TEST BUILD on an unofficial Electron. ${manifest.description}`
  const runtime = isRelease ? {} : plainCopy(executable, join(dist, 'runtime'))
  const { build } = await import('electron-builder')
  const builtPaths = await build({
    projectDir: root,
    publish: 'never',
    config: { ...CONFIG, ...runtime, extraMetadata: { version } },
  })
  rmSync(join(dist, 'runtime'), { recursive: true, force: true })

  const unpacked = join(dist, process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`)
  const packagePaths =
    process.platform === 'linux'
      ? packageForLinux(unpacked, { version, description, associations: FILE_TYPES })
      : builtPaths
  for (const path of packagePaths) note(`wrote ${path}`)
  if (!isRelease) note('This is a test build, on an unofficial Electron. Do not release it.')
  return 0
})
