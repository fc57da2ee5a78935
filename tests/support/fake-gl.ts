// A WebGL2 context that draws nothing, but counts its objects and its draw calls, so that the renderer can run in Node.
// Call these functions inside a test or a `beforeEach`: whatever they stub is restored when that test finishes.
import { onTestFinished, vi } from 'vitest'
import { GL } from '@renderer/gl/gl-enums'
import { Renderer } from '@renderer/gl/renderer'

/** twgl.js looks texture formats up by their real values. Any other enum gets a made-up one. */
const enumValues = new Map(
  Object.entries({
    ...GL,
    TEXTURE_2D: 0x0de1,
    TEXTURE_3D: 0x806f,
    TEXTURE_CUBE_MAP: 0x8513,
    FLOAT: 0x1406,
    UNSIGNED_INT_5_9_9_9_REV: 0x8c3e,
    RGB: 0x1907,
    RGB16F: 0x881b,
    RGB32F: 0x8815,
    RGBA32F: 0x8814,
    RGB9_E5: 0x8c3d,
    LINK_STATUS: 0x8b82,
  }),
)

function enumValue(name) {
  if (!enumValues.has(name)) enumValues.set(name, 0x10000 + 0x100 * enumValues.size)
  return enumValues.get(name)
}

/** The kinds of object that hold graphics memory. Programs are left out: a context keeps them for good. */
const COUNTED_KINDS = ['Buffer', 'Texture', 'Sampler', 'VertexArray', 'Framebuffer', 'Renderbuffer']

/** The interval between animation frames on the fake clock. */
export const ANIMATION_FRAME_MS = 16

/** Replaces a property until the running test finishes. */
export function stubProperty(owner, name, value) {
  const original = Object.getOwnPropertyDescriptor(owner, name)
  Object.defineProperty(owner, name, { value, configurable: true, writable: true })
  onTestFinished(() => {
    if (original) Object.defineProperty(owner, name, original)
    else Reflect.deleteProperty(owner, name)
  })
}

function groupBy(items, keyOf) {
  const groups = new Map()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.has(key)) groups.set(key, [])
    groups.get(key).push(item)
  }
  return groups
}

function withResolvers() {
  const resolvers: { promise?; resolve?; reject? } = {}
  resolvers.promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }))
  return resolvers
}

class FakeImageData {
  data: Uint8ClampedArray

  constructor(
    public width,
    public height,
  ) {
    this.data = new Uint8ClampedArray(4 * width * height)
  }
}

/** Supplies what the renderer uses of Chromium, and Node 20 lacks. */
export function stubBrowserApis() {
  if (!('groupBy' in Map)) stubProperty(Map, 'groupBy', groupBy)
  if (!('withResolvers' in Promise)) stubProperty(Promise, 'withResolvers', withResolvers)
  // The image decoders leave an ImageData of their own behind, which cannot be made from a size alone.
  stubProperty(globalThis, 'ImageData', FakeImageData)
}

/** A message takes a millisecond of the fake clock, so that a test can step from one task to the next. */
class FakeMessageChannel {
  port1 = { onmessage() {}, close() {} }
  port2 = { postMessage: () => setTimeout(() => this.port1.onmessage(), 1) }
}

/** Puts timers, `performance.now`, animation frames and message channels on Vitest's fake clock. */
export function useFakeClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })
  onTestFinished(() => {
    vi.useRealTimers()
  })
  const untilNextFrameMs = () => ANIMATION_FRAME_MS - (performance.now() % ANIMATION_FRAME_MS)
  stubProperty(globalThis, 'requestAnimationFrame', (callback) => setTimeout(callback, untilNextFrameMs()))
  stubProperty(globalThis, 'cancelAnimationFrame', (handle) => clearTimeout(handle))
  stubProperty(globalThis, 'MessageChannel', FakeMessageChannel)
}

/** The context is `gl`. The rest tells what has been done with it. */
export class FakeGl {
  /** The number of vertices or indices in each draw call so far. */
  drawCalls = []
  /** The name of each function that was handed an object after its deletion. */
  usesAfterDelete = []
  readonly gl: WebGL2RenderingContext
  private readonly liveObjects = new Set<{ kind: string }>()
  private readonly deletedObjects = new WeakSet()
  /** When the GPU will have finished all that it has been given, by `performance.now`. */
  private busyUntilMs = 0

  constructor() {
    stubBrowserApis()
    const members = this.createFunctions()
    this.gl = new Proxy(members, {
      get: (_, name) => {
        // Promises and Vue look for these on any object.
        if (typeof name !== 'string' || name === 'then' || name.startsWith('__')) return members[name]
        members[name] ??= /^[A-Z]/.test(name) ? enumValue(name) : this.createNoOp(name)
        return members[name]
      },
    })
  }

  /** How many objects of each kind exist, such as `{ Buffer: 2, Texture: 0, … }`. */
  countObjects() {
    const kinds = [...this.liveObjects].map(({ kind }) => kind)
    return Object.fromEntries(COUNTED_KINDS.map((kind) => [kind, kinds.filter((other) => other === kind).length]))
  }

  /** Gives the GPU more to do. Fences made from here on wait for it. */
  addGpuTime(ms) {
    this.busyUntilMs = Math.max(this.busyUntilMs, performance.now()) + ms
  }

  private createNoOp(name) {
    return (...args) => {
      if (args.some((argument) => this.deletedObjects.has(argument))) this.usesAfterDelete.push(name)
    }
  }

  private createFunctions() {
    const parameters = { [enumValue('MAX_TEXTURE_SIZE')]: 8192, [enumValue('MAX_SAMPLES')]: 4 }
    const functions: Partial<Record<string | symbol, unknown>> = {
      createProgram: () => ({}),
      createShader: () => ({}),
      // Every program links, and has no uniforms or attributes.
      getProgramParameter: (_, name) => Number(name === enumValue('LINK_STATUS')),
      getActiveUniforms: () => [],
      getParameter: (name) => (name === enumValue('RENDERER') ? 'Fake GPU' : parameters[name]),
      getExtension: (name) => (name === 'EXT_color_buffer_float' ? {} : null),
      getError: () => 0,
      isContextLost: () => false,
      checkFramebufferStatus: () => enumValue('FRAMEBUFFER_COMPLETE'),
      fenceSync: () => ({ doneAtMs: this.busyUntilMs }),
      clientWaitSync: ({ doneAtMs }) =>
        enumValue(performance.now() < doneAtMs ? 'TIMEOUT_EXPIRED' : 'ALREADY_SIGNALED'),
      drawArrays: (_mode, _first, count) => this.drawCalls.push(count),
      drawElements: (_mode, count) => this.drawCalls.push(count),
    }
    for (const kind of COUNTED_KINDS) {
      functions[`create${kind}`] = () => {
        const object = { kind }
        this.liveObjects.add(object)
        return object
      }
      functions[`delete${kind}`] = (object) => {
        if (this.liveObjects.delete(object)) this.deletedObjects.add(object)
      }
    }
    return functions as Record<string | symbol, unknown> & WebGL2RenderingContext
  }
}

/** A real Renderer on a fake context. */
export function createFakeRenderer() {
  const fake = new FakeGl()
  const canvas = { width: 1, height: 1, dataset: {}, getContext: () => fake.gl }
  return { renderer: new Renderer(canvas as unknown as HTMLCanvasElement), fake }
}

/** A real GpuScene on a fake context, ready to be posed and drawn. Its images are not decoded. */
export function createGpuScene(scene) {
  const { renderer, fake } = createFakeRenderer()
  return { gpuScene: renderer.uploadNow(scene), renderer, fake }
}
