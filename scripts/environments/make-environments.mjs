// Writes resources/environments. The two photographs are Poly Haven's (CC0), from the package @pmndrs/assets.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { runnerImport } from 'vite'
import { root } from '../setup/shell.mjs'
import { studioLight } from './studio.mjs'

/** Each photograph is scaled to this mean luminance, so that changing the environment keeps the exposure. */
const MEAN_LUMINANCE = 0.7

/** Imports one of the app's TypeScript modules. @param {string} path */
const importSource = async (path) =>
  (await runnerImport(join(root, path), { resolve: { alias: { '@core': join(root, 'core') } } })).module
const { panoramaDirection, prefilter } = await importSource('core/light/prefilter.ts')
const { packEnvironment } = await importSource('core/light/environment.ts')
const { readPanorama } = await importSource('main/import/environment/read-panorama.ts')

/** Renders the studio as an equirectangular panorama of linear RGB. */
function renderStudio() {
  const size = { width: 1024, height: 512 }
  const values = new Float32Array(3 * size.width * size.height)
  for (let texel = 0; texel < values.length / 3; texel++) {
    const direction = panoramaDirection(size, texel % size.width, Math.floor(texel / size.width))
    values.set(studioLight(direction), 3 * texel)
  }
  return { ...size, values }
}

/** Reads one of the package's panoramas, and scales it to the common exposure. @param {string} name */
async function loadPhotograph(name) {
  const uri = (await import(`@pmndrs/assets/hdri/${name}.exr.js`)).default
  const panorama = readPanorama(Buffer.from(uri.slice(uri.indexOf(',')), 'base64'))
  const [red, green, blue] = prefilter(panorama).diffuse
  const luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
  const gain = MEAN_LUMINANCE / luminance
  return { ...panorama, values: panorama.values.map((/** @type {number} */ value) => value * gain) }
}

const panoramas = {
  studio: renderStudio(),
  sunset: await loadPhotograph('sunset'),
  warehouse: await loadPhotograph('warehouse'),
}
for (const [name, panorama] of Object.entries(panoramas)) {
  writeFileSync(join(root, 'resources', 'environments', `${name}.gz`), gzipSync(packEnvironment(prefilter(panorama))))
}
