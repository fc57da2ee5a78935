// Opens each layer of a stage once, and builds the layer stack of a layer from its sublayers.
import { getOrCreate } from '@core/basics/collections'
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf } from '@core/scene/formats'
import { isFound, type FoundFile, type ImportContext } from '../../context'
import { isZip } from '../../detect-format'
import { checkLimit, MAX_DEPTH } from '../../limits'
import { createFileFinder } from '../../references'
import { ZipSource } from '../../sources/zip'
import { latin1, toAsciiCompatible } from '../../text/encoding'
import { IDENTITY_OFFSET, type LayerContent, type LayerOffset } from './layer'
import { readCrate } from './read-crate'
import { readMaterialX } from './read-materialx'
import { readTextLayer } from './read-text'

const DEFAULT_TIME_CODES_PER_SECOND = 24
const MAX_LAYERS_IN_STACK = 10_000
/** Parsing the root layer counts as this share of the import's progress. */
const PARSING_PROGRESS_SHARE = 0.5
/** An asset path is a file name, then perhaps a package member in brackets, then perhaps arguments for its reader. */
const ASSET_PATH = /^(.*?)(?:\[(.*)\])?(?::SDF_FORMAT_ARGS:.*)?$/s

/** A layer that has been opened and parsed. */
export interface UsdLayer extends LayerContent {
  /** The name by which warnings call the layer. */
  name: string
  timeCodesPerSecond: number
  /** Looks for a file that this layer names, beside the layer or in its USDZ package. */
  find: ImportContext['find']
}

/** A root layer and all its sublayers, however deeply they are nested. */
export interface LayerStack {
  /** Tells the stacks of one stage apart in cache keys. */
  id: number
  /** The layers, the strongest first. Each offset maps its layer's time codes to those of the root layer. */
  layers: { layer: UsdLayer; layerOffset: LayerOffset }[]
}

/**
 * Returns the offset that maps the time codes of `targetLayer` to those of a stack's root layer. The arc to the target
 * is authored in `authoringLayer`, whose own offset in that stack is `outer`. A difference between the two layers'
 * rates goes into the scale. An arc's offset is ignored if it is not finite or would not run forwards.
 */
export function composeLayerOffsets(
  outer: LayerOffset,
  arc: LayerOffset,
  authoringLayer: UsdLayer,
  targetLayer: UsdLayer,
): LayerOffset {
  const isValid = Number.isFinite(arc.offset + arc.scale) && arc.scale > 0
  const { offset, scale } = isValid ? arc : IDENTITY_OFFSET
  return {
    offset: outer.offset + outer.scale * offset,
    scale: (outer.scale * scale * authoringLayer.timeCodesPerSecond) / targetLayer.timeCodesPerSecond,
  }
}

function parseLayer(name: string, file: Uint8Array, progress: (fraction: number) => void): LayerContent {
  if (latin1(file.subarray(0, 8)) === 'PXR-USDC') return readCrate(file)
  if (extensionOf(name) === 'mtlx') return readMaterialX(file)
  const bytes = toAsciiCompatible(file)
  if (!/^\s*#usda/i.test(latin1(bytes.subarray(0, 1024)))) {
    throw new UserError('It begins with neither "#usda" nor "PXR-USDC", so it is not USD.')
  }
  return readTextLayer(bytes, progress)
}

/** The open layers and layer stacks of one stage. */
export class LayerRegistry {
  /** The layer stack of the file that the user opened. */
  readonly rootStack: LayerStack
  /** The layers by their resolved paths. Null marks a file that could not be read. */
  private readonly layersByPath = new Map<string, UsdLayer | null>()
  /** For each layer, the layers that its asset paths have resolved to. */
  private readonly layersByReferrer = new Map<UsdLayer, Map<string, UsdLayer | null>>()
  private readonly stacksByRootLayer = new Map<UsdLayer, LayerStack>()

  /** `bytes` is the stage's root layer. */
  constructor(
    bytes: Uint8Array,
    private readonly context: ImportContext,
  ) {
    const progress = (fraction: number): void => context.progress(PARSING_PROGRESS_SHARE * fraction)
    const rootLayer = this.createLayer(context.name, bytes, context.find, progress)
    this.layersByPath.set(context.path, rootLayer)
    this.rootStack = this.getStack(rootLayer)
  }

  /** Opens the layer that `referrer` names as `asset`. Warns and returns null if it is missing or cannot be read. */
  open(asset: string, referrer: UsdLayer): UsdLayer | null {
    const layersByAsset = getOrCreate(this.layersByReferrer, referrer, () => new Map<string, UsdLayer | null>())
    return getOrCreate(layersByAsset, asset, () => {
      const [, fileName, member] = ASSET_PATH.exec(asset) ?? []
      const file = referrer.find([fileName])
      if (!isFound(file)) {
        this.context.reportMissing('Layer', fileName.replace(/^\.\//, ''), file.problem)
        return null
      }
      const resolvedPath = file.path + (member ?? '')
      return getOrCreate(this.layersByPath, resolvedPath, () => this.readLayerFile(file, referrer, asset, member))
    })
  }

  /** Returns the layer stack of `rootLayer`, opening its sublayers depth first when it is first needed. */
  getStack(rootLayer: UsdLayer): LayerStack {
    return getOrCreate(this.stacksByRootLayer, rootLayer, () => {
      const layers: LayerStack['layers'] = []
      const visit = (layer: UsdLayer, layerOffset: LayerOffset, ancestors: readonly UsdLayer[]): void => {
        if (ancestors.includes(layer)) {
          this.context.warn(`Layer "${layer.name}" is its own sublayer, in a cycle.`)
          return
        }
        checkLimit(ancestors.length, MAX_DEPTH, 'levels of sublayers')
        layers.push({ layer, layerOffset })
        checkLimit(layers.length, MAX_LAYERS_IN_STACK, 'sublayers')
        for (const arc of layer.subLayers) {
          const sublayer = this.open(arc.asset, layer)
          if (sublayer) visit(sublayer, composeLayerOffsets(layerOffset, arc, layer, sublayer), [...ancestors, layer])
        }
      }
      visit(rootLayer, IDENTITY_OFFSET, [])
      return { id: this.stacksByRootLayer.size, layers }
    })
  }

  /** Reads a layer from a file. If the file is a USDZ package, the layer is `member`, or else its first entry. */
  private readLayerFile(
    file: FoundFile,
    referrer: UsdLayer,
    asset: string,
    member: string | undefined,
  ): UsdLayer | null {
    try {
      const bytes = file.read()
      if (!isZip(bytes)) return this.createLayer(asset, bytes, (names, from = file) => referrer.find(names, from))
      const zip = new ZipSource(file.path, bytes)
      const path = member ? zip.pathOf(member) : (zip.paths[0] ?? '')
      const memberBytes = zip.read(path)
      const findInPackage = createFileFinder(path, zip, [], () => {})
      return this.createLayer(asset, memberBytes, findInPackage)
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
    const statedRate = ['timeCodesPerSecond', 'framesPerSecond']
      .map((key) => Number(metadata.get(key)))
      .find((rate) => rate > 0 && rate < Infinity)
    return { ...content, name, timeCodesPerSecond: statedRate ?? DEFAULT_TIME_CODES_PER_SECOND, find }
  }
}
