// Runs before each file of unit tests. Property tests get a fixed seed, so that every run tries the same cases.
import fc from 'fast-check'
import { afterAll } from 'vitest'
import { removeScratch } from '../support/files'

fc.configureGlobal({ seed: 20261218, numRuns: 200 })
afterAll(removeScratch)
