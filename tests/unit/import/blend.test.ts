// Tests the reading of Blender projects: with the real Blender where it is installed, without any, and with a fake one.
import { spawn, spawnSync } from 'node:child_process'
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { borderIndices } from '@core/scene/polygons'
import { findBlender } from '@main/import/blend/find-blender'
import { importModel } from '@main/import/import-model'
import { findFilesToReview, findOpenableModels } from '@main/import/sources/locate'
import { WORKER_TASKS } from '@main/worker-tasks'
import { ROOT, scratchFolder, writeFiles } from '../../support/files'
import { zip } from '../../support/formats'
import { png } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { open } from './helpers'

afterEach(() => vi.unstubAllEnvs())

const BLENDER = findBlender()
if (!BLENDER) console.warn('Skipped the tests that need the real Blender: it is not installed.')

/**
 * Saves a project with three textured cubes from an array modifier, a hidden ball with a visible child, and a script
 * that would leave a file behind if it ran.
 */
const TEXTURED_PROJECT_SCRIPT = `import bpy, os, sys
folder = sys.argv[-1]
bpy.data.objects.remove(bpy.data.objects['Light'])
array = bpy.data.objects['Cube'].modifiers.new('', 'ARRAY')
array.count = 3
tree = bpy.data.materials['Material'].node_tree
texture = tree.nodes.new('ShaderNodeTexImage')
texture.image = bpy.data.images.load(os.path.join(folder, 'skin.png'))
tree.links.new(texture.outputs[0], tree.nodes['Principled BSDF'].inputs[0])
bpy.ops.mesh.primitive_uv_sphere_add(location=(0, 50, 0))
ball = bpy.context.object
ball.hide_render = True
bpy.ops.mesh.primitive_plane_add(location=(0, -50, 4))
bpy.context.object.parent = ball
script = bpy.data.texts.new('run.py')
script.write('open(%r, "w")' % os.path.join(folder, 'ran'))
script.use_module = True
bpy.context.scene.unit_settings.scale_length = 0.5
bpy.ops.wm.save_as_mainfile(filepath=os.path.join(folder, 'a.blend'), compress=True)`

/** Saves a project of instances and poses. Each cube is 2 wide, and the comments say what Blender shows. */
const INSTANCES_PROJECT_SCRIPT = `import bpy, sys
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
def cube(name, *at):
    bpy.ops.mesh.primitive_cube_add(location=at)
    bpy.context.object.name = name
    return bpy.context.object
# One cube about x = 9, from a collection that is switched off, and the instance's own child.
kit = bpy.data.collections.new('Kit')
kit.instance_offset = (1, 0, 0)
scene.collection.children.link(kit)
part = cube('Part', 0, 0, 0)
scene.collection.objects.unlink(part)
kit.objects.link(part)
bpy.context.view_layer.layer_collection.children['Kit'].exclude = True
for x in (100, 10):
    use = bpy.data.objects.new('Use', None)
    use.instance_type, use.instance_collection, use.location.x, use.hide_render = 'COLLECTION', kit, x, x == 100
    scene.collection.objects.link(use)
cube('Child', -10, 0, 0).parent = use
# Eight cubes on the corners of one that is not rendered.
corners = cube('Corners', 0, 0, 0)
cube('Stud', 0, 0, 0).parent = corners
corners.instance_type, corners.show_instancer_for_render = 'VERTS', False
# One cube, lifted by 5 in a pose without keys. Its material reads no vertex colours.
bpy.ops.object.armature_add()
rig = bpy.context.object
rig.pose.bones[0].location.y = 5
body = cube('Body', 0, 0, 0)
body.vertex_groups.new(name='Bone').add(range(8), 1, 'REPLACE')
body.parent = body.modifiers.new('', 'ARMATURE').object = rig
body.data.vertex_colors.new()
red = bpy.data.materials.new('Red')
red.use_nodes = True
diffuse = red.node_tree.nodes.new('ShaderNodeBsdfDiffuse')
diffuse.inputs[0].default_value = (1, 0, 0, 1)
red.node_tree.links.new(diffuse.outputs[0], red.node_tree.nodes['Material Output'].inputs[0])
body.data.materials.append(red)
# One cube, moved by a driver.
cube('Driven', 0, 0, 0).driver_add('location', 0).driver.expression = 'frame - 1'
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])`

/** Saves a prism of six quads and two hexagons. The first two quads and one cap have the second material. */
const PRISM_PROJECT_SCRIPT = `import bpy, sys
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.mesh.primitive_cylinder_add(vertices=6)
mesh = bpy.context.object.data
for name in ('A', 'B'):
    mesh.materials.append(bpy.data.materials.new(name))
for face in [face for face in mesh.polygons if face.loop_total == 4][:2] + [face for face in mesh.polygons if face.normal.z > 0.5]:
    face.material_index = 1
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])`

describe.skipIf(!BLENDER)('with the real Blender', () => {
  let path
  beforeAll(() => {
    const folder = dirname(writeFiles({ 'skin.png': png([[[0, 255, 0]]]) }))
    spawnSync(BLENDER, ['-b', '--factory-startup', '--python-expr', TEXTURED_PROJECT_SCRIPT, '--', folder])
    path = join(folder, 'a.blend')
  }, 60_000)

  test('modifiers are applied, no script runs, nothing is written beside it, and its files are watched', async () => {
    const stamps = new Map()
    const fractions = []
    const scene = await importModel(path, { stamps, progress: (fraction) => fractions.push(fraction) })
    expect(scene).toMatchObject({
      format: 'blend',
      triangles: 3 * 12 + 2,
      upAxis: 'z',
      metresPerUnit: 0.5,
      images: [{ name: 'skin' }],
    })
    expectNear([scene.bounds.min, scene.bounds.max], [-1, -1, -1, 5, 1, 4], 1e-5)
    expect(scene.warnings).toEqual([expect.stringMatching(/scripts.* were not run/)])
    expect(readdirSync(dirname(path)).sort()).toEqual(['a.blend', 'skin.png'])
    expect([...stamps.keys()]).toEqual([path, join(dirname(path), 'skin.png')])
    expect(new Set(fractions).size).toBeGreaterThan(3)
  })

  test('in a zip, it finds its texture there', async () => {
    const scene = await open({
      'a.zip': zip({
        'source/a.blend': readFileSync(path),
        'textures/skin.png': png([
          [
            [9, 9, 9],
            [9, 9, 9],
          ],
        ]),
      }),
    })
    expect(scene).toMatchObject({ missingFiles: [], images: [{ size: { width: 2 } }] })
  })

  test('a missing texture is named on the material that uses it, and on no other', async () => {
    const scene = await open({ 'a.blend': readFileSync(path) })
    const materialsMissingTextures = scene.materials.filter(({ missingTextures }) => missingTextures)
    expect(materialsMissingTextures).toMatchObject([
      { name: 'Material', missingTextures: [expect.stringMatching(/skin\.png$/)] },
    ])
  })

  test('instances and an unkeyed pose are as Blender shows them, and lost motion is named', async () => {
    const kit = join(scratchFolder(), 'kit.blend')
    spawnSync(BLENDER, ['-b', '--factory-startup', '--python-expr', INSTANCES_PROJECT_SCRIPT, '--', kit])
    const scene = await importModel(kit)
    expect(scene.triangles).toBe(12 * 12)
    expectNear([scene.bounds.min, scene.bounds.max], [-2, -2, -2, 10, 2, 6], 1e-5)
    expect(scene.warnings).toEqual(['Motion by constraints and drivers is not played: "Driven".'])
    const red = scene.materials.findIndex(({ name }) => name === 'Red')
    expect(scene.materials[red]).toMatchObject({ baseColor: [1, 0, 0, 1], metallic: 0 })
    expect(
      scene.meshes.flatMap(({ primitives }) => primitives).find(({ material }) => material === red).colors,
    ).toBeNull()
  }, 60_000)

  test('faces stay as they were authored, in each material', async () => {
    const prism = join(scratchFolder(), 'prism.blend')
    spawnSync(BLENDER, ['-b', '--factory-startup', '--python-expr', PRISM_PROJECT_SCRIPT, '--', prism])
    const [{ primitives }] = (await importModel(prism)).meshes
    expect(primitives.map(({ faceRuns }) => [...faceRuns].sort())).toEqual([
      [2, 2, 2, 2, 4],
      [2, 2, 4],
    ])
    expect(primitives.map((primitive) => borderIndices(primitive).length / 2)).toEqual([4 * 4 + 6, 2 * 4 + 6])
  }, 60_000)

  test("a damaged project is refused in Blender's words", async () => {
    await expect(open({ 'a.blend': 'BLENDER-v300 and no more' })).rejects.toThrow(/Blender could not convert it: \w/)
  })
})

test('without Blender, the message says that installing it is enough, and a folder lists only what opens', async () => {
  vi.stubEnv('CLIPSPACE_BLENDER', '')
  const path = writeFiles({ 'a.blend': 'BLENDER-v400', 'b.obj': 'v 0 0 0' })
  await expect(importModel(path)).rejects.toThrow(/Installing Blender is enough.*in Blender, use File > Export/i)
  await expect(importModel(path)).rejects.toMatchObject({ details: { code: 'blender-not-found' } })
  expect(await findOpenableModels(dirname(path))).toEqual([join(dirname(path), 'b.obj')])
})

test('without Blender, a review still accounts for every project in a folder', async () => {
  vi.stubEnv('CLIPSPACE_BLENDER', '')
  const folder = dirname(writeFiles({ 'a.blend': 'BLENDER-v400', 'b.obj': 'v 0 0 0', 'c.blend': 'BLENDER-v400' }))
  expect(await findFilesToReview(folder)).toEqual(['b.obj', 'a.blend', 'c.blend'].map((name) => join(folder, name)))
})

describe.skipIf(process.platform === 'win32')('with a fake Blender that never ends', () => {
  function createFakeBlender() {
    const program = join(scratchFolder(), 'blender')
    writeFileSync(program, '#!/bin/sh\necho "$$ $PWD" > "$0.started"\nexec sleep 100\n')
    chmodSync(program, 0o755)
    /** Returns the fake's process id and its working folder. */
    const readPidAndFolder = () => readFileSync(`${program}.started`, 'utf8').trim().split(' ')
    const isRunning = () =>
      /^[RSD]/.test(spawnSync('ps', ['-o', 'stat=', '-p', readPidAndFolder()[0]], { encoding: 'utf8' }).stdout.trim())
    return { program, readPidAndFolder, isRunning, path: writeFiles({ 'a.blend': 'BLENDER', 'b.obj': 'v 0 0 0' }) }
  }

  test('the one that the user chose is used, for an opened file only, and is stopped at the time limit', async () => {
    const { program, readPidAndFolder, isRunning, path } = createFakeBlender()
    vi.stubEnv('CLIPSPACE_DATA_DIR', scratchFolder())
    vi.stubEnv('CLIPSPACE_BLENDER_SECONDS', '1')
    await expect(WORKER_TASKS.saveBlenderPath(path.replace('a.blend', 'b.obj'))).rejects.toThrow(
      /not Blender's program/,
    )
    await WORKER_TASKS.saveBlenderPath(program)
    expect([(await findOpenableModels(dirname(path))).at(-1), existsSync(`${program}.started`)]).toEqual([path, false])
    const importing = importModel(path)
    await expect(importing).rejects.toThrow(/took more than 1 s/)
    await expect(importing).rejects.toMatchObject({ details: { code: 'blender-timed-out', seconds: 1 } })
    expect([isRunning(), existsSync(readPidAndFolder()[1])]).toEqual([false, false])
  })

  test('ending the importer ends it, and removes its folder', async () => {
    const { program, readPidAndFolder, isRunning, path } = createFakeBlender()
    const command = spawn(process.execPath, [join(ROOT, 'scripts/clipspace.mjs'), 'inspect', path], {
      env: { ...process.env, CLIPSPACE_BLENDER: program },
    })
    await vi.waitFor(() => expect(isRunning()).toBe(true), 20_000)
    command.kill()
    await vi.waitFor(() => expect([isRunning(), existsSync(readPidAndFolder()[1])]).toEqual([false, false]), 20_000)
  })
})
