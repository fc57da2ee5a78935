import { expect, test } from 'vitest'
import { resolveCamera } from '@core/camera/camera'
import { resolveView } from '@core/camera/view-options'
import { findLayers } from '@core/probe/layers'
import { listParts } from '@core/scene/parts'
import { box, gltfScene, rectangle } from '../../support/models'
import { open } from '../import/helpers'

const LENS = { eye: [0, 0, 10], target: [0, 0, 0], near: 1, far: 100, format: 'd16' }
/** Returns the code of a 16-bit buffer with the planes of LENS. */
const codeAt = (distance) => Math.round((65_535 * 100 * (distance - 1)) / (99 * distance))
/** Returns the distance from one such code to the next. */
const stepAt = (distance) => (99 * distance ** 2) / (100 * 65_535)

const square = (name, z, overrides = {}) => ({ name, faces: [rectangle(-1, -1, 1, 1, z)], ...overrides })

/** Lists the layers at the centre pixel, whose ray passes through the diagonal edge of each square. */
async function layers(nodes, query = {}) {
  const scene = await open({ 'a.gltf': gltfScene(nodes) })
  const parts = listParts(scene)
  const camera = resolveCamera(resolveView(LENS, scene, 1), scene.bounds, { width: 100, height: 100 })
  return findLayers(parts, scene.materials, { camera, pixel: [50, 50], ...query }).map((layer) => ({
    ...layer,
    part: parts[layer.part].name,
  }))
}
const outcomes = async (...args) => (await layers(...args)).map(({ part, outcome }) => `${part} ${outcome}`)

test('layers come nearest first and once each, with their codes and the gaps in steps', async () => {
  const found = await layers([square('Wall', 0), square('Poster', 0.5), square('Yard', -5)])
  expect(found).toMatchObject([
    { part: 'Poster', distance: expect.closeTo(9.5, 9), predicted: codeAt(9.5), outcome: 'wins' },
    { part: 'Wall', distance: expect.closeTo(10, 9), predicted: codeAt(10), outcome: 'hidden' },
    { part: 'Yard', distance: expect.closeTo(15, 9), predicted: codeAt(15), gapSteps: null },
  ])
  expect(found[0].gapSteps / (0.5 / stepAt(9.5))).toBeCloseTo(1, 3)
})

test('surfaces with one code tie', async () => {
  expect(codeAt(10 - 1e-4)).toBe(codeAt(10))
  expect(await outcomes([square('Wall', 0), square('Decal', 1e-4)])).toEqual(['Decal ties', 'Wall ties'])
})

test('what the planes cut off, and back faces, are listed and do not win', async () => {
  const nodes = [square('Lens cap', 9.5), { name: 'Crate', faces: box([-1, -1, -1], [1, 1, 1]) }, square('Sky', -200)]
  expect(await outcomes(nodes)).toEqual(['Lens cap clipped', 'Crate wins', 'Crate culled', 'Sky clipped'])
})

test('a mirrored part keeps its front, and a hidden one is no layer', async () => {
  const nodes = [square('Gone', 1), square('Mirrored', 0, { scale: [-1, 1, 1] })]
  expect(await outcomes(nodes, { hidden: Uint8Array.of(1, 0) })).toEqual(['Mirrored wins'])
})
