import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { deserializeError, hasErrorCode, prefixError, serializeError, UserError } from '@core/basics/errors'
import { toReviewedModel } from '@core/ipc/job'
import { requestSchemas } from '@core/ipc/requests'
import { fileError } from '@main/file-errors'
import { scratchFolder } from '../../support/files'

function thrownBy(action) {
  try {
    action()
  } catch (error) {
    return error
  }
  expect.unreachable()
}

const missingFileError = () => thrownBy(() => readFileSync(join(scratchFolder(), 'gone.obj')))

test.each([
  { code: 'blender-not-found' },
  { code: 'blender-timed-out', seconds: 300 },
  { code: 'importer-died' },
  { code: 'page-died', reason: 'oom' },
  { code: 'out-of-memory', memory: 'graphics' },
  { code: 'file-system', errno: 'ENOSPC' },
  { code: 'newer-version' },
  undefined,
])('the details %j survive the way from a page, through main, to the command line', (details) => {
  const fromPage = structuredClone({ error: serializeError(new UserError('It failed.', { details })) })
  const fromMain = JSON.parse(JSON.stringify(requestSchemas.finishJob.parse(fromPage)))
  const error = deserializeError(fromMain.error)
  expect(error).toBeInstanceOf(UserError)
  expect([error.message, error.details]).toEqual(['It failed.', details])
})

test('main refuses an error that is bare text, or that has an unknown code', () => {
  for (const error of ['It failed.', { message: 'It failed.', details: { code: 'other' } }]) {
    expect(requestSchemas.finishJob.safeParse({ error }).success).toBe(false)
  }
})

test('a reworded error keeps its code', () => {
  const cause = new UserError('Install it.', { details: { code: 'blender-not-found' } })
  const error = prefixError('a.blend:', cause)
  expect(error.message).toBe('a.blend: Install it.')
  expect([hasErrorCode(error, 'blender-not-found'), hasErrorCode(error, 'importer-died')]).toEqual([true, false])
})

test('a file error is put in plain words, and keeps its errno', () => {
  expect(serializeError(fileError('gone.obj could not be read.', missingFileError()))).toEqual({
    message: 'gone.obj could not be read. There is no such file or folder.',
    details: { code: 'file-system', errno: 'ENOENT' },
  })
})

test('a failed allocation is out of memory, and an index out of range is not', () => {
  const failedAllocation = thrownBy(() => new ArrayBuffer(2 ** 52))
  const badIndex = thrownBy(() => new DataView(new ArrayBuffer(1)).getUint32(0))
  expect([failedAllocation, badIndex].map((error) => hasErrorCode(error, 'out-of-memory'))).toEqual([true, false])
})

test.each([null, undefined, 'text', new TypeError('bad'), { code: 'ERR_INVALID_ARG_TYPE' }, { code: 20 }])(
  '%o has a message and no code',
  (thrown) => {
    expect(serializeError(thrown)).toStrictEqual({ message: expect.any(String) })
  },
)

test("a contact sheet's tile gets the message of a review's error", () => {
  const error = { message: 'The importer stopped.', details: { code: 'importer-died' } }
  expect(toReviewedModel({ error, picture: null })).toEqual({ error: 'The importer stopped.', picture: null })
})
