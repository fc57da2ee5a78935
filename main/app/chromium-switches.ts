import { existsSync } from 'node:fs'
import { app } from 'electron'
import { chooseSwitches } from './choose-switches'

/** The device files of Mesa's drivers, of NVIDIA's, and of Windows' under WSL. */
const GPU_DEVICE_FILES = ['/dev/dri/renderD128', '/dev/dri/renderD129', '/dev/nvidiactl', '/dev/dxg']

/** Sets the Chromium switches that suit this machine. It must be called before the app is ready. */
export function setChromiumSwitches(): void {
  const { commandLine } = app
  const switches = chooseSwitches({
    platform: process.platform,
    env: process.env,
    switchValue: (name) => commandLine.getSwitchValue(name),
    hasGpuDevice: () => GPU_DEVICE_FILES.some(existsSync),
  })
  for (const [name, value] of Object.entries(switches)) commandLine.appendSwitch(name, value)
  // Chromium would otherwise give up on WebGL after two driver resets. The page has its own limit, and explains it.
  app.disableDomainBlockingFor3DAPIs()
}
