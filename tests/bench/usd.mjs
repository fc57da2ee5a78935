// Times `clipspace inspect` on USD text, as a whole process.
import { writeFileSync } from 'node:fs'
import { measureCommand, medians } from './measure.mjs'
import { fileOf, rippledTorus } from './workloads.mjs'

function mesh(name, { positions, indices }) {
  const points = Array.from(
    { length: positions.length / 3 },
    (_, i) => `(${[...positions.subarray(3 * i, 3 * i + 3)].map((value) => value.toFixed(6)).join(', ')})`,
  )
  return `def Mesh "${name}"
{
    int[] faceVertexCounts = [${Array(indices.length / 3)
      .fill(3)
      .join(', ')}]
    int[] faceVertexIndices = [${indices.join(', ')}]
    point3f[] points = [${points.join(', ')}]
}\n`
}

const stage = (name, body) => ({
  name,
  write: (path) => writeFileSync(path, `#usda 1.0\ndef Xform "World"\n{\n${body()}}\n`),
})
const SMALL = { positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0), indices: [0, 1, 2, 0, 2, 3] }
const many = (count) =>
  stage(`${count}-meshes.usda`, () => Array.from({ length: count }, (_, i) => mesh(`Part${i}`, SMALL)).join(''))

const CASES = {
  '4,000 meshes': many(4000),
  '16,000 meshes': many(16_000),
  '64,000 meshes': many(64_000),
  'one mesh of 500,000 triangles': stage('large.usda', () => mesh('Torus', rippledTorus(5e5))),
}

export async function usd() {
  const rows = {}
  for (const [name, workload] of Object.entries(CASES)) {
    const path = await fileOf(workload)
    rows[name] = await medians(() => {
      const [cost, { triangles }] = measureCommand('inspect', path)
      return { ...cost, triangles }
    })
  }
  return rows
}
