import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'vitest'
import { hasReference, REFERENCE } from '../../support/files'

/** A JSON file of the reference data. Where there is none, it adds a skipped test that says so. */
export function readReference(path, otherwise) {
  if (hasReference) return JSON.parse(readFileSync(join(REFERENCE, path), 'utf8'))
  console.warn(`Skipped the cases of ${path}: there is no reference data in ${REFERENCE}.`)
  test.skip(`the cases of ${path}`)
  return otherwise
}
