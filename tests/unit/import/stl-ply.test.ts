// Tests of the STL and PLY readers.
import { describe, expect, test } from 'vitest'
import { drawnPoints, firstPrimitive, open, signedAreas } from './helpers'

describe('STL', () => {
  const POINTS = [0, 0, 0, 2, 0, 0, 0, 3, 1]
  function binaryStl(header, declaredCount = 1) {
    const bytes = Buffer.alloc(134)
    bytes.write(header)
    bytes.writeUInt32LE(declaredCount, 80)
    POINTS.forEach((value, i) => bytes.writeFloatLE(value, 96 + 4 * i))
    return bytes
  }

  test.each(['made by hand', 'solid, though binary'])('a binary file headed "%s" is read', async (header) => {
    expect(drawnPoints(await open({ 'a.STL': binaryStl(header) })).flat()).toEqual(POINTS)
  })

  test('a count larger than the file could hold is refused', async () => {
    await expect(open({ 'a.stl': binaryStl('', 4e9) })).rejects.toThrow(/declares 4,000,000,000 triangles/)
  })

  test('each solid is a part', async () => {
    const solid = (name) =>
      `solid ${name}\nfacet\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n`
    const scene = await open({ 'a.stl': solid('lid') + solid('jar') })
    expect(scene).toMatchObject({ triangles: 2, nodes: [{ name: 'lid' }, { name: 'jar' }] })
  })
})

describe('PLY', () => {
  const header = (format, faceCount) =>
    `ply\nformat ${format} 1.0\nelement vertex 4\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n` +
    `property double y\nproperty short x\nproperty float z\n` +
    `element face ${faceCount}\nproperty list uchar ushort vertex_index\nend_header\n`
  const VERTICES = [
    [255, 0, 0, 0, -1, 0],
    [0, 255, 0, 0, 2, 0],
    [0, 0, 255, 1.5, 2, 0],
    [9, 9, 9, 1.5, -1, 0],
  ]

  function plyFile(format, faceCount = 1) {
    if (format === 'ascii') {
      return (
        header(format, faceCount) +
        [...VERTICES, ...Array(faceCount).fill([4, 0, 1, 2, 3])].join('\n').replaceAll(',', ' ')
      )
    }
    const littleEndian = format === 'binary_little_endian'
    const body = new DataView(new ArrayBuffer(4 * 17 + 9 * faceCount))
    VERTICES.forEach(([r, g, b, y, x, z], i) => {
      new Uint8Array(body.buffer).set([r, g, b], i * 17)
      body.setFloat64(i * 17 + 3, y, littleEndian)
      body.setInt16(i * 17 + 11, x, littleEndian)
      body.setFloat32(i * 17 + 13, z, littleEndian)
    })
    if (faceCount) body.setUint8(68, 4)
    if (faceCount) for (const k of [0, 1, 2, 3]) body.setUint16(69 + 2 * k, k, littleEndian)
    return Buffer.concat([Buffer.from(header(format, faceCount)), new Uint8Array(body.buffer)])
  }

  test('a header line that cannot be understood is named', async () => {
    const { warnings } = await open({ 'a.ply': plyFile('ascii').replace('element face', 'elemnt face\nelement face') })
    expect(warnings).toEqual(['Header line 10 was skipped: "elemnt" is not a PLY keyword.'])
  })

  describe.each(['ascii', 'binary_little_endian', 'binary_big_endian'])('%s', (format) => {
    test('properties of any type and order make a coloured quad', async () => {
      const scene = await open({ 'a.ply': plyFile(format) })
      expect(scene.bounds).toEqual({ min: [-1, 0, 0], max: [2, 1.5, 0] })
      expect(signedAreas(scene)).toEqual([2.25, 2.25])
      expect([...firstPrimitive(scene).colors.subarray(0, 8)]).toEqual([255, 0, 0, 255, 0, 255, 0, 255])
    })

    test('vertices without faces are a point cloud', async () => {
      expect(await open({ 'a.ply': plyFile(format, 0) })).toMatchObject({ triangles: 0, points: 4 })
    })

    test('a file that is cut short is refused', async () => {
      await expect(open({ 'a.ply': plyFile(format).slice(0, -4) })).rejects.toThrow(/cut short|file ends/)
    })
  })
})
