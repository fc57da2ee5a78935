// Decides which of Chromium's command-line switches suit a machine. It imports nothing of Electron, so that it can be
// tested for every platform.

/**
 * V8 flags that hold its background compilers to two threads. On Linux a page's thread waits for each font look-up,
 * which needs a thread from a pool of as few as three. The compilers can take them all and then wait for the page's
 * thread to collect garbage, which hangs the page for good.
 */
const TWO_COMPILER_THREADS = [
  '--concurrent-maglev-max-threads=1',
  '--concurrent-turbofan-max-threads=1',
  '--no-concurrent-sparkplug',
]

/** What the choice of switches depends on. */
export interface Machine {
  platform: NodeJS.Platform
  env: NodeJS.ProcessEnv
  /** Returns the value of a switch that the app was started with, or ''. */
  switchValue(name: string): string
  /** Returns whether Linux has a device file for any graphics card. */
  hasGpuDevice(): boolean
}

function drawsInSoftware({ platform, env, switchValue, hasGpuDevice }: Machine): boolean {
  if (/swiftshader|warp/.test(switchValue('use-angle'))) return true
  return platform === 'linux' && (/^(1|true)$/i.test(env.LIBGL_ALWAYS_SOFTWARE ?? '') || !hasGpuDevice())
}

/** Returns the value of each switch to set, by its name. A switch that takes no value has ''. */
export function chooseSwitches(machine: Machine): Record<string, string> {
  return {
    // Chromium falls back on SwiftShader only if it trusts no driver. A 3D viewer is of no use without WebGL.
    'enable-unsafe-swiftshader': '',
    ...(drawsInSoftware(machine) && {
      // Chromium's blocklist bars Mesa's software renderer. With a real card it stays on, since it bars known crashes.
      'ignore-gpu-blocklist': '',
      // Without GPU rasterisation the interface needs no shaders at start-up, and never queues behind the model.
      'disable-gpu-rasterization': '',
    }),
    ...(machine.platform === 'linux' && {
      'js-flags': [...TWO_COMPILER_THREADS, machine.switchValue('js-flags')].join(' ').trim(),
    }),
  }
}
