// Tests that the text formats tolerate each way of saving text, and that a file which cannot be read names the cause.
import { describe, expect, test } from 'vitest'
import { drawnPoints, open, TEXT_FORMS } from './helpers'

const CLEAN_FILES = {
  obj: 'v 0 0 0\nv 2.5 0 0\nv 0 0.5 -1\nf 1 2 3\n',
  stl: 'solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2.5 0 0\nvertex 0 0.5 -1\nendloop\nendfacet\nendsolid a\n',
  off: 'OFF\n3 1 0\n0 0 0\n2.5 0 0\n0 0.5 -1\n3 0 1 2\n',
  ply:
    'ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\n' +
    'property list uchar int vertex_indices\nend_header\n0 0 0\n2.5 0 0\n0 0.5 -1\n3 0 1 2\n',
}

describe.each(Object.entries(CLEAN_FILES))('%s', (extension, text) => {
  test.each(Object.entries(TEXT_FORMS))('reads the same with %s', async (_, save) => {
    const scene = await open({ [`a.${extension}`]: save(text) })
    expect(drawnPoints(scene).flat()).toEqual([0, 0, 0, 2.5, 0, 0, 0, 0.5, -1])
    expect(scene.warnings).toEqual([])
  })

  test('a word in the place of a number is named, with its line', async () => {
    const line = text.split('\n').findIndex((lineText) => lineText.includes('2.5')) + 1
    await expect(open({ [`a.${extension}`]: text.replace('2.5', 'oops') })).rejects.toThrow(
      `Line ${line}: "oops" is not a number`,
    )
  })
})

test.each([
  ['a.obj', '', /empty/],
  ['a.txt', 'hello', /does not open this kind of file/],
  ['a.glb', 'version https://git-lfs.github.com/spec/v1\noid sha256:0', /Git LFS pointer/],
  ['a.ma', '//Maya ASCII', /In Maya, export it as FBX/],
  ['a.step', 'ISO-10303-21;\nHEADER;', /cut short/],
  ['a.3ds', 'MM\xff\xff\0\0 and not much more', /cut short/],
  ['a.obj', '<html>Not found</html>', /no vertices/],
])('%s holding %j is refused with the cause', async (name, content, cause) => {
  await expect(open({ [name]: content })).rejects.toThrow(cause)
})
