// Installs Clipspace in each way that a user can on Linux, and checks that the installed copy works.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses'
import { NodeIO } from '@gltf-transform/core'
import { ALL_EXTENSIONS, KHRDracoMeshCompression } from '@gltf-transform/extensions'
import { chromium, expect, test } from '@playwright/test'
import { createEncoderModule } from 'draco3dgltf'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { Picture } from '../e2e/picture'
import { removeScratch, ROOT, SAMPLE, scratchFolder, writeFiles } from '../support/files'
import { FBX_RIG, fbxBinary } from '../support/formats'

const STEP = join(ROOT, 'node_modules/occt-import-js/test/testfiles/simple-basic-cube/cube.stp')

const run = (program, args, options = {}) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 26, ...options })

/** Writes the sample with Draco compression, and returns its path. */
async function writeDracoSample() {
  const io = new NodeIO()
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({ 'draco3d.encoder': await createEncoderModule() })
  const document = await io.read(SAMPLE)
  document.createExtension(KHRDracoMeshCompression).setRequired(true)
  return writeFiles({ 'draco.glb': await io.writeBinary(document) })
}

/**
 * Checks that an installed command renders Draco, FBX and STEP. Returns the models, and an environment for its window.
 */
async function expectRendersModels(command) {
  const models = [await writeDracoSample(), writeFiles({ 'rig.fbx': fbxBinary(FBX_RIG) }), STEP]
  const folder = scratchFolder()
  const dataFolderEnv = { CLIPSPACE_DATA_DIR: folder }
  for (const model of models) {
    run(command, ['render', model, '-o', 'out.png', '--size', '200x200'], {
      cwd: folder,
      env: { ...process.env, ...dataFolderEnv },
    })
    const opaquePatch = new Picture(readFileSync(join(folder, 'out.png'))).patch((pixel) => pixel[3] === 255)
    expect(opaquePatch.count, model).toBeGreaterThan(1000)
  }

  const { env } = JSON.parse(process.env.CLIPSPACE_TEST_RUNTIME)
  return { models, env: { ...env, ...dataFolderEnv } }
}

/**
 * Starts the app, calls `action` with its page, and ends it. The fuses keep Playwright out of the main process, so this
 * attaches to the page alone, through the debugging port that the app prints.
 */
async function inWindow(command, args, env, action) {
  const child = spawn(command, args, { env, stdio: ['ignore', 'ignore', 'pipe'] })
  const ended = once(child, 'exit')
  let log = ''
  child.stderr.on('data', (data) => {
    log += data
  })
  try {
    await expect.poll(() => log).toMatch(/ws:\/\/\S+\s/)
    const address = new URL(log.match(/ws:\/\/\S+/)[0])
    const titles = async () => (await (await fetch(`http://${address.host}/json`)).json()).map(({ title }) => title)
    await expect.poll(titles).toContainEqual(expect.stringMatching(/ — Clipspace$/))
    const browser = await chromium.connectOverCDP(address.href)
    await action(browser.contexts()[0].pages()[0])
  } finally {
    child.kill()
    await ended
  }
}

test.afterEach(removeScratch)

test.describe('npm run package', () => {
  test.skip(process.platform !== 'linux', 'Only the Linux packages can be unpacked and tried.')
  const findPackage = (suffix) =>
    join(
      ROOT,
      'dist',
      readdirSync(join(ROOT, 'dist')).find((name) => name.endsWith(suffix)),
    )
  test.beforeAll(() => {
    test.setTimeout(600_000)
    run('npm', ['run', 'package'], { cwd: ROOT })
  })

  test('the tarball opens Draco, FBX and STEP, is hardened, and carries the licences', async () => {
    const folder = scratchFolder()
    run('tar', ['-xzf', findPackage('.tar.gz'), '-C', folder])
    const app = join(folder, 'clipspace')
    const command = join(folder, 'clipspace', 'clipspace')
    const { models, env } = await expectRendersModels(command)
    await inWindow(command, [SAMPLE, '--remote-debugging-port=0'], env, async (page) => {
      for (const model of models) {
        await dropFiles(page, [model])
        await modelShown(page, basename(model))
        await expect(page.getByRole('alert')).toHaveCount(0)
      }
      await page.getByRole('button', { name: /fault/ }).waitFor()
      run(command, [SAMPLE], { env })
      await modelShown(page, 'kiosk.glb')
    })

    expect(JSON.parse(run(command, '--near 1 --far inf depth --at 4 --json'.split(' '))).window).toBeCloseTo(0.75)
    expect(() => run(command, ['inpsect', SAMPLE], { env })).toThrow(/"inpsect" is neither a file nor a command/)

    const fuses = await getCurrentFuseWire(join(app, 'clipspace-app'))
    const isOn = (name) => String.fromCharCode(fuses[FuseV1Options[name]]) === '1'
    const unsafe = ['RunAsNode', 'EnableNodeOptionsEnvironmentVariable', 'EnableNodeCliInspectArguments']
    expect([...unsafe, 'GrantFileProtocolExtraPrivileges'].filter(isOn)).toEqual([])
    expect(['OnlyLoadAppFromAsar', 'EnableEmbeddedAsarIntegrityValidation'].map(isOn)).toEqual([true, true])

    const licences = readFileSync(join(app, 'THIRD-PARTY-LICENSES.md'), 'utf8')
    for (const name of ['twgl.js', 'pinia', 'comlink', 'zod', 'three', 'assimpjs', 'occt-import-js']) {
      expect(licences).toContain(`## ${name} - `)
    }
    expect(licences, 'an entry without terms').not.toMatch(/^## \S+ - \d.*\n+## \S+ - \d/m)
  })

  test('the .deb has the command, an icon, and a desktop entry for the model types', async () => {
    const folder = scratchFolder()
    run('dpkg-deb', ['--extract', findPackage('.deb'), folder])
    const readSharedFile = (path) => readFileSync(join(folder, 'usr', 'share', path))
    expect(run('readlink', [join(folder, 'usr/bin/clipspace')]).trim()).toBe('/opt/clipspace/clipspace')
    expect(statSync(join(folder, 'opt/clipspace/chrome-sandbox')).mode & 0o7777).toBe(0o4755)
    expect(new Picture(readSharedFile('icons/hicolor/512x512/apps/clipspace.png')).width).toBe(512)
    expect(String(readSharedFile('applications/clipspace.desktop'))).toMatch(
      /^MimeType=.*model\/gltf-binary;.*model\/stl;/m,
    )
    expect(String(readSharedFile('mime/packages/clipspace.xml'))).toContain('<glob pattern="*.fbx"/>')
    await expectRendersModels(join(folder, 'opt/clipspace/clipspace'))
  })
})

/** Each function makes a source in a folder, if it needs to, and returns what to give to `npm install`. */
const SOURCES = {
  'a tarball': (folder) =>
    join(
      folder,
      run('npm', ['pack', '--silent', '--pack-destination', folder], { cwd: ROOT }).trim().split('\n').at(-1),
    ),
  'a git URL': () => `git+${pathToFileURL(ROOT)}`,
}

for (const [name, source] of Object.entries(SOURCES)) {
  test(`npm install of ${name} gives a command that renders and opens models`, async () => {
    const folder = scratchFolder()
    writeFileSync(join(folder, 'package.json'), '{}')
    run('npm', ['install', '--no-audit', '--no-fund', source(folder)], { cwd: folder })
    const command = join(folder, 'node_modules', '.bin', 'clipspace')
    const { models, env } = await expectRendersModels(command)
    // The command takes none of Chromium's switches, so a wrapper script adds the one for attaching.
    const { executable } = JSON.parse(run(command, ['doctor', '--json'], { env }))
    const wrapper = join(folder, 'electron.sh')
    writeFileSync(wrapper, `#!/bin/sh\nexec "${executable}" "$@" --remote-debugging-port=0\n`, { mode: 0o755 })
    await inWindow(command, [models[0]], { ...env, CLIPSPACE_ELECTRON: wrapper }, async (page) => {
      await modelShown(page, 'draco.glb')
      await expect(page.getByRole('alert')).toHaveCount(0)
    })
  })
}
