// The Windows tests run one file at a time, since they share one Wine prefix.
import { defineConfig } from 'vitest/config'
import unit from '../../vitest.config.ts'

export default defineConfig({
  ...unit,
  test: {
    ...unit.test,
    include: ['tests/windows/*.test.ts'],
    globalSetup: 'tests/windows/global-setup.ts',
    fileParallelism: false,
    testTimeout: 300_000,
  },
})
