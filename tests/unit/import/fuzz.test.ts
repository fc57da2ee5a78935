// Damaged copies of small files go through the real command, under a cap on time and memory.
// CLIPSPACE_FUZZ_ROUNDS makes the run longer; each round has a seed of its own.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { removeScratch, ROOT, writeFiles } from '../../support/files'
import { FBX_RIG, fbxBinary, fbxText, glb, threeMfModel, threeMfTriangle, zip } from '../../support/formats'
import { box, gltfScene, obj } from '../../support/models'
import { DAE_RIG, FBX_6_TAKE, fbxSlide, GLTF_POINTERS } from '../../support/motion'
import { CRATE_WITH_ARCS } from '../../support/usd'

const ROUNDS = Number(process.env.CLIPSPACE_FUZZ_ROUNDS ?? 1)
const FILES_PER_SAMPLE = 150
const MAX_SECONDS = 60
const MAX_MEGABYTES = 1000

const CUBE = box([0, 0, 0], [1, 1, 1])
const GLTF = gltfScene([
  { children: [1], scale: [1, 2, 3] },
  { faces: CUBE, normal: [0, 0, 1] },
])
const plyHeader = (format) =>
  `ply\nformat ${format} 1.0\nelement vertex 4\nproperty uchar x\nproperty uchar y\nproperty uchar z\nelement face 2\nproperty list uchar uchar vertex_indices\nproperty uchar red\nend_header\n`
const PLY_BODY = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 4, 0, 1, 2, 3, 9, 3, 0, 1, 2, 9]
const SAMPLE_FILES = {
  'a.obj': `${obj({ cube: CUBE })}\nvt 0 1\nvn 0 0 1\ns 1\nf 1/1/1 2/1/1 3//1 4 5\nl 1 2\np 3`,
  'a.stl':
    'solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid a\n',
  'binary.stl': Buffer.concat([Buffer.alloc(80), Buffer.from([2, 0, 0, 0]), Buffer.alloc(100, 63)]),
  'a.ply': plyHeader('ascii') + PLY_BODY.join(' '),
  'binary.ply': Buffer.concat([Buffer.from(plyHeader('binary_little_endian')), Buffer.from(PLY_BODY)]),
  'a.off': 'COFF\n4 2 0\n0 0 0 1 0 0\n1 0 0 1 0 0\n1 1 0 1 0 0\n0 1 0 1 0 0\n4 0 1 2 3 255 0 0\n2 0 1\n',
  'a.gltf': GLTF,
  'a.glb': glb(GLTF),
  'a.fbx': fbxText(FBX_RIG),
  'binary.fbx': fbxBinary(FBX_RIG),
  'a.3mf': threeMfModel(
    `<colorgroup id="7"><color color="#FF0000"/></colorgroup>${threeMfTriangle(1, 'pid="7" p1="0"')}`,
    '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 1 2 3"/>',
  ),
  'keys.fbx': fbxText(
    fbxSlide(
      [
        [0, 0],
        [1, 2],
        [3, 1],
      ],
      { flags: 0x108, beyond: [['Post-Extrapolation', [], [['Type', ['M']]]]] },
    ),
  ),
  'old.fbx': FBX_6_TAKE,
  'a.dae': DAE_RIG,
  'pointer.gltf': GLTF_POINTERS,
  'layers.3mf': threeMfModel(
    `<basematerials id="5"><base displaycolor="#0000FF"/></basematerials><colorgroup id="6"><color color="#FF000080"/><color color="#00FF00"/></colorgroup><multiproperties id="7" pids="5 6"><multi pindices="0 0"/><multi pindices="0 1"/></multiproperties>${threeMfTriangle(1, 'pid="7" p1="0" p2="1"')}`,
    '<item objectid="1"/>',
  ),
  'a.obj.gz': gzipSync(obj({ cube: CUBE })),
  'a.usda': readFileSync(join(ROOT, 'tests', 'fixtures', 'stage.usda')),
  'a.usdc': readFileSync(join(ROOT, 'tests', 'fixtures', 'stage.usdc')),
  'arcs.usdc': CRATE_WITH_ARCS,
  'a.zip': zip({ 'a.obj': obj({ cube: CUBE }) }),
}

/** Numbers that tend to break a parser, as a count or as an index. */
const EXTREME_NUMBERS = [
  '-1',
  '0',
  '7',
  '0.5',
  '65536',
  '2147483648',
  '4294967295',
  '1e308',
  '99999999999999999999',
  'NaN',
  '',
]
const arbitraryEdit = fc.tuple(
  fc.constantFrom('byte', 'word', 'number', 'number', 'cut', 'drop', 'repeat'),
  fc.nat(1e6),
  fc.nat(1e6),
)

/** Applies one edit to a file, which is given as Latin-1 text. `variant` picks the new bytes, or the edit's length. */
function mutate(text, [kind, position, variant]) {
  const offset = position % (text.length || 1)
  const before = text.slice(0, offset)
  switch (kind) {
    case 'byte':
      return before + String.fromCharCode(variant % 256) + text.slice(offset + 1)
    case 'word':
      return before + ['\xff\xff\xff\xff', '\xff\xff\xff\x7f', '\0\0\0\0'][variant % 3] + text.slice(offset + 4)
    case 'number':
      return before + text.slice(offset).replace(/-?\d+/, EXTREME_NUMBERS[variant % EXTREME_NUMBERS.length])
    case 'cut':
      return before
    case 'drop':
      return before + text.slice(offset + (variant % 20))
    case 'repeat':
      return text.slice(0, offset + (variant % 60)) + text.slice(offset)
  }
}

test.each(Array.from({ length: ROUNDS }, (_, round) => round))(
  'round %d: every damaged file opens or is refused in our own words',
  (round) => {
    const files = Object.entries(SAMPLE_FILES).flatMap(([name, content], sampleIndex) =>
      fc
        .sample(fc.noBias(fc.array(arbitraryEdit, { minLength: 1, maxLength: 3 })), {
          seed: 100 * round + sampleIndex,
          numRuns: FILES_PER_SAMPLE,
        })
        .map((edits, i) => {
          const bytes = Buffer.from(edits.reduce(mutate, Buffer.from(content).toString('latin1')), 'latin1')
          return [`${i}-${name}`, name.endsWith('3mf') ? zip({ '3D/3dmodel.model': bytes }) : bytes]
        }),
    )
    const printPeakMemory = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))'
    const command = [
      '--import',
      printPeakMemory,
      join(ROOT, 'scripts/clipspace.mjs'),
      'inspect',
      '--json',
      ...files.map(([name]) => name),
    ]
    const cwd = dirname(writeFiles(Object.fromEntries(files)))
    const { stdout, stderr } = spawnSync(process.execPath, command, {
      cwd,
      encoding: 'utf8',
      timeout: MAX_SECONDS * 1000,
      maxBuffer: 1 << 26,
    })
    const results = stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line))

    expect(files[results.length]?.[0], 'the file that it hung or died on').toBeUndefined()
    // This is how an exception that no reader expected comes out.
    expect(results.filter(({ error }) => error?.startsWith('It could not be read'))).toEqual([])
    expect(Number(stderr) / 1024).toBeLessThan(MAX_MEGABYTES)
    const openedFraction = results.filter(({ error }) => !error).length / results.length
    expect([openedFraction > 0.05, openedFraction < 0.95]).toEqual([true, true])
    removeScratch()
  },
  2 * MAX_SECONDS * 1000,
)
