// GL objects must last as long as the scheduled work that draws them, and no longer.
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { IDENTITY } from '@core/math/mat4'
import { createMaterial, createTextureUse } from '@core/scene/material'
import { SceneReceiver } from '@core/scene/receiver'
import { packScene } from '@core/scene/transfer'
import { uvMappingOf } from '@core/uv/layout'
import { withRepair } from '@renderer/gl/cure-preview'
import { savedArrangement } from '@renderer/gl/gpu-scene'
import type { Renderer } from '@renderer/gl/renderer'
import { createFakeRenderer, useFakeClock, type FakeGl } from '../../support/fake-gl'
import { createRequest, createScene, createTriangle } from './scenes'

/** Enough parts to be merged into batches. */
const MANY_PARTS = 600

let renderer: Renderer
let fake: FakeGl

beforeEach(() => {
  useFakeClock()
  const created = createFakeRenderer()
  renderer = created.renderer
  fake = created.fake
})

/** Runs the clock until nothing is left to do, and gives the promise's value or its error. */
async function settle(promise) {
  const outcome = promise.catch((error) => error)
  await vi.runAllTimersAsync()
  return outcome
}

const poseAsSaved = (gpuScene) => gpuScene.pose(savedArrangement(gpuScene.scene))

function poseWithoutFirstPart(gpuScene) {
  const hidden = new Uint8Array(gpuScene.scene.nodes.length).with(0, 1)
  return gpuScene.pose({ ...savedArrangement(gpuScene.scene), hidden })
}

function createTexturedScene(options) {
  const images = [{ name: 'Paint', mimeType: 'image/png', bytes: new Uint8Array(1) }]
  const materials = [createMaterial({ textures: { baseColor: createTextureUse(0) } })]
  return { ...createScene(options), images, materials }
}

function createUvRequest(model) {
  const { camera } = createRequest(model)
  return {
    model,
    camera,
    material: 0,
    mapping: uvMappingOf(model.scene, model.scene.materials[0]),
    slot: 'baseColor' as const,
    channel: null,
    showsLayout: true,
    coloring: null,
    selected: null,
    window: { centre: [0.5, 0.5] as const, span: 1, imageAspect: 1 },
    size: camera.size,
    backgroundColor: 0,
  }
}

/** Each kind of scheduled work, started on a posed model. */
const WORK = {
  'a capture': (model, signal) => renderer.capture(createRequest(model), 'plain', signal),
  'a capture that waits behind another': (model, signal) =>
    Promise.all([
      renderer.capture(createRequest(null), 'plain'),
      renderer.capture(createRequest(model), 'plain', signal),
    ]),
  'a frame in slices': (model, signal) => renderer.showInSlices(createRequest(model), 'plain', signal, () => {}),
  "a frame of a wipe's second model": (model, signal) => {
    const request = createRequest(null)
    const wipe = { camera: createRequest(model).camera, edge: 32, model }
    return renderer.showInSlices({ ...request, wipe }, 'plain', signal, () => {})
  },
  'a readout': (model, signal) => {
    const candidates = [{ part: 1, triangles: null }]
    return renderer.probe(createRequest(model), [32, 24], { candidates, signal })
  },
  refining: (model, signal) => renderer.refine(createRequest(model, { shadows: true }), 'plain', signal, () => {}),
  'a UV picture': (model, signal) => renderer.captureUvs(createUvRequest(model), signal),
}

describe.each(Object.entries(WORK))('%s', (_, start) => {
  const createModel = () => renderer.uploadNow(createTexturedScene({ partCount: MANY_PARTS }))
  /** What the renderer keeps for itself, such as its targets, once it has done this kind of work. */
  let baseline

  beforeEach(async () => {
    const gpuScene = createModel()
    await settle(start(poseAsSaved(gpuScene), new AbortController().signal))
    gpuScene.dispose()
    baseline = fake.countObjects()
  })

  test('leaks nothing if a part is hidden meanwhile', async () => {
    const gpuScene = createModel()
    const work = start(poseAsSaved(gpuScene), new AbortController().signal)
    poseWithoutFirstPart(gpuScene)
    expect(await settle(work)).not.toBeInstanceOf(Error)
    gpuScene.dispose()
    expect(fake.countObjects()).toEqual(baseline)
  })

  test('leaks nothing, and keeps its textures, if the scene is disposed of meanwhile', async () => {
    const gpuScene = createModel()
    const work = start(poseAsSaved(gpuScene), new AbortController().signal)
    const whileWorking = fake.countObjects()
    gpuScene.dispose()
    expect(fake.countObjects()).toEqual(whileWorking)
    expect(await settle(work)).not.toBeInstanceOf(Error)
    expect(fake.countObjects()).toEqual(baseline)
    expect(fake.usesAfterDelete).toEqual([])
  })

  test('leaks nothing if it is given up', async () => {
    const gpuScene = createModel()
    const controller = new AbortController()
    const work = start(poseAsSaved(gpuScene), controller.signal)
    gpuScene.dispose()
    controller.abort()
    await settle(work)
    expect(fake.countObjects()).toEqual(baseline)
  })

  test('leaks nothing if it starts on a scene that is disposed of already', async () => {
    const gpuScene = createModel()
    gpuScene.dispose()
    await settle(start(poseWithoutFirstPart(gpuScene), new AbortController().signal))
    expect(fake.countObjects()).toEqual(baseline)
  })

  test("leaks nothing if a cure's geometry is disposed of meanwhile", async () => {
    const gpuScene = createModel()
    const geometry = renderer.createGeometry()
    const repair = { primitiveByPart: new Map([[1, createTriangle()]]), culledPart: null }
    const work = start(withRepair(poseAsSaved(gpuScene), repair, geometry), new AbortController().signal)
    geometry.dispose()
    expect(await settle(work)).not.toBeInstanceOf(Error)
    gpuScene.dispose()
    expect(fake.countObjects()).toEqual(baseline)
  })
})

describe('with the counts of a renderer that has drawn before', () => {
  let baseline

  beforeEach(async () => {
    const gpuScene = renderer.uploadNow(createScene())
    renderer.show(createRequest(poseAsSaved(gpuScene)), 'plain')
    await settle(renderer.capture(createRequest(poseAsSaved(gpuScene)), 'plain'))
    gpuScene.dispose()
    baseline = fake.countObjects()
  })

  test('a screenshot shows a part that is hidden while it is taken, and its batch is freed when it ends', async () => {
    const gpuScene = renderer.uploadNow(createScene({ partCount: MANY_PARTS }))
    const screenshot = renderer.capture(createRequest(poseAsSaved(gpuScene)), 'plain')
    poseWithoutFirstPart(gpuScene)
    fake.drawCalls = []
    await settle(screenshot)
    expect(fake.drawCalls).toContain(3 * MANY_PARTS)
    expect(fake.drawCalls).not.toContain(3 * (MANY_PARTS - 1))
    expect(fake.countObjects()).toEqual(baseline)
  })

  test('batches that no work draws are freed at once, even while a screenshot is taken', async () => {
    const gpuScene = renderer.uploadNow(createScene({ partCount: MANY_PARTS }))
    const screenshot = renderer.capture(createRequest(poseAsSaved(gpuScene)), 'plain')
    renderer.show(createRequest(poseWithoutFirstPart(gpuScene)), 'plain')
    expect(fake.countObjects().VertexArray).toBe(baseline.VertexArray + 1)
    poseAsSaved(gpuScene)
    expect(fake.countObjects()).toEqual(baseline)
    await settle(screenshot)
  })

  test('a frame in one go of an outdated arrangement leaks nothing', () => {
    const gpuScene = renderer.uploadNow(createScene({ partCount: MANY_PARTS }))
    const outdated = poseAsSaved(gpuScene)
    poseWithoutFirstPart(gpuScene)
    renderer.show(createRequest(outdated), 'plain')
    expect(fake.countObjects()).toEqual(baseline)
  })

  test("a draft's load preview is freed, though its scene is disposed of during the frame", async () => {
    const gpuScene = renderer.uploadNow(createScene())
    gpuScene.loadPreview = renderer.uploadNow(createScene())
    const draft = renderer.capture({ ...createRequest(poseAsSaved(gpuScene)), isDraft: true }, 'plain')
    gpuScene.dispose()
    await settle(draft)
    expect(fake.countObjects()).toEqual(baseline)
  })

  test("a skinned part's textures are freed, though its scene is disposed of during a screenshot", async () => {
    const gpuScene = renderer.uploadNow(createScene())
    const saved = savedArrangement(gpuScene.scene)
    const deformer = { shapes: [], objectFromBind: [IDENTITY], bounds: saved.bounds }
    const model = gpuScene.pose({ ...saved, parts: [{ ...saved.parts[0], deformer }] })
    const screenshot = renderer.capture(createRequest(model), 'plain')
    gpuScene.dispose()
    await settle(screenshot)
    expect(fake.countObjects()).toEqual(baseline)
  })

  test('an upload leaks nothing if a part is hidden before it ends', async () => {
    const scene = createScene({ partCount: MANY_PARTS, isHeavy: true })
    const gpuScene = await settle(renderer.upload(scene, { onDrawable: poseWithoutFirstPart }))
    gpuScene.dispose()
    expect(fake.countObjects()).toEqual(baseline)
  })

  test('an upload leaks nothing if the transfer of its scene fails', async () => {
    const failure = Promise.reject(new Error('The importer crashed.'))
    const receiver = new SceneReceiver(failure)
    for (const message of packScene(createScene({ isHeavy: true }))) receiver.receive(message)
    expect(await settle(renderer.upload(receiver.scene))).toEqual(new Error('The importer crashed.'))
    expect(fake.countObjects()).toEqual(baseline)
  })
})
