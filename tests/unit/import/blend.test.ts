import { spawn, spawnSync } from 'node:child_process'
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { findBlender } from '@main/import/blend/find-blender'
import { ERRANDS } from '@main/import/errands'
import { importModel } from '@main/import/import-model'
import { modelsAt } from '@main/import/sources/locate'
import { ROOT, scratchFolder, writeFiles } from '../../support/files'
import { zip } from '../../support/formats'
import { png } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { open } from './helpers'

afterEach(() => vi.unstubAllEnvs())

const BLENDER = findBlender()
if (!BLENDER) console.warn('Skipped the tests that need the real Blender: it is not installed.')

/** Three cubes by a modifier, textured; a hidden ball with a shown child; and a script that would leave a file. */
const MAKE = `import bpy, os, sys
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

describe.skipIf(!BLENDER)('with the real Blender', () => {
  let path
  beforeAll(() => {
    const folder = dirname(writeFiles({ 'skin.png': png([[[0, 255, 0]]]) }))
    spawnSync(BLENDER, ['-b', '--factory-startup', '--python-expr', MAKE, '--', folder])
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

  test("a damaged one is refused in Blender's words", async () => {
    await expect(open({ 'a.blend': 'BLENDER-v300 and no more' })).rejects.toThrow(/Blender could not convert it: \w/)
  })
})

test('without Blender, the message says that installing it is enough, and a folder lists only what opens', async () => {
  vi.stubEnv('CLIPSPACE_BLENDER', '')
  const path = writeFiles({ 'a.blend': 'BLENDER-v400', 'b.obj': 'v 0 0 0' })
  await expect(importModel(path)).rejects.toThrow(/Installing Blender is enough.*in Blender, use File > Export/i)
  expect(await modelsAt(dirname(path))).toEqual([join(dirname(path), 'b.obj')])
})

describe.skipIf(process.platform === 'win32')('with a stand-in that never ends', () => {
  function standIn() {
    const program = join(scratchFolder(), 'blender')
    writeFileSync(program, '#!/bin/sh\necho "$$ $PWD" > "$0.started"\nexec sleep 100\n')
    chmodSync(program, 0o755)
    const started = () => readFileSync(`${program}.started`, 'utf8').trim().split(' ')
    const isRunning = () =>
      /^[RSD]/.test(spawnSync('ps', ['-o', 'stat=', '-p', started()[0]], { encoding: 'utf8' }).stdout.trim())
    return { program, started, isRunning, path: writeFiles({ 'a.blend': 'BLENDER', 'b.obj': 'v 0 0 0' }) }
  }

  test('one that was pointed at is used, for an opened file only, and is stopped at the time limit', async () => {
    const { program, started, isRunning, path } = standIn()
    vi.stubEnv('CLIPSPACE_DATA_DIR', scratchFolder())
    vi.stubEnv('CLIPSPACE_BLENDER_SECONDS', '1')
    await expect(ERRANDS.keepBlender(path.replace('a.blend', 'b.obj'))).rejects.toThrow(/not Blender's program/)
    await ERRANDS.keepBlender(program)
    expect([(await modelsAt(dirname(path))).at(-1), existsSync(`${program}.started`)]).toEqual([path, false])
    await expect(importModel(path)).rejects.toThrow(/took more than 1 s/)
    expect([isRunning(), existsSync(started()[1])]).toEqual([false, false])
  })

  test('ending the importer ends it, and removes its folder', async () => {
    const { program, started, isRunning, path } = standIn()
    const command = spawn(process.execPath, [join(ROOT, 'scripts/clipspace.mjs'), 'inspect', path], {
      env: { ...process.env, CLIPSPACE_BLENDER: program },
    })
    await vi.waitFor(() => expect(isRunning()).toBe(true), 20_000)
    command.kill()
    await vi.waitFor(() => expect([isRunning(), existsSync(started()[1])]).toEqual([false, false]), 20_000)
  })
})
