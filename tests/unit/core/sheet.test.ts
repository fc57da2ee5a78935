import { expect, test } from 'vitest'
import { renderSheetReport } from '@core/report/sheet-report'
import { failureReasons, NO_BUDGETS } from '@core/review/review'
import { describeSheet, sortTiles, tileNames } from '@core/review/sheet'
import { reviewModel } from '@main/review/review-model'
import { writeFiles } from '../../support/files'
import { BLUE, box, gltfScene, obj, png, rectangle, RED } from '../../support/models'

const review = (files, ids = ['threejs']) =>
  reviewModel({ path: writeFiles(files), options: {}, targets: { ids, profiles: [] }, players: {} }, () => {})

const CUBE = box([0, 0, 0], [1, 1, 1])
const crate = { 'a.obj': obj({ Crate: CUBE }) }
const insideOut = { 'a.obj': obj({ '<b>Crate': CUBE.map((face) => face.toReversed()) }) }
const sign = (texture) => ({
  'a.obj': `mtllib a.mtl\nvt 0 0\n${obj({ Sign: [rectangle(0, 0, 1, 1)] }).replace(/(?<=^f.*)-\d/gm, '$&/1')}`,
  'a.mtl': `newmtl Sign\nmap_Kd ${texture}\nnewmtl Unused\nmap_Kd large.png`,
  'a.png': png(Array(4).fill(Array(16).fill([9, 9, 9]))),
  'large.png': png([Array(64).fill([9, 9, 9])]),
})
const decal = {
  'a.gltf': gltfScene([
    { name: 'Wall', faces: [rectangle(-2, 0, 2, 3)], color: BLUE },
    { name: 'Decal', faces: [rectangle(-1, 1, 1, 2)], color: RED },
  ]),
}

test('a budget may be reached but not passed, and only the textures in use count', async () => {
  const found = await review(sign('a.png'))
  expect(found).toMatchObject({ triangles: 2, textures: { count: 1, largest: 16 } })
  expect(failureReasons(found, { triangles: 2, texture: 16 })).toEqual([])
  expect(failureReasons(found, { triangles: 1, texture: 15 })).toEqual([
    '2 triangles, over the budget of 1',
    'A texture of 16 pixels, over the budget of 15',
  ])
})

test('an error among the checks fails a model, and so does a place, unless there is no target', async () => {
  expect(failureReasons(await review(insideOut), NO_BUDGETS)).toEqual(['Inside-out solids: 1 solid'])
  expect(failureReasons(await review(decal), NO_BUDGETS)).toEqual(['1 place flickers'])
  expect(await review(decal, [])).toMatchObject({ flicker: null })
})

test('tiles are named by as much of their paths as tells them apart', () => {
  expect(tileNames(['/art/a/scene.gltf', '/art/b/scene.gltf', '/art/b/c.obj', 'C:\\x\\a\\scene.gltf'])).toEqual([
    'art/a/scene.gltf',
    'b/scene.gltf',
    'c.obj',
    'x/a/scene.gltf',
  ])
  expect(tileNames(['/art/a.obj', '/art/a.obj'])).toEqual(['a.obj', 'a.obj'])
})

async function someTiles() {
  const reviewed = {
    'crate 10': { review: await review(crate) },
    'crate 9': { review: await review(insideOut) },
    '<i>sign': { review: await review(sign('/home/ada/secret/gone.png')) },
    decal: { review: await review(decal) },
    broken: { error: '"/home/ada/secret/b.bin" was not found in /home/ada' },
    later: null,
  }
  return Object.entries(reviewed).map(([name, outcome], index) => ({ index, name, reviewed: outcome }))
}

test('tiles sort by name or by what is worst, and are summed up', async () => {
  const tiles = await someTiles()
  const names = (order) => sortTiles(tiles, order, NO_BUDGETS).map(({ name }) => name)
  expect(names('name')).toEqual(['<i>sign', 'broken', 'crate 9', 'crate 10', 'decal', 'later'])
  expect(names('triangles')).toEqual(['crate 9', 'crate 10', 'decal', '<i>sign', 'broken', 'later'])
  expect(names('status')).toEqual(['broken', '<i>sign', 'crate 9', 'decal', 'crate 10', 'later'])
  expect(names('flicker')[0]).toBe('decal')
  expect(describeSheet(tiles, NO_BUDGETS)).toBe('6 models: 1 passes, 3 fail, 1 cannot be opened, 1 not looked at')
})

test('the report keeps names as text, gives cures, and names no folder', async () => {
  const page = renderSheetReport({
    name: 'Set',
    date: new Date(),
    tiles: await someTiles(),
    budgets: NO_BUDGETS,
    targets: [],
  })
  expect(page).toContain('&#60;i&#62;sign')
  expect(page).toContain('&#60;b&#62;Crate')
  expect(page).toContain('gone.png')
  expect(page).toMatch(/Cure:<\/b> Move Decal/)
  expect(page).not.toMatch(/<i>|ada|secret|clipspace-test/)
})

test('the triangles that count are those of the finest level, without hulls', async () => {
  const square = [rectangle(0, 0, 1, 1)]
  const { triangles } = await review({ 'a.obj': obj({ Crate_LOD0: CUBE, Crate_LOD1: square, UCX_Crate_00: CUBE }) })
  expect(triangles).toBe(12)
})

test('a texture that is too large to show is over the budget too', async () => {
  const huge = Buffer.from(png([[[9, 9, 9]]]))
  for (const at of [16, 20]) huge.writeUInt32BE(20_000, at)
  const found = await review({ ...sign('huge.png'), 'huge.png': huge })
  expect(failureReasons(found, { triangles: null, texture: 2048 })).toContain(
    'A texture of 20,000 pixels, over the budget of 2,048',
  )
})
