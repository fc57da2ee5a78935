import { prepareElectron } from '../../scripts/setup/electron.mjs'
import { ensureBuild } from '../../scripts/setup/project.mjs'

/** A runtime that cannot be had fails the run here, before any test's time counts. The install tests use this display. */
export default async function setUp() {
  await ensureBuild()
  const { stop, ...runtime } = await prepareElectron({ visible: false })
  process.env.CLIPSPACE_TEST_RUNTIME = JSON.stringify(runtime)
  return stop
}
