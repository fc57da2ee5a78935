// Functions that Playwright runs inside the page, which is Clipspace's or the three.js viewer's. Each is sent as source
// text, so it can use nothing else from this module. They share their state through properties of `window`.

/**
 * Wraps the WebGL calls, to time each frame until a pixel of it has been read back, and to count what was drawn and
 * uploaded. Afterwards `window.nextFrame()` promises the next frame that shows a model, and `window.wholeFrame(needs)`
 * the next that shows all of it. A frame's times are those of `performance.now()`.
 */
export function instrument() {
  const gl = WebGL2RenderingContext.prototype
  const POINTS = 0
  /** A buffer of up to this many bytes is not counted as an upload of the model. */
  const SMALL_BUFFER_BYTES = 100
  const runAfter = (owner, name, hook) => {
    const original = owner[name]
    owner[name] = function (...args) {
      const result = original.apply(this, args)
      hook(this, ...args)
      return result
    }
  }
  let vertexCount = 0
  let firstDrawTime = 0
  let lastUpload = 0
  let textureCount = 0
  let waiters = []
  function countVertices(count) {
    if (vertexCount === 0) firstDrawTime = performance.now()
    vertexCount += count
    window.verticesDrawn = vertexCount
  }
  runAfter(gl, 'drawElements', (_, mode, count) => countVertices(count))
  // A point counts as a triangle.
  runAfter(gl, 'drawArrays', (_, mode, first, count) => countVertices(mode === POINTS ? 3 * count : count))
  for (const name of ['bufferData', 'bufferSubData']) {
    runAfter(gl, name, (_, ...args) => {
      if (args.some((argument) => argument?.byteLength > SMALL_BUFFER_BYTES)) lastUpload = performance.now()
    })
  }
  runAfter(gl, 'generateMipmap', () => {
    textureCount++
    lastUpload = performance.now()
  })
  window.addEventListener(
    'drop',
    () => {
      window.droppedAt = performance.now()
      textureCount = 0
    },
    true,
  )

  window.readsBack = true
  window.frameEnded = (context) => {
    // Reading a pixel back waits until the GPU has finished the frame.
    if (window.readsBack) context.readPixels(640, 360, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4))
    const frame = {
      end: performance.now(),
      start: firstDrawTime,
      lastUpload,
      textureCount,
      triangles: vertexCount / 3,
      isPartial: /preview|draft|untextured/.test(context.canvas.dataset.picture),
      size: `${context.drawingBufferWidth}×${context.drawingBufferHeight}`,
    }
    vertexCount = 0
    window.verticesDrawn = 0
    waiters = waiters.filter(({ accepts, resolve }) => {
      if (!accepts(frame)) return true
      resolve(frame)
      return false
    })
  }
  window.frameFailed = () => waiters.forEach(({ resolve }) => resolve(null))
  const waitForFrame = (accepts) => new Promise((resolve) => waiters.push({ accepts, resolve }))
  window.nextFrame = () => waitForFrame(({ triangles }) => triangles > 1000)
  window.wholeFrame = ({ minTriangles, textureCount }) =>
    waitForFrame((frame) => !frame.isPartial && frame.triangles >= minTriangles && frame.textureCount >= textureCount)
  // Clipspace ends a frame by copying it to the canvas.
  runAfter(gl, 'blitFramebuffer', (context) => {
    if (context.getParameter(context.DRAW_FRAMEBUFFER_BINDING) === null) {
      context.bindFramebuffer(context.READ_FRAMEBUFFER, null)
      window.frameEnded(context)
    }
  })
}

/** Waits until a full frame is well under way, presses an arrow key, and returns the milliseconds to the next frame. */
export async function interrupt() {
  while (!(window.verticesDrawn > 3e6)) await new Promise((resolve) => setTimeout(resolve, 5))
  const start = performance.now()
  const nextFrame = window.nextFrame()
  document.querySelector('[role=application]').dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft' }))
  return (await nextFrame).end - start
}

/**
 * Orbits with the arrow keys, one step for each frame. Returns each step's milliseconds from the key to the read-back.
 */
export async function orbit(steps) {
  const target = document.querySelector('[role=application]') ?? window
  const times = []
  for (let step = 0; step < steps; step++) {
    const start = performance.now()
    const nextFrame = window.nextFrame()
    target.dispatchEvent(new KeyboardEvent('keydown', { key: step % 8 < 4 ? 'ArrowLeft' : 'ArrowRight' }))
    times.push((await nextFrame).end - start)
    await new Promise((resolve) => setTimeout(resolve))
  }
  return times
}

/**
 * Keeps the duration of the UI thread's longest task in `window.longestTask`, in milliseconds. It is 0 if all are under
 * 50.
 */
export function watchLongTasks() {
  window.longestTask = 0
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) window.longestTask = Math.max(window.longestTask, duration)
  }).observe({ type: 'longtask' })
}

/**
 * Moves the cursor to each viewport pixel, and returns the milliseconds until the depth readout shows each one's value.
 */
export async function pick(pixels) {
  const viewport = document.querySelector('[role=application]')
  const card = document.querySelector('[aria-label=Depth].card')
  const { x, y } = viewport.getBoundingClientRect()
  const readMeasuredDepth = () => card.querySelector('tr.measured td')?.dataset.value
  const times = []
  for (const [offsetX, offsetY] of pixels) {
    const start = performance.now()
    const before = readMeasuredDepth()
    const readoutChanged = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (readMeasuredDepth() === before) return
        observer.disconnect()
        resolve()
      })
      observer.observe(card, { subtree: true, attributes: true, childList: true })
    })
    viewport.dispatchEvent(new PointerEvent('pointermove', { clientX: x + offsetX, clientY: y + offsetY }))
    await readoutChanged
    times.push(performance.now() - start)
    await new Promise((resolve) => setTimeout(resolve, 100))
  }
  return times
}

/** Keeps the set `window.glObjects` of the GL objects that have been created since this call, and not deleted. */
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

/**
 * Returns the time of the first paint with content, in milliseconds since the epoch. The page must then hold `text`.
 */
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
