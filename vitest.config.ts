import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

export default defineConfig({
  resolve: { alias: { '@core': fromRoot('core'), '@main': fromRoot('main'), '@renderer': fromRoot('renderer') } },
  test: {
    include: ['tests/unit/**/*.test.ts'],
    setupFiles: ['tests/unit/setup.ts'],
    // The longest test takes some seconds alone, but `npm test` runs it beside the other checks.
    testTimeout: 120_000,
    // No test mocks a module, so the files can share what has been loaded and compiled.
    isolate: false,
  },
})
