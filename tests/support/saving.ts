// The tests that presets survive concurrent saves and kills, which are run both natively and under Wine.
import { existsSync, readdirSync, utimesSync, watch } from 'node:fs'
import { join } from 'node:path'
import { build } from 'vite'
import { beforeAll, expect, test } from 'vitest'
import { PresetStore } from '@main/storage/preset-store'
import { ROOT, scratchFolder } from './files'

const namesIn = async (folder) => (await new PresetStore(folder, expect.unreachable).list(null)).map(({ name }) => name)

/**
 * Declares the tests. `run(script, folder, ...args)` must start a script under Node, and return its process as `child`
 * and a promise of its output as `lines`.
 */
export function testSaving(run) {
  const outDir = scratchFolder()
  const startSaving = (folder, name, count) => run(join(outDir, 'save.mjs'), folder, name, String(count))

  beforeAll(async () => {
    await build({
      configFile: join(ROOT, 'vitest.config.ts'),
      logLevel: 'error',
      ssr: { noExternal: true },
      build: {
        ssr: join(ROOT, 'tests/support/save-presets.ts'),
        outDir,
        rolldownOptions: { output: { entryFileNames: 'save.mjs' } },
      },
    })
  })

  test('copies that save at the same time lose nothing', async () => {
    const folder = scratchFolder()
    const saved = (await Promise.all(['a', 'b', 'c'].map((name) => startSaving(folder, name, 25).lines))).flat()
    expect(saved).toHaveLength(75)
    expect((await namesIn(folder)).sort()).toEqual(saved.sort())
  })

  test('a kill at any point of a save loses nothing that was saved', async () => {
    const folder = scratchFolder()
    const lock = join(folder, 'presets.json.lock')
    const confirmed = []
    for (let round = 0; round < 20; round++) {
      const { child, lines } = startSaving(folder, `round${round}`, 1000)
      // Each round dies after one more change in the folder: taking the lock, writing, renaming, releasing.
      let changes = 0
      const watcher = watch(folder, () => {
        changes++
        if (changes > round) child.kill('SIGKILL')
      })
      confirmed.push(...(await lines))
      watcher.close()
      expect(await namesIn(folder)).toEqual(expect.arrayContaining(confirmed))
      // The dead process's lock goes stale after some seconds. This ages it at once.
      if (existsSync(lock)) utimesSync(lock, 0, 0)
    }
    expect(confirmed.length).toBeGreaterThan(10)
    await startSaving(folder, 'last', 1).lines
    expect(readdirSync(folder)).toEqual(['presets.json'])
  })
}
