import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { clipspace } from '../support/cli'
import { scratchFolder, writeFiles } from '../support/files'
import { gltfScene, GREEN, rectangle, RED } from '../support/models'
import { expect, test } from './fixtures'
import { Picture } from './picture'

test('render draws the model alone, in its place, with smooth edges', () => {
  const model = gltfScene([
    { faces: [rectangle(1, 1, 4, 3)], color: RED },
    {
      faces: [
        [
          [-5, -4, 0],
          [-1, -3, 0],
          [-4, 0, 0],
        ],
      ],
      color: GREEN,
    },
  ])
  const output = join(scratchFolder(), 'out.png')
  // One unit is 20 pixels. Unlike the `render` fixture, this runs the command in processes of its own.
  const view = '--eye 0,0,5 --target 0,0,0 --projection ortho --height 10 --size 300x200'
  const { status, stderr } = clipspace(['render', [writeFiles({ 'a.gltf': model }), '-o', output], view])
  expect(status, stderr).toBe(0)
  const picture = new Picture(readFileSync(output))
  expect([picture.width, picture.height]).toEqual([300, 200])
  expect(picture.patch('red')).toMatchObject({ left: 170, right: 230, top: 40, bottom: 80, count: 2400 })
  expect(picture.at(150, 100)).toEqual([0, 0, 0, 0])
  expect(picture.patch(([, , , alpha]) => alpha > 0 && alpha < 255).count).toBeGreaterThan(100)
})

test('a mirrored part keeps its front, and the back of a single-sided one is not drawn', async ({ render }) => {
  const picture = await render([
    { faces: [rectangle(1, -1, 3, 1)], scale: [-1, 1, 1], color: RED },
    { faces: [rectangle(1, -1, 3, 1).reverse()], color: GREEN },
  ])
  expect([picture.patch('red').count, picture.patch('green').count]).toEqual([1600, 0])
})

test('a stretched or mirrored part is lit like the same shape made that way', async ({ render }) => {
  const slope = (halfWidth) => [
    [
      [-halfWidth, -0.5, 1],
      [halfWidth, -0.5, -1],
      [halfWidth, 0.5, -1],
      [-halfWidth, 0.5, 1],
    ],
  ]
  const normalize = (vector) => vector.map((value) => value / Math.hypot(...vector))
  const picture = await render([
    { faces: slope(4), normal: normalize([1, 0, 4]), translation: [0, 3, 0] },
    { faces: slope(1), normal: normalize([1, 0, 1]), scale: [4, 1, 1], translation: [0, 1, 0] },
    { faces: slope(1), normal: normalize([1, 0, 1]), scale: [4, -1, 1], translation: [0, -1, 0] },
    { faces: slope(4), normal: normalize([4, 0, 1]), translation: [0, -3, 0] },
  ])
  const [made, stretched, mirrored, wrong] = [40, 80, 120, 160].map((y) => picture.at(150, y)[0])
  expect(Math.abs(stretched - made)).toBeLessThanOrEqual(1)
  expect(Math.abs(mirrored - made)).toBeLessThanOrEqual(1)
  expect(Math.abs(wrong - made), 'the normal that the model matrix would give').toBeGreaterThan(10)
})

test('render refuses a bad file and writes nothing', () => {
  const output = join(scratchFolder(), 'out.png')
  const { status, stderr } = clipspace(['render', [writeFiles({ 'bad.stl': 'no' }), '-o', output]])
  expect(stderr).toContain('bad.stl: It is too short to be an STL file')
  expect([status, existsSync(output)]).toEqual([2, false])
})

test('doctor reports the runtime and each depth format', ({ runtime: { executable } }) => {
  const [report] = clipspace(['doctor --json']).results
  expect(report).toMatchObject({ executable, clipControl: expect.any(Boolean), gpu: expect.stringMatching(/\w/) })
  expect(`${report.version} ${report.electron}`).toMatch(/^\d+\.\d+\.\d+ \d+\.\d+\.\d+$/)
  expect(JSON.stringify(report.formats)).toMatch(
    /^\{"d16":"(native|emulated)","d24":"(native|emulated)","d32f":"native"\}$/,
  )
})
