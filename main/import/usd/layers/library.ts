// Opens the layers of a stage, each once, and stacks each with its sublayers.
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf } from '@core/scene/formats'
import type { FoundFile, ImportContext } from '../../context'
import { isZip } from '../../detect-format'
import { checkLimit, MAX_DEPTH } from '../../limits'
import { createFinder } from '../../references'
import { ZipSource } from '../../sources/zip'
import { asciiCompatible, latin1 } from '../../text/encoding'
import { entryOf, SAME_TIME, type LayerContent, type Timing } from './layer'
import { readCrate } from './read-crate'
import { readMaterialX } from './read-materialx'
import { readTextLayer } from './read-text'

const USUAL_RATE = 24
const MOST_STACKED = 10_000

export interface Layer extends LayerContent {
  name: string
  /** Time codes in a second. */
  rate: number
  /** Looks for a file that it names: beside it, or in its package. */
  find: ImportContext['find']
}

export interface Stack {
  id: number
  /** The strongest first, each with its time in that of the first. */
  layers: { layer: Layer; timing: Timing }[]
}

/** The timing of an arc to `inner`, which is written in a layer that has the timing `outer`. */
export function timingThrough(outer: Timing, arc: Timing, from: Layer, inner: Layer): Timing {
  const { offset, scale } = Number.isFinite(arc.offset + arc.scale) && arc.scale > 0 ? arc : SAME_TIME
  return { offset: outer.offset + outer.scale * offset, scale: (outer.scale * scale * from.rate) / inner.rate }
}

function contentOf(name: string, file: Uint8Array, progress: (fraction: number) => void): LayerContent {
  if (latin1(file.subarray(0, 8)) === 'PXR-USDC') return readCrate(file)
  if (extensionOf(name) === 'mtlx') return readMaterialX(file)
  const bytes = asciiCompatible(file)
  if (!/^\s*#usda/i.test(latin1(bytes.subarray(0, 1024))))
    throw new UserError('It begins with neither "#usda" nor "PXR-USDC", so it is not USD.')
  return readTextLayer(bytes, progress)
}

export class Library {
  readonly root: Stack
  private readonly byPath = new Map<string, Layer | null>()
  private readonly byAsset = new Map<Layer, Map<string, Layer | null>>()
  private readonly stacks = new Map<Layer, Stack>()

  constructor(
    bytes: Uint8Array,
    private readonly context: ImportContext,
  ) {
    const layer = this.layerOf(context.name, bytes, context.find, (fraction) => context.progress(fraction / 2))
    this.byPath.set(context.path, layer)
    this.root = this.stackOf(layer)
  }

  /** Null, with a warning, where it is missing or cannot be read. */
  open(asset: string, from: Layer): Layer | null {
    return entryOf(
      entryOf(this.byAsset, from, () => new Map()),
      asset,
      () => {
        // A member of a package is named in brackets, and arguments for a file's reader may follow.
        const [, name, member] = /^(.*?)(?:\[(.*)\])?(?::SDF_FORMAT_ARGS:.*)?$/s.exec(asset) ?? []
        const file = from.find([name])
        if ('read' in file)
          return entryOf(this.byPath, file.path + (member ?? ''), () => this.read(file, from, asset, member))
        this.context.missing('Layer', name.replace(/^\.\//, ''), file.problem)
        return null
      },
    )
  }

  stackOf(root: Layer): Stack {
    return entryOf(this.stacks, root, () => {
      const layers: Stack['layers'] = []
      const visit = (layer: Layer, timing: Timing, above: readonly Layer[]): void => {
        if (above.includes(layer)) return this.context.warn(`Layer "${layer.name}" is its own sublayer, in a cycle.`)
        checkLimit(above.length, MAX_DEPTH, 'levels of sublayers')
        checkLimit(layers.push({ layer, timing }), MOST_STACKED, 'sublayers')
        for (const arc of layer.subLayers) {
          const inner = this.open(arc.asset, layer)
          if (inner) visit(inner, timingThrough(timing, arc, layer, inner), [...above, layer])
        }
      }
      visit(root, SAME_TIME, [])
      return { id: this.stacks.size, layers }
    })
  }

  private read(file: FoundFile, from: Layer, asset: string, member: string | undefined): Layer | null {
    try {
      const bytes = file.read()
      if (!isZip(bytes)) return this.layerOf(asset, bytes, (names, own = file) => from.find(names, own))
      const zip = new ZipSource(file.path, bytes)
      const path = member ? zip.pathOf(member) : (zip.paths[0] ?? '')
      return this.layerOf(
        asset,
        zip.read(path),
        createFinder(path, zip, [], () => {}),
      )
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      this.context.warn(`Layer "${asset}" is left out. ${messageOf(error)}`)
      return null
    }
  }

  private layerOf(
    name: string,
    bytes: Uint8Array,
    find: ImportContext['find'],
    progress: (fraction: number) => void = () => {},
  ): Layer {
    const content = contentOf(name, bytes, progress)
    const { metadata } = content.root
    if (metadata.has('relocates')) this.context.warn('USD relocations are not applied.')
    const rate = ['timeCodesPerSecond', 'framesPerSecond']
      .map((key) => Number(metadata.get(key)))
      .find((each) => each > 0 && each < Infinity)
    return { ...content, name, rate: rate ?? USUAL_RATE, find }
  }
}
