// Builds the app, unless the build is up to date.
import { ensureBuild } from './setup/project.mjs'
import { runScript } from './setup/shell.mjs'

await runScript(async () => {
  await ensureBuild()
  return 0
})
