// These run inside the page, ours or the peer's.

/** Times each frame until a pixel of it has been read back, and counts what has been drawn and uploaded for it. */
export function instrument() {
  const gl = WebGL2RenderingContext.prototype
  const after = (owner, name, hook) => {
    const original = owner[name]
    owner[name] = function (...args) {
      const result = original.apply(this, args)
      hook(this, ...args)
      return result
    }
  }
  let corners = 0
  let firstDraw = 0
  let lastUpload = 0
  let maps = 0
  let waiting = []
  function count(more) {
    if (corners === 0) firstDraw = performance.now()
    window.cornersDrawn = corners += more
  }
  after(gl, 'drawElements', (_, mode, each) => count(each))
  after(gl, 'drawArrays', (_, mode, first, each) => count(mode === 0 ? 3 * each : each))
  for (const name of ['bufferData', 'bufferSubData'])
    after(gl, name, (_, ...args) => args.some((each) => each?.byteLength > 100) && (lastUpload = performance.now()))
  after(gl, 'generateMipmap', () => {
    maps++
    lastUpload = performance.now()
  })
  window.addEventListener(
    'drop',
    () => {
      window.droppedAt = performance.now()
      maps = 0
    },
    true,
  )

  window.readsBack = true
  window.frameEnded = (context) => {
    if (window.readsBack) context.readPixels(640, 360, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4))
    const frame = {
      end: performance.now(),
      start: firstDraw,
      lastUpload,
      maps,
      triangles: corners / 3,
      isPartial: /sketch|draft|untextured/.test(context.canvas.dataset.picture),
      size: `${context.drawingBufferWidth}×${context.drawingBufferHeight}`,
    }
    window.cornersDrawn = corners = 0
    waiting = waiting.filter(({ wanted, resolve }) => !wanted(frame) || resolve(frame))
  }
  window.frameFailed = () => waiting.forEach(({ resolve }) => resolve(null))
  const next = (wanted) => new Promise((resolve) => waiting.push({ wanted, resolve }))
  window.nextFrame = () => next(({ triangles }) => triangles > 1000)
  window.wholeFrame = ({ least, maps }) =>
    next((frame) => !frame.isPartial && frame.triangles >= least && frame.maps >= maps)
  // Clipspace ends a frame by copying it to the canvas.
  after(gl, 'blitFramebuffer', (context) => {
    if (context.getParameter(context.DRAW_FRAMEBUFFER_BINDING) === null) {
      context.bindFramebuffer(context.READ_FRAMEBUFFER, null)
      window.frameEnded(context)
    }
  })
}

/** Waits until a frame at rest is well under way, and gives the time from a key then to the next frame. */
export async function interrupt() {
  while (!(window.cornersDrawn > 3e6)) await new Promise((resolve) => setTimeout(resolve, 5))
  const start = performance.now()
  const drawn = window.nextFrame()
  document.querySelector('[role=application]').dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft' }))
  return (await drawn).end - start
}

/** Orbits by the arrow key, one step for each frame. Gives each step's time from the key to the read-back. */
export async function orbit(steps) {
  const target = document.querySelector('[role=application]') ?? window
  const times = []
  for (let step = 0; step < steps; step++) {
    const start = performance.now()
    const drawn = window.nextFrame()
    target.dispatchEvent(new KeyboardEvent('keydown', { key: step % 8 < 4 ? 'ArrowLeft' : 'ArrowRight' }))
    times.push((await drawn).end - start)
    await new Promise((resolve) => setTimeout(resolve))
  }
  return times
}

export function watchLongTasks() {
  window.longestTask = 0
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) window.longestTask = Math.max(window.longestTask, duration)
  }).observe({ type: 'longtask' })
}

/** Moves the cursor over the model, and gives each time from the move until the depth readout has its measurement. */
export async function pick(places) {
  const viewport = document.querySelector('[role=application]')
  const card = document.querySelector('[aria-label=Depth].card')
  const { x, y } = viewport.getBoundingClientRect()
  const measured = () => card.querySelector('tr.measured td')?.dataset.value
  const times = []
  for (const [across, down] of places) {
    const start = performance.now()
    const before = measured()
    const shown = new Promise((resolve) => {
      const observer = new MutationObserver(() => measured() !== before && resolve(observer.disconnect()))
      observer.observe(card, { subtree: true, attributes: true, childList: true })
    })
    viewport.dispatchEvent(new PointerEvent('pointermove', { clientX: x + across, clientY: y + down }))
    await shown
    times.push(performance.now() - start)
    await new Promise((resolve) => setTimeout(resolve, 100))
  }
  return times
}

/** Keeps `window.glObjects`: those that have been made from now on, and not deleted. */
export function countGlObjects() {
  const gl = WebGL2RenderingContext.prototype
  window.glObjects = new Set()
  for (const kind of ['Buffer', 'Texture', 'VertexArray', 'Framebuffer', 'Renderbuffer', 'Sampler', 'Program']) {
    const create = gl[`create${kind}`]
    const remove = gl[`delete${kind}`]
    gl[`create${kind}`] = function () {
      const object = create.call(this)
      window.glObjects.add(object)
      return object
    }
    gl[`delete${kind}`] = function (object) {
      window.glObjects.delete(object)
      remove.call(this, object)
    }
  }
}

/** The time, since the epoch, of the first paint with content. The content must hold `text`. */
export async function whenPainted(text) {
  const { startTime } = await new Promise((resolve) =>
    new PerformanceObserver((list) => list.getEntriesByName('first-contentful-paint').forEach(resolve)).observe({
      type: 'paint',
      buffered: true,
    }),
  )
  if (!document.body.innerText.includes(text)) throw new Error(`"${text}" is not on the page.`)
  return Math.round(performance.timeOrigin + startTime)
}
