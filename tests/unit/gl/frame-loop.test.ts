// The frame loop's promises, from "Frames" in docs/architecture.md and "What makes it quick" in docs/performance.md.
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { FrameLoop } from '@renderer/gl/frame-loop'
import { ANIMATION_FRAME_MS, createFakeRenderer, useFakeClock } from '../../support/fake-gl'
import { createRequest, createScene } from './scenes'

/** Longer than any pause that the loop makes. */
const A_WHILE_MS = 10_000
const DRAFT_MS = 5
const REFINE_STAGE_MS = 100

function delay(ms, signal = null) {
  return new Promise((resolve, reject) => {
    setTimeout(resolve, ms)
    signal?.addEventListener('abort', () => reject(signal.reason))
  })
}

/** Takes its time on the fake clock, and logs each picture that reaches the canvas with its camera's x. */
class FakeRenderer {
  canvas = { dataset: { picture: '' } }
  log = []
  /** How long the GPU takes over the whole model. */
  wholeFrameMs = 400
  /** How many stages of refining each view needs. */
  refineStages = 0
  warmUp = vi.fn()
  private stagesDone = new Map()
  private pendingGpuMs = 0

  show(request) {
    this.record(request.isDraft ? 'draft' : 'in one go', request)
    this.pendingGpuMs = request.isDraft ? DRAFT_MS : this.wholeFrameMs
  }

  async showInSlices(request, _background, signal, onComplete) {
    await delay(this.wholeFrameMs, signal)
    onComplete()
    this.record('in slices', request)
  }

  canRefine(request) {
    return !request.isDraft && (this.stagesDone.get(request.camera) ?? 0) < this.refineStages
  }

  async refine(request, _background, signal, onComplete) {
    await delay(REFINE_STAGE_MS, signal)
    this.stagesDone.set(request.camera, (this.stagesDone.get(request.camera) ?? 0) + 1)
    onComplete()
    this.record('refined', request)
  }

  async waitForGpu() {
    const ms = this.pendingGpuMs
    this.pendingGpuMs = 0
    if (ms > 0) await delay(ms)
  }

  private record(how, { camera }) {
    this.log.push(`${how} ${camera.view.pose.eye[0]}`)
  }
}

function createModel({ isHeavy = false, ...fields } = {}) {
  const scene = createScene({ isHeavy })
  return { scene, nodes: scene.nodes, bounds: scene.bounds, drawables: [], proxies: null, ...fields }
}

let renderer
let listener
let loop

beforeEach(() => {
  useFakeClock()
  renderer = new FakeRenderer()
  listener = { onChange: vi.fn(), onError: vi.fn() }
  loop = new FrameLoop(renderer, listener)
})

const wait = (ms) => vi.advanceTimersByTimeAsync(ms)
const lastStatus = () => listener.onChange.mock.lastCall[0]
const request = (model, eyeX = 0, more = {}) =>
  loop.requestFrame({ ...createRequest(model, { eyeX }), ...more }, 'grid')

/** Shows a model until nothing more happens, and forgets what was drawn. */
async function open(model) {
  request(model)
  await wait(A_WHILE_MS)
  renderer.log = []
  return model
}

describe('a light model', () => {
  test('is drawn in one go, at the next animation frame', async () => {
    request(createModel())
    expect(renderer.log).toEqual([])
    expect(lastStatus().isBehind).toBe(true)
    await wait(ANIMATION_FRAME_MS)
    expect(renderer.log).toEqual(['in one go 0'])
    expect(lastStatus()).toEqual({ quality: 'finished', isBehind: false })
    expect(renderer.canvas.dataset.picture).toBe('finished')
  })

  test('gets one frame, the latest, for several changes within an animation frame', async () => {
    const model = await open(createModel())
    for (const eyeX of [1, 2, 3]) request(model, eyeX)
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in one go 3'])
  })

  test('gets a whole frame for each step of a motion, and is never behind', async () => {
    const model = await open(createModel())
    listener.onChange.mockClear()
    for (const eyeX of [1, 2, 3]) {
      request(model, eyeX)
      await wait(ANIMATION_FRAME_MS)
    }
    expect(renderer.log).toEqual(['in one go 1', 'in one go 2', 'in one go 3'])
    expect(listener.onChange.mock.calls.some(([{ isBehind }]) => isBehind)).toBe(false)
  })

  test('is drawn again for another background', async () => {
    const model = await open(createModel())
    loop.requestFrame(createRequest(model), 'plain')
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in one go 0'])
  })
})

describe('a heavy model', () => {
  test('is drawn in slices, starting at once, and is behind until they are done', async () => {
    request(createModel({ isHeavy: true }))
    await wait(renderer.wholeFrameMs - 1)
    expect(lastStatus().isBehind).toBe(true)
    await wait(1)
    expect(renderer.log).toEqual(['in slices 0'])
    expect(lastStatus().isBehind).toBe(false)
  })

  test('is drafted while it moves, and drawn whole when it rests', async () => {
    const model = await open(createModel({ isHeavy: true, proxies: new Map() }))
    for (const eyeX of [1, 2, 3]) {
      request(model, eyeX)
      await wait(2 * ANIMATION_FRAME_MS)
    }
    expect(lastStatus()).toEqual({ quality: 'draft', isBehind: true })
    expect(renderer.canvas.dataset.picture).toBe('draft')
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['draft 1', 'draft 2', 'draft 3', 'in slices 3'])
    expect(lastStatus()).toEqual({ quality: 'finished', isBehind: false })
  })

  test.each([
    [50, ['in one go 1']],
    [51, ['draft 1', 'in slices 1']],
  ])('whose whole frame takes %i ms moves as %j', async (wholeFrameMs, frames) => {
    renderer.wholeFrameMs = wholeFrameMs
    request(await open(createModel({ isHeavy: true })), 1)
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(frames)
  })

  test('never queues a second quick frame behind the one that the GPU is drawing', async () => {
    renderer.wholeFrameMs = 45
    const model = await open(createModel({ isHeavy: true }))
    for (const eyeX of [1, 2, 3]) {
      request(model, eyeX)
      await wait(ANIMATION_FRAME_MS)
    }
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in one go 1', 'in one go 3'])
  })

  test('is not drafted for a change that is no motion', async () => {
    request(await open(createModel({ isHeavy: true })), 0, { shading: 'normals' })
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in slices 0'])
  })

  test('drops a long frame when the picture changes, and shows the change as a draft first', async () => {
    const model = await open(createModel({ isHeavy: true }))
    request(model, 0, { shading: 'normals' })
    await wait(renderer.wholeFrameMs / 2)
    request(model, 0, { shading: 'roughness' })
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['draft 0', 'in slices 0'])
    expect(listener.onError).not.toHaveBeenCalled()
  })

  test('finishes a long frame if the same picture is requested again', async () => {
    const model = createModel({ isHeavy: true })
    const frame = createRequest(model)
    loop.requestFrame(frame, 'grid')
    await wait(renderer.wholeFrameMs / 2)
    loop.requestFrame({ ...frame }, 'grid')
    await wait(renderer.wholeFrameMs / 2)
    expect(renderer.log).toEqual(['in slices 0'])
  })

  test('is not taken for quick because the model before it was', async () => {
    renderer.wholeFrameMs = 10
    await open(createModel({ isHeavy: true }))
    request(createModel({ isHeavy: true }))
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in slices 0'])
  })

  test('arrives as a load preview, then without its textures, then whole, then with shadows', async () => {
    renderer.refineStages = 1
    const model = createModel({ isHeavy: true })
    request(createModel({ isLoadPreview: true }), 0, { isDraft: true })
    expect(renderer.canvas.dataset.picture).toBe('preview')
    request({ ...model, isUntextured: true })
    await wait(A_WHILE_MS)
    expect(renderer.canvas.dataset.picture).toBe('untextured')
    request({ ...model, proxies: new Map() })
    await wait(ANIMATION_FRAME_MS + renderer.wholeFrameMs)
    expect(renderer.canvas.dataset.picture).toBe('whole')
    await wait(A_WHILE_MS)
    expect(renderer.canvas.dataset.picture).toBe('finished')
  })
})

describe('refining', () => {
  beforeEach(() => {
    renderer.refineStages = 2
  })

  test('waits for the camera to rest, and then shows each stage', async () => {
    const model = createModel()
    for (const eyeX of [1, 2, 3]) {
      request(model, eyeX)
      await wait(2 * REFINE_STAGE_MS)
    }
    expect(lastStatus()).toEqual({ quality: 'whole', isBehind: false })
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in one go 1', 'in one go 2', 'in one go 3', 'refined 3', 'refined 3'])
    expect(lastStatus()).toEqual({ quality: 'finished', isBehind: false })
  })

  test('is dropped when the camera moves again', async () => {
    const model = createModel()
    request(model, 1)
    while (!renderer.log.includes('refined 1')) await wait(10)
    request(model, 2)
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in one go 1', 'refined 1', 'in one go 2', 'refined 2', 'refined 2'])
  })

  test('of a heavy model starts when its proxies come, without another whole frame', async () => {
    const frame = createRequest(createModel({ isHeavy: true }))
    loop.requestFrame(frame, 'grid')
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in slices 0'])
    loop.requestFrame({ ...frame, model: { ...frame.model, proxies: new Map() } }, 'grid')
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual(['in slices 0', 'refined 0', 'refined 0'])
  })
})

describe('an idle loop', () => {
  test.each([false, true])(
    'draws nothing, and has no timer or animation frame waiting (heavy: %s)',
    async (isHeavy) => {
      const frame = createRequest(createModel({ isHeavy, proxies: new Map() }))
      renderer.refineStages = 2
      loop.requestFrame(frame, 'grid')
      await wait(A_WHILE_MS)
      renderer.log = []
      loop.requestFrame({ ...frame }, 'grid')
      expect(vi.getTimerCount()).toBe(0)
      await wait(A_WHILE_MS)
      expect(renderer.log).toEqual([])
    },
  )

  test('warms the shaders up while there is no model, and only then', async () => {
    await open(createModel())
    expect(renderer.warmUp).not.toHaveBeenCalled()
    await open(null)
    expect(renderer.warmUp).toHaveBeenCalledOnce()
  })

  test('has a real renderer warm up for the first empty frame alone', async () => {
    const { renderer: realRenderer, fake } = createFakeRenderer()
    loop = new FrameLoop(realRenderer, listener)
    await open(null)
    expect(fake.drawCalls.length).toBeGreaterThan(1)
    fake.drawCalls = []
    request(null, 1)
    await wait(A_WHILE_MS)
    // The one call draws the backdrop.
    expect(fake.drawCalls).toHaveLength(1)
  })
})

describe('a failure', () => {
  const error = new Error('The shader did not compile.')

  test.each([
    ['show', false],
    ['showInSlices', true],
    ['refine', false],
  ])('of %s is reported once, and the next change is drawn', async (method, isHeavy) => {
    renderer.refineStages = 1
    vi.spyOn(renderer, method).mockImplementationOnce(() => {
      throw error
    })
    const frame = createRequest(createModel({ isHeavy }))
    loop.requestFrame(frame, 'grid')
    await wait(A_WHILE_MS)
    expect(listener.onError.mock.calls).toEqual([[error]])
    expect(lastStatus().isBehind).toBe(false)

    renderer.log = []
    loop.requestFrame({ ...frame }, 'grid')
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual([])

    request(frame.model, 1)
    await wait(A_WHILE_MS)
    expect(renderer.log).toContain(isHeavy ? 'in slices 1' : 'in one go 1')
  })
})

describe('closing', () => {
  async function expectSilenceAfterClosing() {
    loop.close()
    renderer.log = []
    listener.onChange.mockClear()
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual([])
    expect(listener.onChange).not.toHaveBeenCalled()
    expect(listener.onError).not.toHaveBeenCalled()
  }

  test('cancels the pending animation frame', async () => {
    request(createModel())
    loop.close()
    expect(vi.getTimerCount()).toBe(0)
    await expectSilenceAfterClosing()
  })

  test('drops a long frame', async () => {
    request(createModel({ isHeavy: true }))
    await wait(renderer.wholeFrameMs / 2)
    await expectSilenceAfterClosing()
  })

  test('drops a frame that waits behind a quick one', async () => {
    renderer.wholeFrameMs = 45
    const model = await open(createModel({ isHeavy: true }))
    for (const eyeX of [1, 2]) {
      request(model, eyeX)
      await wait(ANIMATION_FRAME_MS)
    }
    await expectSilenceAfterClosing()
  })

  test('drops refining', async () => {
    renderer.refineStages = 2
    request(createModel())
    while (!renderer.log.includes('refined 0')) await wait(10)
    await expectSilenceAfterClosing()
  })

  test('is final', async () => {
    loop.close()
    request(createModel({ isHeavy: true }))
    await wait(A_WHILE_MS)
    expect(renderer.log).toEqual([])
  })
})
