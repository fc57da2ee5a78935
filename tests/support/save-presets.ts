// A stand-in for a running copy of the app: saves presets named NAME-0, NAME-1… and prints each name once it is saved.
import { DEFAULT_VIEW } from '@core/camera/view'
import { PresetStore } from '@main/storage/preset-store'

const [folder, name, count] = process.argv.slice(2)
const store = new PresetStore(folder, console.error)
const thumbnail = `data:image/jpeg;base64,${'A'.repeat(20_000)}`
for (let i = 0; i < Number(count); i++) {
  await store.add({ name: `${name}-${i}`, scope: 'global', view: DEFAULT_VIEW, thumbnail }, null)
  console.log(`${name}-${i}`)
}
