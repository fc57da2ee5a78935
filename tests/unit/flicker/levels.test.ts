// Tests how levels of detail and collision hulls are recognised, and that flicker is judged one level at a time.
import { expect, test } from 'vitest'
import { hiddenAtLevel, levelsOf } from '@core/scene/levels'
import { clipspace } from '../../support/cli'
import { writeFiles } from '../../support/files'
import { FBX_TRIANGLE, fbxScene, fbxText } from '../../support/formats'
import { BLUE, box, gltfScene, GREEN, rectangle, RED } from '../../support/models'
import { open } from '../import/helpers'
import { judgeModel } from './helpers'

/** Names the meshes that are drawn at a level. A path that ends in a slash is a group, of the paths that extend it. */
function drawnNames(paths, level) {
  const nodes = paths.map((path) => {
    const parentIndex = paths.indexOf(path.replace(/[^/]*\/?$/, ''))
    return {
      name: path.split('/').findLast(Boolean),
      parent: parentIndex < 0 ? null : parentIndex,
      mesh: path.endsWith('/') ? null : 0,
    }
  })
  const hidden = hiddenAtLevel(levelsOf(nodes), level)
  return nodes.filter(({ mesh }, node) => mesh !== null && !hidden[node]).map(({ name }) => name)
}

test.each([
  [
    ['Crate_LOD0', 'Crate_LOD1', 'Lid'],
    ['Crate_LOD0', 'Lid'],
    ['Crate_LOD1', 'Lid'],
  ],
  [['CrateLOD0.001', 'crate lod 1'], ['CrateLOD0.001'], ['crate lod 1']],
  [['LOD0/', 'LOD0/a', 'LOD0/b', 'LOD1/', 'LOD1/c'], ['a', 'b'], ['c']],
  [['A/', 'A/Tree_LOD0', 'B/', 'B/Tree_LOD1'], ['Tree_LOD0'], ['Tree_LOD1']],
  [['Body_LOD0', 'Aerial_LOD0', 'Merged_LOD1'], ['Body_LOD0', 'Aerial_LOD0'], ['Merged_LOD1']],
  [['Rock', 'Rock_LOD1', 'Rock_LOD2'], ['Rock'], ['Rock_LOD1']],
  [
    ['Only_LOD2', 'Explode1', 'Clod0', 'Clod1'],
    ['Only_LOD2', 'Explode1', 'Clod0', 'Clod1'],
    ['Only_LOD2', 'Explode1', 'Clod0', 'Clod1'],
  ],
])('of %j, the first level draws %j and the second %j', (paths, first, second) => {
  expect([drawnNames(paths, 0), drawnNames(paths, 1)]).toEqual([first, second])
})

test('hulls are known by the names that engines give them, unless the file has nothing else', () => {
  const hulls = [
    'UCX_Crate_01',
    'ubx_Crate',
    'props:UCX_Crate_02',
    'Crate-colonly',
    'Crate_convcolonly.001',
    'Crate_Collider',
    'CrateCollision',
  ]
  const others = ['Crate-col', 'Lucx_Sign', 'Column', 'CollisionDamage']
  expect(drawnNames([...hulls, ...others])).toEqual(others)
  expect(drawnNames(['Crate', 'UCX_Crate/', 'UCX_Crate/Object_3'])).toEqual(['Crate'])
  expect(drawnNames(hulls)).toEqual(hulls)
  expect(drawnNames(['Body/', 'Body/Collider/', 'Body/Collider/Crate'])).toEqual(['Crate'])
})

test("an FBX LOD group's children are levels, whatever their names", async () => {
  const objects = [
    [1, 'Model', 'Group', 'LodGroup'],
    [2, 'Model', 'Fine', 'Mesh'],
    [3, 'Model', 'Coarse', 'Mesh'],
    [4, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE],
  ]
  const { nodes } = await open({
    'a.fbx': fbxText(
      fbxScene(objects, [
        [1, 0],
        [2, 1],
        [3, 1],
        [4, 2],
        [4, 3],
      ]),
    ),
  })
  const hidden = (level) =>
    nodes.filter((_, node) => hiddenAtLevel(levelsOf(nodes), level)[node]).map(({ name }) => name)
  expect([hidden(0), hidden(1)]).toEqual([['Coarse'], ['Fine']])
})

const ASSET = [
  { name: 'Sign_LOD0', faces: [rectangle(-2, -2, 2, 2)], color: RED },
  { name: 'Sign_LOD1', faces: [rectangle(-3, -2, 4, 2)], color: BLUE },
  { name: 'Patch', faces: [rectangle(2.5, 0, 3.5, 1)], color: GREEN },
  { name: 'UCX_Sign', faces: box([-4, -4, -1], [5, 4, 0]), color: GREEN },
]

test('levels never fight each other and hulls fight nothing, but each level is judged with what is drawn beside it', async () => {
  expect(await judgeModel(ASSET)).toMatchObject({ places: [], dismissed: [] })
  expect((await judgeModel(ASSET, 'threejs', { lod: 1 })).names).toEqual(['Patch on Sign_LOD1'])
  const file = writeFiles({ 'a.gltf': gltfScene(ASSET) })
  expect(clipspace(['zfight --json', [file]]).results[0].findings).toMatchObject([{ parts: ['Patch', 'Sign_LOD1'] }])
  expect(clipspace(['inspect --checks --json', [file]])).toMatchObject({ status: 0, results: [{ triangles: 18 }] })
})
