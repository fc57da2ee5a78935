import { prepareElectron } from '../../scripts/setup/electron.mjs'
import { ensureBuild } from '../../scripts/setup/project.mjs'

/**
 * Builds the app and fetches Electron before any test's time counts. It also starts a display, which the install tests
 * find through CLIPSPACE_TEST_RUNTIME.
 */
export default async function setUp() {
  await ensureBuild()
  const { stop, ...runtime } = await prepareElectron({ visible: false })
  process.env.CLIPSPACE_TEST_RUNTIME = JSON.stringify(runtime)
  return stop
}
