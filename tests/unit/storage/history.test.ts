// Tests that a history file of the released format is still read and updated.
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { HistoryStore } from '@main/storage/history-store'
import { ROOT, writeFiles } from '../../support/files'

const FIXTURE = readFileSync(join(ROOT, 'tests', 'fixtures', 'history-v1.json'), 'utf8')

test('a file of version 1 opens whole, and an entry gains a unit and a range without losing anything', async () => {
  const store = new HistoryStore(dirname(writeFiles({ 'history.json': FIXTURE })), expect.fail)
  const { models } = JSON.parse(FIXTURE)
  expect(await store.file.read()).toEqual(models)
  const scale = { metresPerUnit: 0.01, seenFrom: { nearest: null, farthest: 80 } }
  await store.record(models[0].model, scale)
  expect(await store.file.read()).toEqual([{ ...models[0], ...scale }, models[1]])
})
