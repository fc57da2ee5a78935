// The command line: it defines the commands and runs the one that is called. It runs under plain Node, and starts
// Electron only for the commands that draw.
import { CommanderError, type Command } from 'commander'
import { UserError } from '@core/basics/errors'
import { resolveView } from '@core/camera/view-options'
import { version } from '../../package.json'
import { describeFileError, errnoOf } from '../file-errors'
import { runDepth } from './depth'
import { runDoctor } from './doctor'
import { runFlicker } from './flicker'
import type { RunElectron } from './hidden-window'
import { runInspect } from './inspect'
import { EXIT, printError } from './output'
import { withPlayerFlags } from './player-flags'
import { pixelArgument, runProbe } from './probe'
import { runRender, withPoseFlags, withRenderFlags } from './render'
import { runReport, withReportFlags } from './report'
import { numberArgument, resolveViewFlags, withViewFlags } from './view-flags'
import { expandWildcards } from './wildcards'
import { checkFilesExist, windowCommand, type WindowFlags } from './window-command'
import { runZfight } from './zfight'

/** Throws if the files or the view flags are wrong, so that the error appears in the terminal and no window opens. */
async function checkWindowCall(files: readonly string[], flags: WindowFlags): Promise<void> {
  checkFilesExist(files)
  // The view is resolved only to check it. The eye is left out, since the point that it looks at depends on the model.
  resolveView({ ...(await resolveViewFlags(flags, files[0])), eye: undefined }, null, 1)
}

const expandAll = (files: readonly string[]): string[] => files.flatMap((file) => expandWildcards(file))

function expandToOneFile(pattern: string): string {
  const files = expandWildcards(pattern)
  if (files.length > 1) throw new UserError(`"${pattern}" matches ${files.length} files, and this command takes one.`)
  return files[0]
}

/** Defines every command. `onStatus` is called with the exit status of the one that runs. */
function createProgram(args: string[], runElectron: RunElectron, onStatus: (status: number) => void): Command {
  const program = windowCommand()
    .description('A 3D model inspector. Without a command, it opens the window.')
    .version(version)
    .enablePositionalOptions()
    .helpCommand(true)
    .exitOverride()
    // View flags count before the command's name as they do after it.
    .hook('preSubcommand', (root, command) => {
      for (const [name, value] of Object.entries(root.opts())) command.setOptionValue(name, value)
    })
  const setAction = (command: Command, run: (...args: never[]) => Promise<number>): Command =>
    command.action(async (...actionArgs) => onStatus(await run(...(actionArgs as never[]))))
  const addCommand = (usage: string, summary: string): Command =>
    program.command(usage).description(summary).option('--json', 'print one line of JSON for each result')

  setAction(program, async (files: string[], flags: WindowFlags) => {
    await checkWindowCall(expandAll(files), flags)
    const windowArgs = args.flatMap((arg) => (files.includes(arg) ? expandWildcards(arg) : arg))
    return (await runElectron(windowArgs, { visible: true })).status
  })

  const inspect = addCommand('inspect <files...>', "count a model's triangles and measure its box")
  withPoseFlags(withPlayerFlags(inspect)).option('--checks', 'look for faults too, and exit with 1 if one is an error')
  setAction(inspect, (files, flags) => runInspect(expandAll(files), flags))

  const depth = addCommand('depth', 'work out the depth precision at a distance')
  withViewFlags(depth).requiredOption('--at <distance>', 'the distance in front of the camera', numberArgument)
  setAction(depth, runDepth)

  const render = addCommand('render <file>', 'draw the model alone on a transparent background')
  withRenderFlags(withViewFlags(render))
  setAction(render, (file, flags) => runRender(expandToOneFile(file), flags, runElectron))

  const flicker = addCommand('flicker <files...>', 'find the flicker that a player would see, and its cures')
  withPlayerFlags(flicker).option('--lod <number>', 'the level of detail to judge (default: the first)', numberArgument)
  setAction(flicker, (files, flags) => runFlicker(expandAll(files), flags))

  const zfight = addCommand('zfight <file>', 'list the surfaces that overlap, whether or not anyone sees it')
  withViewFlags(zfight).option(
    '--distance <distance>',
    'the farthest the model is seen from (default: far, or ten diagonals if that is less)',
    numberArgument,
  )
  setAction(zfight, (file, flags) => runZfight(expandToOneFile(file), flags))

  const probe = addCommand('probe <file>', 'follow a pixel back to the model, and read its depth from the GPU')
  withViewFlags(probe)
    .requiredOption('--pixel <X,Y>', 'counted from the top left; may be repeated', pixelArgument)
    .option('--layers', 'list every surface under the pixel, nearest first')
  setAction(probe, (file, flags) => runProbe(expandToOneFile(file), flags, runElectron))

  const report = addCommand('report <files...>', 'review models, folders and zips, and write one page on them all')
  withReportFlags(report)
  setAction(report, (files, flags) => runReport(expandAll(files), flags, runElectron))

  const doctor = addCommand('doctor', 'test the runtime and the graphics driver')
  setAction(doctor, (flags) => runDoctor(flags, runElectron))

  return program
}

/** Runs the command that `args` name, and resolves to the exit status. It rejects only for a bug. */
export async function runCli(args: string[], runElectron: RunElectron): Promise<number> {
  let status: number = EXIT.fine
  const program = createProgram(args, runElectron, (commandStatus) => {
    status = commandStatus
  })
  process.stdout.on('error', (error) => {
    // A reader such as `head` may stop listening early. The work goes on, so that the exit status is still right.
    if (errnoOf(error) === 'EPIPE') return
    printError(`The results could not be written. ${describeFileError(error)}`)
    process.exit(EXIT.failed)
  })
  try {
    await program.parseAsync(args, { from: 'user' })
    return status
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.fine : EXIT.failed
    if (!(error instanceof UserError)) throw error
    printError(error.message)
    return EXIT.failed
  }
}
