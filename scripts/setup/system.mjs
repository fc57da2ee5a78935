// What Electron needs of a Linux system: its libraries, and a display.
import { spawn, spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { exclusively } from './lock.mjs'
import { note, run, runsAsRoot, SetupError } from './shell.mjs'

/** The Debian package behind each library that Electron needs. */
const LIBRARIES = {
  'libgtk-3.so.0': 'libgtk-3-0',
  'libnss3.so': 'libnss3',
  'libasound.so.2': 'libasound2',
  'libgbm.so.1': 'libgbm1',
}
/** Mesa's software renderer, for a virtual display. */
const MESA = { 'libGL.so.1': 'libgl1', 'libGLX_mesa.so.0': 'libglx-mesa0 libgl1-mesa-dri' }

/** The path of a program on the PATH, or undefined. @param {string} program */
export const findOnPath = (program) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((dir) => join(dir, program))
    .find(existsSync)

/** Whether there is a desktop to open a window on. */
export const hasDisplay = () =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)

/** Lists the Debian packages that Electron needs and that are not installed. @param {boolean} virtualDisplay */
function missingPackages(virtualDisplay) {
  const libraryCache = spawnSync('/sbin/ldconfig', ['-p'], { encoding: 'utf8' }).stdout
  // Without a library cache (NixOS, for one) there is nothing to judge by.
  const libraries = libraryCache ? Object.entries({ ...LIBRARIES, ...(virtualDisplay && MESA) }) : []
  const missing = libraries.filter(([file]) => !libraryCache.includes(file)).flatMap(([, names]) => names.split(' '))
  return virtualDisplay && !findOnPath('Xvfb') ? [...missing, 'xvfb'] : missing
}

/** Installs missing Linux packages as root, and otherwise says how to. @param {() => string[]} listMissing */
async function ensurePackages(listMissing) {
  if (process.platform !== 'linux') return
  const missing = listMissing()
  if (missing.length === 0) return
  if (!runsAsRoot || !findOnPath('apt-get')) {
    throw new SetupError(
      `System packages are missing. On Debian or Ubuntu, run: sudo apt-get install ${missing.join(' ')}`,
    )
  }
  await exclusively(join(tmpdir(), 'clipspace-packages.lock'), () => {
    if (listMissing().length === 0) return
    note(`installing ${missing.join(', ')}…`)
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
    run('apt-get', ['update'], { env })
    run('apt-get', ['install', '-y', '--no-install-recommends', ...missing], { env })
  })
}

/** Makes sure of the packages that Electron needs. @param {boolean} virtualDisplay */
export const ensureSystemPackages = (virtualDisplay) => ensurePackages(() => missingPackages(virtualDisplay))

/** Makes sure of some programs. @param {Record<string, string>} programs the Debian packages behind each program */
export const ensurePrograms = (programs) =>
  ensurePackages(() =>
    Object.entries(programs).flatMap(([name, packages]) => (findOnPath(name) ? [] : packages.split(' '))),
  )

/** Makes an X authority file with one cookie for any display, so that other users cannot connect to ours. */
function createAuthorityFile() {
  const anyAddressFamily = Buffer.from([0xff, 0xff])
  // The fields are the address, the display's number, the scheme and its secret. Each follows its length in two bytes.
  const fields = [Buffer.alloc(0), Buffer.alloc(0), Buffer.from('MIT-MAGIC-COOKIE-1'), randomBytes(16)]
  return Buffer.concat([anyAddressFamily, ...fields.flatMap((field) => [Buffer.from([0, field.length]), field])])
}

/** Starts Xvfb on a free display. @returns {Promise<{ env: Record<string, string>, stop: () => void }>} */
export async function startVirtualDisplay() {
  const folder = mkdtempSync(join(tmpdir(), 'clipspace-display-'))
  const authority = join(folder, 'authority')
  writeFileSync(authority, createAuthorityFile())
  const args = ['-displayfd', '3', '-screen', '0', '2880x1800x24', '-nolisten', 'tcp', '-noreset', '-auth', authority]
  const server = spawn('Xvfb', args, { stdio: ['ignore', 'ignore', 'ignore', 'pipe'] })
  const stop = () => {
    process.off('exit', stop)
    server.kill()
    rmSync(folder, { recursive: true, force: true })
  }
  process.once('exit', stop)
  const displayNumber = await new Promise((resolve, reject) => {
    server.stdio[3]?.once('data', (data) => resolve(String(data).trim()))
    server.once('error', (error) => reject(new SetupError(`Xvfb did not start: ${error.message}`)))
    server.once('exit', (code) => reject(new SetupError(`Xvfb ended with status ${code}.`)))
  })
  return { env: { DISPLAY: `:${displayNumber}`, XAUTHORITY: authority }, stop }
}
