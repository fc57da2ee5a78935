// The scheduler's promises, from "Frames" in docs/architecture.md and "What makes it quick" in docs/performance.md.
import { beforeEach, describe, expect, test, vi } from 'vitest'
import type { Device } from '@renderer/gl/device'
import { Scheduler } from '@renderer/gl/frames/scheduler'
import { FakeGl, useFakeClock } from '../../support/fake-gl'

/** In triangles a millisecond. */
const FAST_GPU = 100_000
const SLOW_GPU = 2000
/** A step that costs this much fills a slice by itself, on any driver. */
const HUGE_COST = 1e9

let fake: FakeGl
let device
let scheduler: Scheduler
/** The name of the task that took each step. */
let log

beforeEach(() => {
  useFakeClock()
  fake = new FakeGl()
  device = { gl: fake.gl, stateVersion: 0 } as Device
  scheduler = new Scheduler(device)
  log = []
})

const wait = (ms) => vi.advanceTimersByTimeAsync(ms)
const finish = () => vi.runAllTimersAsync()

/** Logs its name at each step, and gives the GPU `gpuMs` to do. */
function* task(name, { steps = 1, cost = HUGE_COST, gpuMs = 0 } = {}) {
  for (let step = 0; step < steps; step++) {
    yield cost
    log.push(name)
    fake.addGpuTime(gpuMs)
  }
  return name
}

/** Keeps a GPU of some speed busy with small steps, and gives the time that each slice took on it. */
async function measureSlices(trianglesPerMs, totalMs = 2000) {
  const stepMs = 0.5
  const msBySlice = new Map()
  function* draw() {
    for (let ms = 0; ms < totalMs; ms += stepMs) {
      yield trianglesPerMs * stepMs
      fake.addGpuTime(stepMs)
      msBySlice.set(device.stateVersion, (msBySlice.get(device.stateVersion) ?? 0) + stepMs)
    }
  }
  void scheduler.run(draw(), 'frame')
  await finish()
  return [...msBySlice.values()]
}

describe('priorities', () => {
  test('go from the frame through uploads, readouts and captures to refining', async () => {
    for (const priority of ['capture', 'refine', 'upload', 'frame', 'readout'] as const) {
      void scheduler.run(task(priority), priority)
    }
    await finish()
    expect(log).toEqual(['frame', 'upload', 'readout', 'capture', 'refine'])
  })

  test('that are equal are served in the order of arrival', async () => {
    const results = Promise.all(['a', 'b'].map((name) => scheduler.run(task(name, { steps: 2 }), 'capture')))
    await finish()
    expect(log).toEqual(['a', 'a', 'b', 'b'])
    expect(await results).toEqual(['a', 'b'])
  })

  test('let a frame interrupt a capture between two slices', async () => {
    void scheduler.run(task('capture', { steps: 3 }), 'capture')
    while (log.length === 0) await wait(1)
    void scheduler.run(task('frame', { steps: 2 }), 'frame')
    await finish()
    expect(log).toEqual(['capture', 'frame', 'frame', 'capture', 'capture'])
  })

  test('do not apply to a task that is run in one go', () => {
    void scheduler.run(task('frame'), 'frame')
    expect(scheduler.runNow(task('now', { steps: 2 }))).toBe('now')
    expect(log).toEqual(['now', 'now'])
  })
})

describe('slices', () => {
  test.each([
    ['a fast', FAST_GPU, 16],
    ['a slow', SLOW_GPU, 48],
  ])('on %s driver of %i triangles a millisecond settle at about %i ms', async (_, speed, sliceMs) => {
    const settled = (await measureSlices(speed)).slice(-11, -1)
    expect(Math.min(...settled)).toBeGreaterThan(0.75 * sliceMs)
    expect(Math.max(...settled)).toBeLessThan(1.25 * sliceMs)
  })

  test('shrink when the driver slows down', async () => {
    await measureSlices(4 * FAST_GPU)
    const slices = await measureSlices(FAST_GPU)
    expect(slices.at(0)).toBeGreaterThan(32)
    expect(slices.at(-2)).toBeLessThan(20)
  })

  test('keep most of their size after one stall, such as for compiling a shader', async () => {
    await measureSlices(FAST_GPU)
    void scheduler.run(task('stall', { cost: 1000, gpuMs: 2000 }), 'frame')
    await finish()
    expect((await measureSlices(FAST_GPU)).at(0)).toBeGreaterThan(8)
  })

  test('are at most two in flight', async () => {
    void scheduler.run(task('frame', { steps: 5, gpuMs: 100 }), 'frame')
    await wait(95)
    expect(log).toHaveLength(2)
    await wait(100)
    expect(log).toHaveLength(3)
  })

  test('of an upload do not wait for those in flight', async () => {
    void scheduler.run(task('frame', { steps: 5, gpuMs: 100 }), 'frame')
    await wait(50)
    void scheduler.run(task('readout'), 'readout')
    void scheduler.run(task('upload', { cost: 0 }), 'upload')
    await wait(10)
    expect(log).toEqual(['frame', 'frame', 'upload'])
  })

  test('end before they hold the UI thread for a whole frame, though they cost the GPU nothing', async () => {
    let cpuMs = 0
    const clock = performance.now.bind(performance)
    const spy = vi.spyOn(performance, 'now').mockImplementation(() => clock() + cpuMs)
    const msBySlice = new Map()
    function* compute() {
      for (let step = 0; step < 100; step++) {
        cpuMs++
        msBySlice.set(device.stateVersion, (msBySlice.get(device.stateVersion) ?? 0) + 1)
        yield 0
      }
    }
    void scheduler.run(compute(), 'upload')
    await finish()
    spy.mockRestore()
    expect(Math.max(...msBySlice.values())).toBeLessThan(16)
  })

  test('each start from the default GL state', async () => {
    const disable = vi.fn()
    Object.assign(fake.gl, { disable })
    function* checkState() {
      for (let step = 0; step < 3; step++) {
        yield HUGE_COST
        log.push(disable.mock.calls.some(([capability]) => capability === fake.gl.BLEND))
        disable.mockClear()
      }
    }
    void scheduler.run(checkState(), 'frame')
    await finish()
    expect(log).toEqual([true, true, true])
  })

  test('stop, and leave no timer, when nothing is left to do', async () => {
    void scheduler.run(task('frame', { steps: 3, gpuMs: 10 }), 'frame')
    await wait(100)
    expect(vi.getTimerCount()).toBe(0)
  })
})

describe('a task that yields a promise', () => {
  function* waitFor(promise) {
    try {
      yield promise
      log.push('resumed')
    } finally {
      log.push('cleaned up')
    }
  }

  test('lets lesser tasks run until the promise resolves', async () => {
    void scheduler.run(waitFor(new Promise((resolve) => setTimeout(resolve, 100))), 'frame')
    void scheduler.run(task('refine'), 'refine')
    await wait(99)
    expect(log).toEqual(['refine'])
    await finish()
    expect(log).toEqual(['refine', 'resumed', 'cleaned up'])
  })

  test('fails with the promise, and is cleaned up', async () => {
    const promise = new Promise((_, reject) => setTimeout(() => reject(new Error('No data.')), 100))
    const failure = expect(scheduler.run(waitFor(promise), 'frame')).rejects.toThrow('No data.')
    await finish()
    await failure
    expect(log).toEqual(['cleaned up'])
  })

  test('can be aborted while it waits, and is not resumed afterwards', async () => {
    const controller = new AbortController()
    const promise = new Promise((resolve) => setTimeout(resolve, 100))
    const failure = expect(scheduler.run(waitFor(promise), 'frame', controller.signal)).rejects.toThrow('Enough.')
    await wait(50)
    controller.abort(new Error('Enough.'))
    await finish()
    await failure
    expect(log).toEqual(['cleaned up'])
  })

  test('cannot be run in one go', () => {
    expect(() => scheduler.runNow(waitFor(Promise.resolve()))).toThrow('has not arrived')
  })
})

describe('aborting', () => {
  test('drops the rest of a task, rejects with the reason, and leaves the others be', async () => {
    const controller = new AbortController()
    const dropped = scheduler.run(task('frame', { steps: 9 }), 'frame', controller.signal)
    const failure = expect(dropped).rejects.toThrow('Enough.')
    void scheduler.run(task('capture'), 'capture')
    while (log.length < 2) await wait(1)
    controller.abort(new Error('Enough.'))
    await finish()
    await failure
    expect(log).toEqual(['frame', 'frame', 'capture'])
  })

  test('beforehand keeps a task from starting', async () => {
    const signal = AbortSignal.abort(new Error('Too late.'))
    await expect(scheduler.run(task('frame'), 'frame', signal)).rejects.toThrow('Too late.')
    await finish()
    expect(log).toEqual([])
  })
})

test('a task that throws fails alone', async () => {
  function* broken() {
    yield 1
    throw new Error('The shader did not compile.')
  }
  const failure = expect(scheduler.run(broken(), 'frame')).rejects.toThrow('did not compile')
  const capture = scheduler.run(task('capture'), 'capture')
  await finish()
  await failure
  expect(await capture).toBe('capture')
})

describe('holding refinement', () => {
  test('on a slow driver rests refining alone, until the readouts have stopped', async () => {
    await measureSlices(SLOW_GPU)
    void scheduler.run(task('refine'), 'refine')
    void scheduler.run(task('capture'), 'capture')
    for (let readout = 0; readout < 10; readout++) {
      scheduler.holdRefining()
      await wait(100)
    }
    expect(log).toEqual(['capture'])
    await wait(1000)
    expect(log).toEqual(['capture', 'refine'])
  })

  test('on a fast driver holds nothing', async () => {
    await measureSlices(FAST_GPU)
    scheduler.holdRefining()
    void scheduler.run(task('refine'), 'refine')
    await wait(10)
    expect(log).toEqual(['refine'])
  })
})
