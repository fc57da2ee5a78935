import { defineConfig } from '@playwright/test'
import { hasDisplay } from './scripts/setup/system.mjs'

export default defineConfig({
  testDir: 'tests/e2e',
  snapshotPathTemplate: '{testDir}/baselines/{arg}{ext}',
  globalSetup: './tests/e2e/global-setup.ts',
  // On a real display, two windows would take the focus from each other.
  workers: hasDisplay() ? 1 : 2,
  fullyParallel: true,
  timeout: 120_000,
  expect: { timeout: 30_000, toPass: { timeout: 30_000 } },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
})
