// The install tests run like the end-to-end tests, but one at a time and with time to build a package.
import { defineConfig } from '@playwright/test'
import endToEnd from '../../playwright.config'

export default defineConfig({
  ...endToEnd,
  testDir: '.',
  outputDir: '../../test-results',
  globalSetup: '../e2e/global-setup.ts',
  workers: 1,
  fullyParallel: false,
  timeout: 600_000,
})
