import { DEPTH_FORMATS } from '@core/depth/setup'
import type { GpuReport } from '@core/ipc/job'
import { version } from '../../package.json'
import { runInHiddenWindow, type RunElectron } from './hidden-window'
import { EXIT, formatTable, printResult, type JsonFlag } from './output'

/** Runs `clipspace doctor`, which prints the versions in use and what the graphics driver supports. */
export async function runDoctor(flags: JsonFlag, runElectron: RunElectron): Promise<number> {
  const { fields } = await runInHiddenWindow<GpuReport & { electron: string; executable: string }>(
    { kind: 'doctor' },
    runElectron,
  )
  const lines = formatTable([
    ['Clipspace', version],
    ['Electron', `${fields.electron} (${fields.executable})`],
    ['GPU', fields.gpu],
    ['Direct3D range', fields.clipControl ? 'native (EXT_clip_control)' : 'emulated'],
    ...DEPTH_FORMATS.map((format) => [format.toUpperCase(), fields.formats[format]] as const),
  ])
  printResult(flags, { version, ...fields }, lines)
  return EXIT.fine
}
