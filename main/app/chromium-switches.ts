import { existsSync } from 'node:fs'
import { app } from 'electron'
import { chooseSwitches } from './choose-switches'

/** Those of Mesa's drivers, of NVIDIA's, and of Windows under WSL. */
const GPU_DEVICE_FILES = ['/dev/dri/renderD128', '/dev/dri/renderD129', '/dev/nvidiactl', '/dev/dxg']

/** Call before the app is ready. */
export function setChromiumSwitches(): void {
  const { commandLine } = app
  const switches = chooseSwitches({
    platform: process.platform,
    env: process.env,
    given: (name) => commandLine.getSwitchValue(name),
    hasCard: () => GPU_DEVICE_FILES.some(existsSync),
  })
  for (const [name, value] of Object.entries(switches)) commandLine.appendSwitch(name, value)
  // Otherwise Chromium gives up on WebGL after the driver has been reset twice. The page sets its own limit, and says why.
  app.disableDomainBlockingFor3DAPIs()
}
