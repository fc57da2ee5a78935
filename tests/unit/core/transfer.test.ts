import { expect, test } from 'vitest'
import { packedSceneOf, SceneReceiver, unpackScene, whenArrived } from '@core/scene/receiver'
import { barePrimitive } from '@core/scene/scene'
import { sceneOfPrimitive } from '@core/scene/scene-defaults'
import { packScene } from '@core/scene/transfer'
import { importModel } from '@main/import/import-model'
import { SAMPLE } from '../../support/files'

const toJson = (scene) =>
  JSON.stringify(scene, (_, value) => (ArrayBuffer.isView(value) ? [value.constructor.name, ...value] : value))

test.each([1000, 1 << 23])('a scene arrives whole in pieces of %d bytes, and only with the last', async (bytes) => {
  const scene = await importModel(SAMPLE)
  const receiver = new SceneReceiver()
  const results = Array.from(packScene(scene, bytes), (message) => receiver.receive(structuredClone(message)))
  expect(toJson(results.pop())).toBe(toJson(scene))
  expect(new Set(results)).toEqual(new Set([null]))
})

test('indices arrive exact, whether or not their deltas fit in 16 bits', async () => {
  const indices = Uint32Array.of(0, 32767, 0, 32768, 0, 2 ** 32 - 1, 5, 4, 70_000)
  const scene = sceneOfPrimitive({ ...barePrimitive('triangles', new Float32Array(9)), indices })
  const receiver = new SceneReceiver()
  const received = Array.from(packScene(scene, 16), (message) => receiver.receive(structuredClone(message))).pop()
  expect([...received.meshes[0].primitives[0].indices]).toEqual([...indices])
  expect(toJson(unpackScene(packedSceneOf(received)))).toBe(toJson(scene))
})

test('a scene is known before its arrays, and each says when it has arrived', async () => {
  const positions = Float32Array.from({ length: 300 }, (_, i) => i + 1)
  const messages = packScene(sceneOfPrimitive(barePrimitive('triangles', positions)), 400)
  const receiver = new SceneReceiver()
  const next = () => receiver.receive(structuredClone(messages.next().value))
  while (!receiver.scene) next()
  const receivedPositions = receiver.scene.meshes[0].primitives[0].positions
  const arrived = []
  for (const end of [100, 300]) {
    void whenArrived(receivedPositions.subarray(0, end)).then(() => arrived.push(receivedPositions[end - 1]))
  }
  await next()
  expect([arrived, whenArrived(receivedPositions.subarray(0, 100))]).toEqual([[100], undefined])
  await [next(), next()]
  expect(arrived).toEqual([100, 300])
})
