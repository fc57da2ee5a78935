// Times `clipspace inspect` on USD text and on DAE, as a whole process.
import { writeFileSync } from 'node:fs'
import { measureCommand, medians } from './measure.mjs'
import { fileOf, rippledTorus } from './workloads.mjs'

/** The USD text of a triangle mesh. */
function usdMesh(name, { positions, indices }) {
  const points = Array.from(
    { length: positions.length / 3 },
    (_, i) => `(${[...positions.subarray(3 * i, 3 * i + 3)].map((value) => value.toFixed(6)).join(', ')})`,
  )
  const faceSizes = Array(indices.length / 3).fill(3)
  return `def Mesh "${name}"
{
    int[] faceVertexCounts = [${faceSizes.join(', ')}]
    int[] faceVertexIndices = [${indices.join(', ')}]
    point3f[] points = [${points.join(', ')}]
}\n`
}

/** A workload of USD text. `body` is a function, so that the text is only made if the file is not in the cache. */
const usdWorkload = (name, body) => ({
  name,
  write: (path) => writeFileSync(path, `#usda 1.0\ndef Xform "World"\n{\n${body()}}\n`),
})
const QUAD = { positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0), indices: [0, 1, 2, 0, 2, 3] }
const manyMeshesWorkload = (count) =>
  usdWorkload(`${count}-meshes.usda`, () => Array.from({ length: count }, (_, i) => usdMesh(`Part${i}`, QUAD)).join(''))

/**
 * The DAE text of a mesh as Blender writes it, where each corner has an index for its position, its normal and its UV.
 */
function colladaText({ positions, indices }) {
  const source = (id, values, stride) =>
    `<source id="${id}"><float_array id="${id}-a" count="${values.length}">${Array.from(values, (value) => value.toFixed(6)).join(' ')}</float_array>
<technique_common><accessor source="#${id}-a" count="${values.length / stride}" stride="${stride}"/></technique_common></source>`
  const normals = positions.map((value, i) => value / Math.hypot(...positions.subarray(i - (i % 3), i - (i % 3) + 3)))
  const uvs = positions.filter((_, i) => i % 3 < 2)
  const inputs = ['VERTEX', 'NORMAL', 'TEXCOORD'].map(
    (name, k) => `<input semantic="${name}" source="#${name}" offset="${k}"/>`,
  )
  return `<COLLADA version="1.4.1"><library_geometries><geometry id="g"><mesh>
${source('p', positions, 3)}${source('NORMAL', normals, 3)}${source('TEXCOORD', uvs, 2)}
<vertices id="VERTEX"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="${indices.length / 3}">${inputs.join('')}<p>${Array.from(indices, (i) => `${i} ${i} ${i}`).join(' ')}</p></triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node><instance_geometry url="#g"/></node></visual_scene></library_visual_scenes></COLLADA>`
}

const CASES = {
  'USD, 4,000 meshes': manyMeshesWorkload(4000),
  'USD, 16,000 meshes': manyMeshesWorkload(16_000),
  'USD, 64,000 meshes': manyMeshesWorkload(64_000),
  'USD, 500,000 triangles': usdWorkload('large.usda', () => usdMesh('Torus', rippledTorus(5e5))),
  'DAE, 500,000 triangles': { name: 'large.dae', write: (path) => writeFileSync(path, colladaText(rippledTorus(5e5))) },
}

/** Returns a table row for each case, with the time, the peak memory and the triangles that were read. */
export async function readers() {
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
