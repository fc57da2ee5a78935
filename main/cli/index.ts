// The command line. It runs under plain Node, and starts Electron only for what needs to draw.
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

/** What is wrong with the call is said in the terminal, before any window opens. */
async function checkWindowCall(files: readonly string[], flags: WindowFlags): Promise<void> {
  checkFilesExist(files)
  resolveView({ ...(await resolveViewFlags(flags, files[0])), eye: undefined }, null, 1)
}

const expandAll = (files: readonly string[]): string[] => files.flatMap((file) => expandWildcards(file))

function expandToOneFile(pattern: string): string {
  const files = expandWildcards(pattern)
  if (files.length > 1) throw new UserError(`"${pattern}" matches ${files.length} files, and this command takes one.`)
  return files[0]
}

/** Resolves to the exit status. */
export async function runCli(args: string[], runElectron: RunElectron): Promise<number> {
  let status: number = EXIT.fine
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
  const define = (command: Command, run: (...args: never[]) => Promise<number>): Command =>
    command.action(async (...actionArgs) => void (status = await run(...(actionArgs as never[]))))
  const subcommand = (usage: string, summary: string): Command =>
    program.command(usage).description(summary).option('--json', 'print one line of JSON for each result')

  define(program, async (files: string[], flags: WindowFlags) => {
    await checkWindowCall(expandAll(files), flags)
    const passed = args.flatMap((arg) => (files.includes(arg) ? expandWildcards(arg) : arg))
    return (await runElectron(passed, { visible: true })).status
  })
  define(
    withPoseFlags(
      withPlayerFlags(subcommand('inspect <files...>', "count a model's triangles and measure its box")),
    ).option('--checks', 'look for faults too, and exit with 1 if one is an error'),
    (files, flags) => runInspect(expandAll(files), flags),
  )
  define(
    withViewFlags(subcommand('depth', 'work out the depth precision at a distance')).requiredOption(
      '--at <distance>',
      'the distance in front of the camera',
      numberArgument,
    ),
    runDepth,
  )
  define(
    withRenderFlags(withViewFlags(subcommand('render <file>', 'draw the model alone on a transparent background'))),
    (file, flags) => runRender(expandToOneFile(file), flags, runElectron),
  )
  define(
    withPlayerFlags(subcommand('flicker <files...>', 'find the flicker that a player would see, and its cures')).option(
      '--lod <number>',
      'the level of detail to judge (default: the first)',
      numberArgument,
    ),
    (files, flags) => runFlicker(expandAll(files), flags),
  )
  define(
    withViewFlags(subcommand('zfight <file>', 'list the surfaces that overlap, whether or not anyone sees it')).option(
      '--distance <distance>',
      'the farthest the model is seen from (default: far, or ten diagonals if that is less)',
      numberArgument,
    ),
    (file, flags) => runZfight(expandToOneFile(file), flags),
  )
  define(
    withViewFlags(subcommand('probe <file>', 'follow a pixel back to the model, and read its depth from the GPU'))
      .requiredOption('--pixel <X,Y>', 'counted from the top left; may be repeated', pixelArgument)
      .option('--layers', 'list every surface under the pixel, nearest first'),
    (file, flags) => runProbe(expandToOneFile(file), flags, runElectron),
  )
  define(
    withReportFlags(subcommand('report <files...>', 'review models, folders and zips, and write one page on them all')),
    (files, flags) => runReport(expandAll(files), flags, runElectron),
  )
  define(subcommand('doctor', 'test the runtime and the graphics driver'), (flags) => runDoctor(flags, runElectron))

  process.stdout.on('error', (error) => {
    // A reader such as `head` may stop listening early. The work goes on, so that the status is true.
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
