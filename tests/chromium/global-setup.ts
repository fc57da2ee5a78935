import { ensureBuild } from '../../scripts/setup/project.mjs'
import { ensurePrograms, ensureSystemPackages, hasDisplay } from '../../scripts/setup/system.mjs'

/** Builds the page, and installs a Chromium unless one is named. */
export default async function setUp() {
  await ensureBuild()
  await ensureSystemPackages(!hasDisplay())
  if (!process.env.CLIPSPACE_CHROMIUM) await ensurePrograms({ chromium: 'chromium' })
}
