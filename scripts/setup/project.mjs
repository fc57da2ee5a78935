// Keeps a checkout's packages and build up to date. A stamp file records the inputs that each step was last done for.
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { exclusively } from './lock.mjs'
import { isCheckout, note, root, run, tool } from './shell.mjs'

const SOURCE_FOLDERS = ['core', 'main', 'preload', 'renderer']
const SOURCE_FILES = ['package.json', 'package-lock.json', 'electron.vite.config.ts', 'tsconfig.json']

/** @param {string} text */
const digest = (text) => createHash('sha256').update(text).digest('hex')

/** A hash of the names, sizes and times of all the build's inputs. */
function sourceFingerprint() {
  const inFolders = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((path) => join(folder, path)),
  )
  const lines = [...SOURCE_FILES, ...inFolders].sort().map((path) => {
    const stats = statSync(join(root, path))
    return stats.isFile() ? `${path} ${stats.size} ${stats.mtimeMs}` : path
  })
  return digest(lines.join('\n'))
}

/**
 * Does a step unless its stamp shows that it was done for the same inputs.
 * @param {string} stamp @param {string} fingerprint @param {() => void} step
 */
async function runUnlessStamped(stamp, fingerprint, step) {
  const isFresh = () => existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint
  if (isFresh()) return
  await exclusively(join(root, '.setup-lock'), () => {
    if (isFresh()) return
    rmSync(stamp, { force: true })
    step()
    writeFileSync(stamp, fingerprint)
  })
}

/** Installs the packages, if the lock file has changed since they were. */
export async function ensureDependencies() {
  await runUnlessStamped(
    tool('.clipspace-stamp'),
    digest(readFileSync(join(root, 'package-lock.json'), 'utf8')),
    () => {
      note('installing dependencies…')
      run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'])
    },
  )
}

/** Builds the app, if a source file has changed since it was. An installed package comes built. */
export async function ensureBuild() {
  if (!isCheckout) return
  await ensureDependencies()
  // The stamp lies beside the main bundle, so that a development build, which empties that folder, removes it.
  await runUnlessStamped(join(root, 'out', 'main', '.stamp'), sourceFingerprint(), () => {
    note('building…')
    run(process.execPath, [tool('electron-vite/bin/electron-vite.js'), 'build'], {
      env: { ...process.env, NODE_ENV: 'production' },
    })
  })
}
