// Runs the benchmarks and prints their tables. `npm run bench` runs them all. Arguments choose sections by their names
// and workloads by the start of a word in theirs, as in `npm run bench -- open frames 1M parts`.
import { cpus } from 'node:os'
import { join } from 'node:path'
import { root } from '../../scripts/setup/shell.mjs'
import { measureRenderCommand } from './command.mjs'
import { frameCpu } from './frame-cpu.mjs'
import { RUNS, runtime } from './measure.mjs'
import { readers } from './readers.mjs'
import { frames, launch, measureOpening, measureRefining, repetition, responsiveness } from './window.mjs'
import { fileOf, WORKLOADS } from './workloads.mjs'
import { flicker, overlaps } from './zfight.mjs'

const SAMPLE = join(root, 'resources', 'samples', 'kiosk.glb')

/** Each section's title, and the function that takes the chosen workloads' paths by name and returns its table. */
const SECTIONS = {
  open: ['From the drop to the first picture, and to the whole model', measureOpening],
  frames: ['One frame', frames],
  cpu: ["The UI thread's processor time for a frame", async () => frameCpu(await fileOf(WORKLOADS.Character))],
  finish: [
    'From the whole picture to the finished one',
    async () => measureRefining({ Sample: SAMPLE, Character: await fileOf(WORKLOADS.Character) }),
  ],
  render: ['The render command', measureRenderCommand],
  window: ['The window, from the drop until its analyses are done', responsiveness],
  repeat: ['Loads in a row', async () => repetition([SAMPLE, await fileOf(WORKLOADS['1M GLB'])])],
  launch: ['Launch', launch],
  zfight: ['The list of overlaps', overlaps],
  readers: ['Reading USD text and DAE', readers],
  flicker: ['The flicker command', flicker],
}

const words = process.argv.slice(2)
const sections = Object.keys(SECTIONS).filter((name) => words.includes(name))
const patterns = words.filter((word) => !(word in SECTIONS)).map((word) => new RegExp(`\\b${word}`, 'i'))
const files = {}
for (const [name, workload] of Object.entries(WORKLOADS)) {
  if (patterns.length === 0 || patterns.some((pattern) => pattern.test(name))) files[name] = await fileOf(workload)
}

console.log(
  `Medians of ${RUNS}, on ${cpus().length} cores of ${cpus()[0].model}, with software rendering (llvmpipe) at 1280×720`,
)
for (const name of sections.length > 0 ? sections : Object.keys(SECTIONS)) {
  const [title, run] = SECTIONS[name]
  console.log(`\n${title}`)
  console.table(await run(files))
}
runtime.stop()
