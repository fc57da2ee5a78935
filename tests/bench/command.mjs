// Compares `clipspace render` with F3D, each measured as a whole process.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { root } from '../../scripts/setup/shell.mjs'
import { formatMeasurement, medians, newFolder, ratio, wholeProcess } from './measure.mjs'

const CLIPSPACE = join(root, 'scripts', 'clipspace.mjs')

/** Returns a table row for each file, with the time and the peak memory that rendering it to a PNG takes. */
export async function measureRenderCommand(files) {
  const hasF3d = !spawnSync('f3d', ['--version']).error
  if (!hasF3d) console.log('F3D is not installed, so it is left out.')
  const rows = {}
  for (const [name, file] of Object.entries(files)) {
    const output = join(newFolder(), 'out.png')
    const ours = [process.execPath, CLIPSPACE, 'render', file, '-o', output, '--size', '1280x720']
    const f3d = ['f3d', '--dry-run', file, `--output=${output}`, '--resolution=1280,720']
    const measureBoth = async (quantity) => ({
      ours: await wholeProcess(ours, quantity),
      theirs: hasF3d ? await wholeProcess(f3d, quantity) : null,
    })
    const ms = await medians(() => measureBoth('time'))
    const mb = await measureBoth('memory')
    rows[name] = {
      'Clipspace ms': formatMeasurement(ms.ours),
      'Clipspace MB': formatMeasurement(mb.ours),
      ...(hasF3d && {
        'F3D ms': formatMeasurement(ms.theirs),
        'F3D MB': formatMeasurement(mb.theirs),
        'time ratio': ratio(ms.ours, ms.theirs),
        'memory ratio': ratio(mb.ours, mb.theirs),
      }),
    }
  }
  return rows
}
