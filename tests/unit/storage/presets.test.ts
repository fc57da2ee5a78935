// Tests the presets on disk: their scopes, damaged and newer files, and sharing them.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { DEFAULT_VIEW } from '@core/camera/view'
import { HistoryStore } from '@main/storage/history-store'
import { exportPresets, readExportedPresets } from '@main/storage/preset-exchange'
import { PresetStore } from '@main/storage/preset-store'
import { ROOT, scratchFolder, writeFiles } from '../../support/files'

const VERSION_1 = readFileSync(join(ROOT, 'tests/fixtures/presets-v1.json'), 'utf8')
const CHAIR = '/models/chair.glb'
const preset = (name, scope = 'global') => ({ name, scope, view: DEFAULT_VIEW, thumbnail: null })

/** Creates a store in a new folder, whose file holds `content` if that is given. */
function setUp(content = undefined) {
  const folder = scratchFolder()
  const notices = []
  const path = join(folder, 'presets.json')
  if (content !== undefined) writeFileSync(path, content)
  const store = new PresetStore(folder, (text) => notices.push(text))
  const names = async (model = null) => (await store.list(model)).map(({ name }) => name)
  return { folder, path, notices, store, names }
}

test.each([
  ['as it was written', VERSION_1],
  ['after Notepad', `\ufeff${VERSION_1.replaceAll('\n', '\r\n')}`],
])('a file of version 1 opens whole, %s', async (_, content) => {
  const { store, notices } = setUp(content)
  const expected = JSON.parse(VERSION_1).presets.map(({ model, ...rest }) => ({
    ...rest,
    scope: model ? 'model' : 'global',
  }))
  expect(await store.list(CHAIR)).toEqual(expected)
  expect(notices).toEqual([])
})

test("a model sees its own presets and the global ones, not another model's", async () => {
  const { store, names } = setUp()
  await store.add(preset('everywhere'), CHAIR)
  await store.add(preset('chair', 'model'), CHAIR)
  await store.add(preset('table', 'model'), '/models/table.glb')
  expect(await names(CHAIR)).toEqual(['chair', 'everywhere'])
  expect(await names()).toEqual(['everywhere'])
})

test('a deleted preset comes back in its old place', async () => {
  const { store, names } = setUp()
  await Promise.all(['a', 'b', 'c'].map((name) => store.add(preset(name), null)))
  const { id } = (await store.list(null))[1]
  await store.remove(id)
  expect(await names()).toEqual(['a', 'c'])
  await store.restore(id)
  expect(await names()).toEqual(['a', 'b', 'c'])
})

const namesInVersion1 = JSON.parse(VERSION_1).presets.map(({ name }) => name)

test.each([
  ['cut short', VERSION_1.slice(0, 300), ['new']],
  ['without its last bracket', VERSION_1.trimEnd().slice(0, -1), [...namesInVersion1, 'new']],
  ['with a comma too many', VERSION_1.replace(/\]\s*\}\s*$/, ',]}'), [...namesInVersion1, 'new']],
  ['with one bad entry', VERSION_1.replace('"fovYDegrees": 27', '"fovYDegrees": -1'), ['Plan', 'new']],
])('a file %s is set aside byte for byte, with a notice', async (_, content, expectedNames) => {
  const { folder, store, names, notices } = setUp(content)
  await store.add(preset('new'), null)
  const backupName = readdirSync(folder).find((name) => name.includes('damaged'))
  expect(readFileSync(join(folder, backupName), 'utf8')).toBe(content)
  expect(notices).toEqual([expect.stringContaining(backupName)])
  expect(await names(CHAIR)).toEqual(expectedNames)
})

test('a file from a newer version is left untouched', async () => {
  const content = '{ "version": 99, "cameras": {} }'
  const { folder, path, store } = setUp(content)
  await expect(store.add(preset('new'), null)).rejects.toThrow(/newer version/)
  await expect(store.list(null)).rejects.toThrow(/newer version/)
  expect(readFileSync(path, 'utf8')).toBe(content)
  expect(readdirSync(folder)).toEqual(['presets.json'])
})

test('a failed write is reported with its cause', async () => {
  const blocked = new PresetStore(join(writeFiles({ file: '' }), 'data'), expect.unreachable)
  await expect(blocked.add(preset('a'), null)).rejects.toThrow(/could not be written\. A part of its path is a file/)
  const { path, store } = setUp()
  mkdirSync(path)
  await expect(store.add(preset('a'), null)).rejects.toThrow(/It is a folder/)
})

test('exported presets name no path, go to the open model, and are not imported twice', async () => {
  const file = join(scratchFolder(), 'shared.json')
  await exportPresets(file, await setUp(VERSION_1).store.list(CHAIR))
  expect(readFileSync(file, 'utf8')).not.toContain('chair.glb')
  const { store, names } = setUp()
  const { presets } = readExportedPresets(file)
  expect([await store.merge(presets, '/other.obj'), await store.merge(presets, '/other.obj')]).toEqual([2, 0])
  expect([await names('/other.obj'), await names()]).toEqual([['Hero shot', 'Plan'], ['Plan']])
})

test('an exported file of version 1 is read whole', () => {
  const path = join(ROOT, 'tests/fixtures/exported-presets-v1.json')
  expect(readExportedPresets(path)).toEqual({ presets: JSON.parse(readFileSync(path, 'utf8')).presets, isIntact: true })
})

test('importing another kind of file names it', () => {
  expect(() => readExportedPresets(writeFiles({ 'list.json': '[1]' }))).toThrow(/list.json .* not a Clipspace presets/)
})

test('the history puts the latest model first, and keeps its last view', async () => {
  const history = new HistoryStore(scratchFolder(), expect.unreachable)
  await history.record('a', { view: DEFAULT_VIEW })
  await history.record('b')
  await history.record('a')
  expect(await history.recentModels()).toEqual(['a', 'b'])
  expect([(await history.entryOf('a')).view, (await history.entryOf('b')).view]).toEqual([DEFAULT_VIEW, null])
})
