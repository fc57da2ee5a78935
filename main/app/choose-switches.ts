// Which of Chromium's switches suit a machine.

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

export interface Machine {
  platform: NodeJS.Platform
  env: NodeJS.ProcessEnv
  /** The value of a switch that the app was started with, or ''. */
  given(name: string): string
  /** Whether Linux has a device file for any graphics card. */
  hasCard(): boolean
}

function drawsInSoftware({ platform, env, given, hasCard }: Machine): boolean {
  if (/swiftshader|warp/.test(given('use-angle'))) return true
  return platform === 'linux' && (/^(1|true)$/i.test(env.LIBGL_ALWAYS_SOFTWARE ?? '') || !hasCard())
}

/** By name. One that takes no value has ''. */
export function chooseSwitches(machine: Machine): Record<string, string> {
  return {
    // Only where Chromium finds no driver that it trusts: a 3D viewer is of no use without WebGL.
    'enable-unsafe-swiftshader': '',
    ...(drawsInSoftware(machine) && {
      // Chromium's list bars Mesa's software renderer. For a real card, it bars what is known to crash.
      'ignore-gpu-blocklist': '',
      // The interface then needs no shaders at start-up, and never queues behind the model.
      'disable-gpu-rasterization': '',
    }),
    ...(machine.platform === 'linux' && {
      'js-flags': [...TWO_COMPILER_THREADS, machine.given('js-flags')].join(' ').trim(),
    }),
  }
}
