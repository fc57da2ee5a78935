// Basic tests of 3MF, DAE, 3DS, OFF and binary STL, and of the image formats that the importer decodes itself.
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { threeMfModel, threeMfTriangle, zip } from '../../support/formats'
import { png } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { drawnPoints, firstPrimitive, open, signedAreas } from './helpers'

describe('3MF', () => {
  const packageFiles = (model, otherFiles = {}) => ({ 'a.3mf': zip({ '3D/3dmodel.model': model, ...otherFiles }) })

  test('only the build is drawn, through components in other parts, in the declared unit', async () => {
    const component =
      '<object id="1"><components><component p:path="/3D/other.model" objectid="1" transform="0 1 0 -1 0 0 0 0 1 0 0 0"/></components></object>'
    const model = threeMfModel(
      component + threeMfTriangle(2),
      '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 10 0 5"/>',
      'inch',
    )
    const scene = await open(packageFiles(model, { '3D/other.model': threeMfModel(threeMfTriangle(1), '') }))
    expect(scene).toMatchObject({ format: '3mf', metresPerUnit: 0.0254, upAxis: 'z' })
    expectNear(drawnPoints(scene), [10, 0, 5, 10, 1, 5, 9, 0, 5])
  })

  test('corners take their colours from a group', async () => {
    const colors = '<m:colorgroup id="7"><m:color color="#FF0000"/><m:color color="#0080FFFF"/></m:colorgroup>'
    const scene = await open(
      packageFiles(threeMfModel(colors + threeMfTriangle(1, 'pid="7" p1="0" p2="1" p3="0"'), '<item objectid="1"/>')),
    )
    expect([...firstPrimitive(scene).colors.subarray(0, 8)]).toEqual([255, 0, 0, 255, 0, 128, 255, 255])
  })

  // Each object places the next one twice.
  const doublingObjects = Array.from(
    { length: 40 },
    (_, i) =>
      `<object id="${i + 1}"><components><component objectid="${i + 2}"/><component objectid="${i + 2}"/></components></object>`,
  )
  test.each([
    ['an index out of range', threeMfTriangle(1).replace('v3="2"', 'v3="9"'), /Line 5 .*no vertex 9/],
    ['a cycle', '<object id="1"><components><component objectid="1"/></components></object>', /cycle/],
    ['2⁴⁰ instances', doublingObjects.join('') + threeMfTriangle(41), /more than 1,000,000 nodes/],
    ['broken XML', '<object id="1">', /not well-formed/],
  ])('%s is refused with the cause', async (_, resources, cause) => {
    await expect(open(packageFiles(threeMfModel(resources, '<item objectid="1"/>')))).rejects.toThrow(cause)
  })
})

describe('DAE', () => {
  const dae = (numbers, polygons) => `<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="a" count="${numbers.split(' ').length}"> ${numbers} </float_array><technique_common>
<accessor source="#a" count="${numbers.split(' ').length / 3}" stride="3"><param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/></accessor>
</technique_common></source><vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<polygons count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>${polygons}</p></polygons>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node name="Plate"><translate> 0 0 3 </translate><instance_geometry url="#g"/></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>`
  const L_SHAPE = dae('2 1 0 1 1 0 1 2.5 0 0 2.5 0 0 0 0 1 0 0 2 0 0', '0 1 2 3 4 5 6')

  test.each([
    ['as it is', L_SHAPE],
    ['in UTF-16', Buffer.from(`\ufeff${L_SHAPE}`, 'utf16le')],
    ['with decimal commas', L_SHAPE.replaceAll('2.5', '2,5')],
  ])("a concave polygon keeps its area and the file's own unit and axes, %s", async (_, file) => {
    const scene = await open({ 'a.dae': file })
    expect(scene).toMatchObject({
      triangles: 5,
      upAxis: 'z',
      metresPerUnit: 0.01,
      bounds: { min: [0, 0, 3], max: [2, 2.5, 3] },
      warnings: [],
    })
    expect(signedAreas(scene).reduce((sum, area) => sum + Math.abs(area), 0)).toBe(3.5)
  })

  test('a file that is cut short is refused, with the line', async () => {
    await expect(open({ 'a.dae': L_SHAPE.slice(0, 400) })).rejects.toThrow(/not well-formed XML\. Line \d/)
  })
})

test('a 3DS mesh keeps its Z-up coordinates', async () => {
  const chunk = (id, ...parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength)))
    return Buffer.concat([Buffer.from(new Uint16Array([id, body.length + 6, 0]).buffer), body])
  }
  const vertices = chunk(0x4110, new Uint16Array([3]), new Float32Array([0, 0, 0, 1, 0, 0, 0, 2, 3]))
  const faces = chunk(0x4120, new Uint16Array([1, 0, 1, 2, 0]))
  const file = chunk(0x4d4d, chunk(0x3d3d, chunk(0x4000, Buffer.from('Sail\0'), chunk(0x4100, vertices, faces))))
  const { upAxis, bounds } = await open({ 'a.3ds': file })
  expect(upAxis).toBe('z')
  expectNear([bounds.min, bounds.max], [0, 0, 0, 1, 2, 3], 1e-6)
})

test('OFF faces have their colours, and the counts may touch the keyword', async () => {
  const scene = await open({ 'a.off': 'OFF4 1\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3 0 0.5 1' })
  expect([scene.triangles, ...firstPrimitive(scene).colors.subarray(0, 4)]).toEqual([2, 0, 128, 255, 255])
})

test.each([
  ['VisCAM', '', 0x8000 | (31 << 10)],
  ['Magics', 'COLOR=\x01\x02\x03\x04', 31],
])("an STL facet has its colour in %s's convention", async (_, header, word) => {
  const bytes = Buffer.alloc(134)
  bytes.write(header, 'latin1')
  bytes.writeUInt32LE(1, 80)
  bytes.writeUInt16LE(word, 132)
  expect([...firstPrimitive(await open({ 'a.stl': bytes })).colors.subarray(0, 4)]).toEqual([255, 0, 0, 255])
})

test.each([
  ['a.stl', (bytes) => bytes],
  ['a.stl.gz', gzipSync],
])('a long binary STL keeps every facet in its place, and a colour on the last: %s', async (name, wrap) => {
  const count = 40_001
  const cornersOf = (facet) => [facet, 0, 0, facet + 1, 0, 0, facet, 1, facet % 7]
  const bytes = Buffer.alloc(84 + 50 * count)
  bytes.writeUInt32LE(count, 80)
  for (let facet = 0; facet < count; facet++) {
    cornersOf(facet).forEach((value, k) => bytes.writeFloatLE(value, 96 + 50 * facet + 4 * k))
  }
  bytes.writeUInt16LE(0x8000 | 31, bytes.length - 2)
  const { positions, colors } = firstPrimitive(await open({ [name]: wrap(bytes) }))
  expect(positions.length).toBe(9 * count)
  expect(positions.findIndex((value, i) => value !== cornersOf(Math.floor(i / 9))[i % 9])).toBe(-1)
  expect([...colors.subarray(-16, -8)]).toEqual([190, 187, 182, 255, 0, 0, 255, 255])
})

describe('textures', () => {
  const withTexture = (name, bytes) =>
    open({
      'a.obj': 'mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl m\nf 1 2 3',
      'a.mtl': `newmtl m\nmap_Kd ${name}`,
      [name]: bytes,
    })
  const uint32Bytes = (...values) => Buffer.from(new Uint32Array(values).buffer)
  const dds = (size, format, data) =>
    Buffer.concat([
      Buffer.from('DDS '),
      uint32Bytes(124, 0x1007, ...size, ...Array(14).fill(0), 32, ...format, 0x1000, 0, 0, 0, 0),
      Buffer.from(data),
    ])
  // These are the tags of an uncompressed RGB image of 1 × 2 pixels, each with its value.
  const tiffTags = [
    [256, 1],
    [257, 2],
    [258, 8],
    [259, 1],
    [262, 2],
    [273, 122],
    [277, 3],
    [278, 2],
    [279, 6],
  ]

  test.each([
    ['a.tga', Buffer.from([0, 0, 2, ...Array(9).fill(0), 1, 0, 2, 0, 32, 0, 255, 0, 0, 0, 0, 0, 255, 0])],
    [
      'a.tif',
      Buffer.concat([
        Buffer.from('II*\0'),
        uint32Bytes(8),
        Buffer.from([9, 0]),
        ...tiffTags.map(([tag, value]) => uint32Bytes(tag | (3 << 16), 1, value)),
        uint32Bytes(0),
        Buffer.from([255, 0, 0, 0, 0, 255]),
      ]),
    ],
    ['plain.dds', dds([2, 1], [0x40, 0, 24, 0xff0000, 0xff00, 0xff, 0], [0, 0, 255, 255, 0, 0])],
    ['bc1.dds', dds([4, 4], [4, 0x31545844, 0, 0, 0, 0, 0], [0, 0xf8, 0x1f, 0, 0, 0, 0x55, 0x55])],
  ])('%s is red at the top and blue at the bottom', async (name, file) => {
    const { images, warnings } = await withTexture(name, file)
    expect(warnings).toEqual([])
    const [{ bytes }] = images
    expectNear(
      [...bytes.subarray(0, 4), ...bytes.subarray(-4)].map((value) => value / 255),
      [1, 0, 0, 1, 0, 0, 1, 1],
      0.03,
    )
  })

  test('an image that is too large or damaged gives a warning, and the geometry stays', async () => {
    const huge = png([[[0, 0, 0]]])
    for (const offset of [16, 20]) huge.writeUInt32BE(100_000, offset)
    expect(await withTexture('a.png', huge)).toMatchObject({
      triangles: 1,
      warnings: [expect.stringContaining('100000×100000')],
    })
    const truncated = dds([64, 64], [4, 0x31545844, 0, 0, 0, 0, 0], [1, 2, 3])
    expect(await withTexture('a.dds', truncated)).toMatchObject({
      triangles: 1,
      warnings: [expect.stringContaining('cut short')],
    })
  })
})
