import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'vitest'
import { hasReference, REFERENCE } from '../../support/files'

/** Reads a JSON file of the reference data. If there is no such data, it adds a skipped test and returns `fallback`. */
export function readReference(path, fallback) {
  if (hasReference) return JSON.parse(readFileSync(join(REFERENCE, path), 'utf8'))
  console.warn(`Skipped the cases of ${path}: there is no reference data in ${REFERENCE}.`)
  test.skip(`the cases of ${path}`)
  return fallback
}
