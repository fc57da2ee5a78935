// Tests of models as they are downloaded or delivered: in zips, gzipped, or spread over several files and folders.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { importModel } from '@main/import/import-model'
import { findFilesToReview, findOpenableModels, openCachedZip } from '@main/import/sources/locate'
import { ROOT, writeFiles } from '../../support/files'
import { glb, zip } from '../../support/formats'
import { gltfScene, png, rectangle } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { open } from './helpers'

const OBJ = 'mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3'
const objWithTexture = (texture = 'C:\\work\\skin.png') => ({ 'a.obj': OBJ, 'a.mtl': `newmtl m\nmap_Kd ${texture}` })
const IMAGE = png([[[0, 255, 0]]])
const WRONG_IMAGE = png([[[255, 0, 0]]])
const MARKETPLACE_LAYOUT = { 'source/hero.zip': zip(objWithTexture()), 'textures/skin.png': IMAGE }

test.each([
  ['a zip in a zip', () => writeFiles({ 'download.zip': zip(MARKETPLACE_LAYOUT) })],
  ['a zip in a folder', () => dirname(dirname(writeFiles(MARKETPLACE_LAYOUT)))],
  ['that zip alone', () => writeFiles(MARKETPLACE_LAYOUT)],
  [
    'a zip with a namesake outside it',
    () =>
      writeFiles({
        'a.zip': zip({
          'skin.png': WRONG_IMAGE,
          'x/hero.zip': zip({ ...objWithTexture(), 'deep/er/skin.png': IMAGE }),
        }),
      }),
  ],
  [
    'gzipped files',
    () => writeFiles({ 'a.obj.gz': gzipSync(OBJ), 'a.mtl.gz': gzipSync(objWithTexture()['a.mtl']), 'skin.png': IMAGE }),
  ],
])('%s opens with its texture', async (_, pathOf) => {
  const { triangles, warnings, images } = await importModel(pathOf())
  expect([triangles, warnings, Buffer.from(images[0].bytes)]).toEqual([1, [], IMAGE])
})

test('a folder lists the models in its zips, a .vrm among them, and passes over a zip that has none', async () => {
  const avatar = glb(gltfScene([{ faces: [rectangle(0, 0, 1, 1)] }]))
  const folder = dirname(
    writeFiles({
      'b.obj': OBJ,
      'a.zip': zip({ 'in.zip': zip({ 'me.vrm': avatar }) }),
      'maps.zip': zip({ 'a.png': IMAGE }),
    }),
  )
  const models = await findOpenableModels(folder)
  expect(models.map((path) => relative(folder, path))).toEqual(['b.obj', join('a.zip', 'in.zip', 'me.vrm')])
  expect(await importModel(models[1])).toMatchObject({ format: 'glb', triangles: 2 })
})

test('a delivery lists its damaged zips too, and opening one gives the cause', async () => {
  const zips = { 'bad.zip': zip({ 'a.obj': OBJ }).subarray(0, 40), 'maps.zip': zip({ 'a.png': IMAGE }) }
  const folder = dirname(writeFiles({ 'b.obj': OBJ, 'outer.zip': zip({ 'c.obj': OBJ, ...zips }), ...zips }))
  const inFolder = (...paths) => paths.map((path) => join(folder, path))
  expect(await findOpenableModels(folder)).toEqual(inFolder('b.obj', 'outer.zip/c.obj'))
  expect(await findFilesToReview(folder)).toEqual(inFolder('b.obj', 'outer.zip/c.obj', 'bad.zip', 'outer.zip/bad.zip'))
  expect(await findFilesToReview(join(folder, 'outer.zip'))).toEqual(inFolder('outer.zip/c.obj', 'outer.zip/bad.zip'))
  for (const path of inFolder('bad.zip', 'outer.zip/bad.zip')) {
    await expect(importModel(path)).rejects.toThrow(/cut short or damaged/)
  }
  await expect(open({ 'a.zip': 'Not found' })).rejects.toThrow(/not a zip archive/)
})

test('a folder lists a model that lies deep, and each once where a link leads in a circle', async () => {
  const deep = 'Assets/Art/Levels/City/Props/Street/Small/Meshes/bin.obj'
  const folder = dirname(writeFiles({ 'a.obj': OBJ, [deep]: OBJ }))
  symlinkSync(folder, join(folder, 'Assets', 'up'), 'junction')
  expect(await findOpenableModels(folder)).toEqual([join(folder, 'a.obj'), join(folder, deep)])
})

test.each([
  ['skin.tga', { 'textures/skin.png': IMAGE }],
  ['skin.tga', { 'skin.tga.png': IMAGE }],
  ['skin.psd', { 'skin.psd': '8BPS', 'skin.png': IMAGE }],
])('%s is shown from a file with another extension, and a warning says so', async (name, files) => {
  const scene = await open({ ...objWithTexture(name), ...files })
  expect([scene.images.length, scene.missingFiles, scene.warnings]).toEqual([
    1,
    [],
    [expect.stringMatching(/another extension/)],
  ])
})

test('a texture that is a Git LFS pointer, and a gzip that is cut short, are called that', async () => {
  const { warnings } = await open({
    ...objWithTexture(),
    'skin.png': 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n',
  })
  expect(warnings).toEqual([expect.stringMatching(/"skin.png".*Git LFS pointer.*git lfs pull/)])
  await expect(open({ 'a.obj.gz': gzipSync(OBJ).subarray(0, 30) })).rejects.toThrow(/gzip file that is cut short/)
})

/** Builds a STEP assembly with an occurrence of one file for each placement, which is [x, y, z, direction of X]. */
function stepAssembly(unit, file, placements) {
  const occurrences = placements.map(([x, y, z, xDirection], i) => {
    const id = (k) => `#${100 + 10 * i + k}`
    return `${id(0)}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('a','','',#3,#6,$); ${id(1)}=PRODUCT_DEFINITION_SHAPE('','',${id(0)});
${id(2)}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${id(3)},${id(1)});
${id(3)}=(REPRESENTATION_RELATIONSHIP('','',#21,#20)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${id(4)})SHAPE_REPRESENTATION_RELATIONSHIP());
${id(4)}=ITEM_DEFINED_TRANSFORMATION('','',#10,${id(5)}); ${id(5)}=AXIS2_PLACEMENT_3D('',${id(6)},$,${id(7)});
${id(6)}=CARTESIAN_POINT('',(${x}.,${y}.,${z}.)); ${id(7)}=DIRECTION('',(${xDirection}));`
  })
  return `ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;
#1=PRODUCT('top','top','',(#30)); #2=PRODUCT_DEFINITION_FORMATION('','',#1); #3=PRODUCT_DEFINITION('','',#2,#32);
#4=PRODUCT('p','Bl\\X2\\00F6\\X0\\ck; it''s','',(#30)); #5=PRODUCT_DEFINITION_FORMATION('','',#4); #6=PRODUCT_DEFINITION('','',#5,#32);
#7=DOCUMENT_FILE('${file}','','',#9,'',$); #8=APPLIED_DOCUMENT_REFERENCE(#7,'',(#6)); #9=DOCUMENT_TYPE('');
#10=AXIS2_PLACEMENT_3D('',#11,$,$); #11=CARTESIAN_POINT('',(0.,0.,0.));
#20=SHAPE_REPRESENTATION('',(#10),#23); #21=SHAPE_REPRESENTATION('',(#10),#23); #22=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.${unit}.,.METRE.));
#23=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#22))REPRESENTATION_CONTEXT('',''));
#24=PRODUCT_DEFINITION_SHAPE('','',#3); #25=SHAPE_DEFINITION_REPRESENTATION(#24,#20);
#26=PRODUCT_DEFINITION_SHAPE('','',#6); #27=SHAPE_DEFINITION_REPRESENTATION(#26,#21);
#30=PRODUCT_CONTEXT('',#31,''); #31=APPLICATION_CONTEXT(''); #32=PRODUCT_DEFINITION_CONTEXT('',#31,'');
${occurrences.join('\n')}\nENDSEC;\nEND-ISO-10303-21;`
}

test('a STEP assembly is put together from its sibling files, whatever their units', async () => {
  const cube = readFileSync(join(ROOT, 'node_modules/occt-import-js/test/testfiles/simple-basic-cube/cube.stp'))
  const alone = await open({ 'cube.stp': cube })
  const [min, max] = [alone.bounds.min, alone.bounds.max].map((corner) =>
    corner.map((value) => value * alone.metresPerUnit * 1000),
  )
  const scene = await open({
    'top.stp': stepAssembly('MILLI', 'pair.stp', [[7, 0, 0, '0.,1.,0.']]),
    'pair.stp': stepAssembly('CENTI', 'CUBE.STP', [
      [0, 0, 0, '1.,0.,0.'],
      [0, 0, 500, '1.,0.,0.'],
    ]),
    'cube.stp': cube,
  })
  expect([scene.triangles, scene.warnings, scene.nodes[1].name]).toEqual([2 * alone.triangles, [], "Blöck; it's"])
  expectNear(
    [scene.bounds.min, scene.bounds.max],
    [7 - max[1], min[0], min[2], 7 - min[1], max[0], max[2] + 5000],
    1e-5,
  )
})

test.each([
  ['gone.stp', /Part "gone.stp" was not found/],
  ['top.stp', /contains itself/],
])('a STEP assembly that names %s says so', async (file, warning) => {
  expect((await open({ 'top.stp': stepAssembly('MILLI', file, [[0, 0, 0, '1.,0.,0.']]) })).warnings[0]).toMatch(warning)
})

test.each([
  ['beside it', (files) => files],
  ['in a zip that has a stray .model file', (files) => ({ 'a.zip': zip({ ...files, 'net.model': 'x' }) })],
])('namesakes %s are told apart by their folders', async (_, pack) => {
  const files = {
    ...objWithTexture('C:\\work\\wood\\skin.png'),
    'textures/skin.png': WRONG_IMAGE,
    'textures/wood/skin.png': IMAGE,
  }
  const { images } = await importModel(writeFiles(pack(files)))
  expect(Buffer.from(images[0].bytes)).toEqual(IMAGE)
})

test('a zip is read once for its models, and again when it has changed', async () => {
  const models = (count) => zip({ 'a.obj': `v 0 0 0\nv 1 0 0\nv 0 1 0\n${'f 1 2 3\n'.repeat(count)}` })
  const path = writeFiles({ 'all.zip': models(1) })
  expect((await importModel(join(path, 'a.obj'))).triangles).toBe(1)
  expect(await openCachedZip(path)).toBe(await openCachedZip(path))
  writeFileSync(path, models(200))
  expect((await importModel(join(path, 'a.obj'))).triangles).toBe(200)
})
