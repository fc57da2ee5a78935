// A script that saves presets as a running copy of the app would. Its arguments are FOLDER, NAME and COUNT. It names
// the presets NAME-0, NAME-1 and so on, and prints each name once that preset is saved.
import { DEFAULT_VIEW } from '@core/camera/view'
import { PresetStore } from '@main/storage/preset-store'

const [folder, name, count] = process.argv.slice(2)
const store = new PresetStore(folder, console.error)
const thumbnail = `data:image/jpeg;base64,${'A'.repeat(20_000)}`
for (let i = 0; i < Number(count); i++) {
  await store.add({ name: `${name}-${i}`, scope: 'global', view: DEFAULT_VIEW, thumbnail }, null)
  console.log(`${name}-${i}`)
}
