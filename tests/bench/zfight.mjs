// Times `clipspace zfight` and `clipspace flicker` as whole processes, reading the file included.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/setup/shell.mjs'
import { measureCommand, medians } from './measure.mjs'
import { fileOf, rippledTorus, WORKLOADS, writeGlb } from './workloads.mjs'

const OVERLAP_CASES = {
  'torus, 1M triangles': WORKLOADS['1M GLB'],
  'torus, 10M triangles': WORKLOADS['10M GLB'],
  'two shells 1 mm apart, 1M in all': {
    name: 'shells.glb',
    write: (path) => writeGlb(path, [rippledTorus(4e5), rippledTorus(6e5, 0.001)]),
  },
  '10,000 stacked copies of 1,000': {
    name: 'stack.glb',
    write: (path) => writeGlb(path, [rippledTorus(1000)], 10_000),
  },
}
const FLICKER_CASES = {
  'torus, 1M triangles': WORKLOADS['1M GLB'],
  'two shells of two colours, 1 mm apart, 1M in all': {
    name: 'painted-shells.glb',
    write: (path) => writeGlb(path, [rippledTorus(4e5), { ...rippledTorus(6e5, 0.001), color: [1, 0, 0, 1] }]),
  },
}

/** Returns a table row for each case of `clipspace zfight`. */
export async function overlaps() {
  const rows = {}
  for (const [name, workload] of Object.entries(OVERLAP_CASES)) {
    const path = await fileOf(workload)
    rows[name] = await medians(() => {
      const [cost, { findings, truncated }] = measureCommand('zfight', path, '--engine threejs --distance 100')
      return { ...cost, findings: findings.length, truncated }
    })
  }
  return rows
}

/**
 * Returns a table row for each case of `clipspace flicker`, and for the real scenes if the reference data is at hand.
 */
export async function flicker() {
  const folder = join(process.env.CLIPSPACE_REFERENCE_DIR ?? join(root, '..', 'shared'), 'flicker')
  const listPath = join(folder, 'scenes.json')
  if (!existsSync(listPath)) console.log(`The real scenes are skipped: there is no ${listPath}.`)
  const scenes = Object.entries(existsSync(listPath) ? JSON.parse(readFileSync(listPath, 'utf8')) : {})
  const runs = scenes.map(([name, { file, distance }]) => [name, join(folder, file), distance])
  for (const [name, workload] of Object.entries(FLICKER_CASES)) runs.push([name, await fileOf(workload), 100])
  const rows = {}
  for (const [name, path, distance] of runs) {
    for (const engine of ['threejs', 'mobile16']) {
      rows[`${name}, ${engine}`] = await medians(() => {
        const [cost, { places, complete }] = measureCommand(
          'flicker',
          path,
          `--engine ${engine} --distance ${distance}`,
        )
        return { ...cost, places: places.length, complete }
      })
    }
  }
  return rows
}
