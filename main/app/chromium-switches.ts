import { app } from 'electron'

/**
 * On Linux a page's thread waits for each font look-up, which needs a place in a thread pool of as few as three.
 * V8's background compilers can take them all and wait there for that same thread to collect garbage, which hangs the
 * page for good. These hold the compilers to two places.
 */
const TWO_COMPILER_THREADS = [
  '--concurrent-maglev-max-threads=1',
  '--concurrent-turbofan-max-threads=1',
  '--no-concurrent-sparkplug',
]

/** Call before the app is ready. */
export function setChromiumSwitches(): void {
  const { commandLine } = app
  // A 3D viewer is of no use without WebGL, so a driver that Chromium distrusts, or software, is better than none.
  commandLine.appendSwitch('ignore-gpu-blocklist')
  commandLine.appendSwitch('enable-unsafe-swiftshader')
  // Otherwise Chromium gives up on WebGL after the driver has been reset twice.
  app.disableDomainBlockingFor3DAPIs()
  // The interface is flat and small. Drawn on the CPU, it needs no shaders at start-up and never queues behind the model.
  commandLine.appendSwitch('disable-gpu-rasterization')
  if (process.platform === 'linux')
    commandLine.appendSwitch(
      'js-flags',
      [...TWO_COMPILER_THREADS, commandLine.getSwitchValue('js-flags')].join(' ').trim(),
    )
}
