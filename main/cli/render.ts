// `clipspace render`: draws a model into a PNG file, with the window's own renderer.
import { resolve } from 'node:path'
import { Option, type Command } from 'commander'
import { keysOf } from '@core/basics/collections'
import { UserError } from '@core/basics/errors'
import {
  DEFAULT_LIGHTING,
  ENVIRONMENTS,
  isEnvironmentFile,
  TONE_MAPPINGS,
  type Lighting,
  type ToneMapping,
} from '@core/light/lighting'
import { SHADINGS, type Shading } from '@core/light/shading'
import { modelKey } from '../storage/model-key'
import { runInHiddenWindow, type RunElectron } from './hidden-window'
import { EXIT, formatWarnings, printResult, writeOutput, type JsonFlag } from './output'
import { DEFAULT_SIZE, numberArgument, resolveViewFlags, type ViewFlags } from './view-flags'

/** The parsed flags of the command. `withRenderFlags` describes each. */
export interface RenderFlags extends ViewFlags, JsonFlag {
  output: string
  shading: Shading
  time?: number
  clip?: string
  variant?: string
  environment: string
  rotation: number
  exposure: number
  toneMapping: ToneMapping
  refine?: true
  bloom?: true
  creases?: boolean
}

/** Adds the options that pose an animated model to a command. */
export const withPoseFlags = (command: Command): Command =>
  command
    .option('--time <seconds>', 'pose the model as its clip has it then', numberArgument)
    .option('--clip <name>', 'the clip for --time (default: the first)')

/** Adds the options of `RenderFlags`, other than the view flags, to a command. */
export const withRenderFlags = (command: Command): Command =>
  withPoseFlags(command)
    .requiredOption('-o, --output <file.png>', 'the picture to write')
    .addOption(new Option('--shading <name>', 'how surfaces are shaded').choices(SHADINGS).default('lit'))
    .option('--refine', 'the finished picture, with shadows and occlusion')
    .option('--bloom', 'a glow round what is emissive')
    .option('--creases', 'crease and silhouette lines (default: for STEP)')
    .option('--no-creases', 'none, even for STEP')
    .option('--variant <name>', 'a material variant')
    .option(
      '--environment <name|file>',
      `${keysOf(ENVIRONMENTS).join(', ')}, or an .hdr or .exr file`,
      DEFAULT_LIGHTING.environment,
    )
    .option('--rotation <degrees>', 'turn the environment', numberArgument, 0)
    .option('--exposure <stops>', 'each stop doubles the light', numberArgument, 0)
    .addOption(
      new Option('--tone-mapping <name>', 'how bright light is shown')
        .choices(keysOf(TONE_MAPPINGS))
        .default(DEFAULT_LIGHTING.toneMapping),
    )

/** Returns the lighting that the flags ask for, and the panorama's path if `--environment` names a file. */
function lightingFromFlags({ environment, rotation, exposure, toneMapping, refine, bloom }: RenderFlags): {
  lighting: Lighting
  environmentFile?: string
} {
  const bundledId = keysOf(ENVIRONMENTS).find((id) => id === environment.toLowerCase())
  if (!bundledId && !isEnvironmentFile(environment)) {
    throw new UserError(
      `"${environment}" is neither an .hdr or .exr file nor one of ${keysOf(ENVIRONMENTS).join(', ')}.`,
    )
  }
  return {
    lighting: {
      ...DEFAULT_LIGHTING,
      environment: bundledId ?? 'own',
      rotationDegrees: rotation,
      exposureStops: exposure,
      toneMapping,
      shadows: Boolean(refine),
      bloom: Boolean(bloom),
    },
    environmentFile: bundledId ? undefined : resolve(environment),
  }
}

/** Runs the command in a hidden window, writes the picture, and resolves to the exit status. */
export async function runRender(file: string, flags: RenderFlags, runElectron: RunElectron): Promise<number> {
  const { output, shading, time, clip, variant, creases, size = DEFAULT_SIZE } = flags
  if (modelKey(output) === modelKey(file)) {
    throw new UserError('The picture would overwrite the model. Choose another -o.')
  }
  const viewOptions = await resolveViewFlags(flags, file)
  const job = {
    kind: 'render',
    file: resolve(file),
    size,
    shading,
    time,
    clip,
    variant,
    creases,
    viewOptions,
    ...lightingFromFlags(flags),
  } as const
  const { fields, png } = await runInHiddenWindow<{ openToFirstFrameMs: number; warnings: string[] }>(job, runElectron)
  if (!png) throw new UserError('The window drew no picture.')
  writeOutput(output, png)
  printResult(flags, { output, ...fields }, [
    `Wrote ${output} (${size.width}×${size.height}); the first frame took ${fields.openToFirstFrameMs} ms.`,
    ...formatWarnings(fields.warnings),
  ])
  return EXIT.fine
}
