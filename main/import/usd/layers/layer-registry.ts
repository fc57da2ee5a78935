// Opens the layers of a stage, each once, and stacks each with its sublayers.
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf } from '@core/scene/formats'
import type { FoundFile, ImportContext } from '../../context'
import { isZip } from '../../detect-format'
import { checkLimit, MAX_DEPTH } from '../../limits'
import { createFileFinder } from '../../references'
import { ZipSource } from '../../sources/zip'
import { latin1, toAsciiCompatible } from '../../text/encoding'
import { getOrCreate, IDENTITY_OFFSET, type LayerContent, type LayerOffset } from './layer'
import { readCrate } from './read-crate'
import { readMaterialX } from './read-materialx'
import { readTextLayer } from './read-text'

const DEFAULT_TIME_CODES_PER_SECOND = 24
const MAX_LAYERS_IN_STACK = 10_000

export interface UsdLayer extends LayerContent {
  name: string
  /** Time codes in a second. */
  timeCodesPerSecond: number
  /** Looks for a file that it names: beside it, or in its package. */
  find: ImportContext['find']
}

export interface LayerStack {
  id: number
  /** The strongest first, each with its time in that of the first. */
  layers: { layer: UsdLayer; timing: LayerOffset }[]
}

/** The timing of an arc to `inner`, which is written in a layer that has the timing `outer`. */
export function composeLayerOffsets(
  outer: LayerOffset,
  arc: LayerOffset,
  from: UsdLayer,
  inner: UsdLayer,
): LayerOffset {
  const { offset, scale } = Number.isFinite(arc.offset + arc.scale) && arc.scale > 0 ? arc : IDENTITY_OFFSET
  return {
    offset: outer.offset + outer.scale * offset,
    scale: (outer.scale * scale * from.timeCodesPerSecond) / inner.timeCodesPerSecond,
  }
}

function parseLayer(name: string, file: Uint8Array, progress: (fraction: number) => void): LayerContent {
  if (latin1(file.subarray(0, 8)) === 'PXR-USDC') return readCrate(file)
  if (extensionOf(name) === 'mtlx') return readMaterialX(file)
  const bytes = toAsciiCompatible(file)
  if (!/^\s*#usda/i.test(latin1(bytes.subarray(0, 1024))))
    throw new UserError('It begins with neither "#usda" nor "PXR-USDC", so it is not USD.')
  return readTextLayer(bytes, progress)
}

export class LayerRegistry {
  readonly rootStack: LayerStack
  private readonly layersByPath = new Map<string, UsdLayer | null>()
  private readonly layersByReferrer = new Map<UsdLayer, Map<string, UsdLayer | null>>()
  private readonly stacks = new Map<UsdLayer, LayerStack>()

  constructor(
    bytes: Uint8Array,
    private readonly context: ImportContext,
  ) {
    const layer = this.createLayer(context.name, bytes, context.find, (fraction) => context.progress(fraction / 2))
    this.layersByPath.set(context.path, layer)
    this.rootStack = this.getStack(layer)
  }

  /** Null, with a warning, where it is missing or cannot be read. */
  open(asset: string, from: UsdLayer): UsdLayer | null {
    return getOrCreate(
      getOrCreate(this.layersByReferrer, from, () => new Map()),
      asset,
      () => {
        // A member of a package is named in brackets, and arguments for a file's reader may follow.
        const [, name, member] = /^(.*?)(?:\[(.*)\])?(?::SDF_FORMAT_ARGS:.*)?$/s.exec(asset) ?? []
        const file = from.find([name])
        if ('read' in file)
          return getOrCreate(this.layersByPath, file.path + (member ?? ''), () =>
            this.readLayerFile(file, from, asset, member),
          )
        this.context.reportMissing('Layer', name.replace(/^\.\//, ''), file.problem)
        return null
      },
    )
  }

  getStack(root: UsdLayer): LayerStack {
    return getOrCreate(this.stacks, root, () => {
      const layers: LayerStack['layers'] = []
      const visit = (layer: UsdLayer, timing: LayerOffset, above: readonly UsdLayer[]): void => {
        if (above.includes(layer)) return this.context.warn(`Layer "${layer.name}" is its own sublayer, in a cycle.`)
        checkLimit(above.length, MAX_DEPTH, 'levels of sublayers')
        checkLimit(layers.push({ layer, timing }), MAX_LAYERS_IN_STACK, 'sublayers')
        for (const arc of layer.subLayers) {
          const inner = this.open(arc.asset, layer)
          if (inner) visit(inner, composeLayerOffsets(timing, arc, layer, inner), [...above, layer])
        }
      }
      visit(root, IDENTITY_OFFSET, [])
      return { id: this.stacks.size, layers }
    })
  }

  private readLayerFile(file: FoundFile, from: UsdLayer, asset: string, member: string | undefined): UsdLayer | null {
    try {
      const bytes = file.read()
      if (!isZip(bytes)) return this.createLayer(asset, bytes, (names, own = file) => from.find(names, own))
      const zip = new ZipSource(file.path, bytes)
      const path = member ? zip.pathOf(member) : (zip.paths[0] ?? '')
      return this.createLayer(
        asset,
        zip.read(path),
        createFileFinder(path, zip, [], () => {}),
      )
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      this.context.warn(`Layer "${asset}" is left out. ${messageOf(error)}`)
      return null
    }
  }

  private createLayer(
    name: string,
    bytes: Uint8Array,
    find: ImportContext['find'],
    progress: (fraction: number) => void = () => {},
  ): UsdLayer {
    const content = parseLayer(name, bytes, progress)
    const { metadata } = content.root
    if (metadata.has('relocates')) this.context.warn('USD relocations are not applied.')
    const rate = ['timeCodesPerSecond', 'framesPerSecond']
      .map((key) => Number(metadata.get(key)))
      .find((each) => each > 0 && each < Infinity)
    return { ...content, name, timeCodesPerSecond: rate ?? DEFAULT_TIME_CODES_PER_SECOND, find }
  }
}
