import { multiply, scaling, translation, type Mat4 } from '@core/math/mat4'
import { quaternionOfEuler, rotationMatrix } from '@core/math/rotation'
import { toDegrees } from '@core/math/scalar'
import { scale, tripleAt, ZERO } from '@core/math/vec3'
import { fileNameOf } from '@core/scene/file-notes'
import { channelRemap, createTextureUse, uvTransformFromUpward, type TextureUse } from '@core/scene/material'
import { MAX_UV_SETS } from '@core/scene/scene'
import type { ImportContext } from '../../context'
import { ImageCollector } from '../../images/collector'
import { latin1, nameCandidates } from '../../text/encoding'
import type { FbxDocument, FbxObject } from '../document'
import { childNumbers, findChild, type FbxValue } from '../record'
import { ONE } from '../transform'

const MAX_WRAPPER_DEPTH = 8
/** Nodes of 3ds Max that hand an image on unchanged. */
const PASS_THROUGH_WRAPPERS = /^(MULTIOUTPUT_TO_OSLMap|Normal.?Bump|ai_normal_map)$/i
const FIRST_UDIM_TILE = /(?<=[._-])1001(?=\.\w+$)/
const SWAP_UV: Mat4 = [0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]

const isTexture = ({ kind }: FbxObject): boolean => kind.endsWith('Texture')

/** The shader nodes of 3ds Max and Arnold keep their path in a property. */
function listImagePaths({ record, properties }: FbxObject): string[] {
  const values: (FbxValue | undefined)[] = [
    ...['RelativeFilename', 'FileName', 'Filename'].map((name) => findChild(record, name)?.values[0]),
    ...[...properties].filter(([name]) => /\|filename$/i.test(name)).map(([, [value]]) => value),
  ]
  return values.flatMap((value) => (value instanceof Uint8Array && value.length > 0 ? nameCandidates(value) : []))
}

/** From the mesh's UVs, with v running upward. */
function imageFromUv(texture: FbxObject, isBlender: boolean): Mat4 {
  const about = (pivot: string, m: Mat4): Mat4 =>
    [translation(texture.vector(pivot, ZERO)), m, translation(scale(texture.vector(pivot, ZERO), -1))].reduce(multiply)
  // Blender writes radians, the other way round, and one over its scale.
  const size = texture.vector('Scaling', ONE).map((factor) => (isBlender ? 1 / (factor || 1) : factor))
  const degrees = scale(texture.vector('Rotation', ZERO), isBlender ? -toDegrees(1) : 1)
  const [moveU = 0, moveV = 0] = childNumbers(texture.record, 'ModelUVTranslation')
  const [timesU, timesV] = childNumbers(texture.record, 'ModelUVScaling')
  return [
    translation(texture.vector('Translation', ZERO)),
    about('TextureRotationPivot', rotationMatrix(quaternionOfEuler(degrees))),
    about('TextureScalingPivot', scaling(tripleAt(size, 0))),
    // Older writers use these two records in the place of the properties.
    ...(texture.properties.has('Translation') ? [] : [translation([moveU, moveV, 0])]),
    ...(texture.properties.has('Scaling') ? [] : [scaling([timesU || 1, timesV || 1, 1])]),
    ...(texture.number('UVSwap', 0) ? [SWAP_UV] : []),
  ].reduce(multiply)
}

export class FbxTextures {
  readonly images: ImageCollector
  /** By file name: a picture that several textures use is embedded only once. */
  private readonly embedded = new Map<string, Uint8Array[]>()
  private readonly imageByContent = new Map<Uint8Array[], number | null>()

  constructor(
    private readonly document: FbxDocument,
    private readonly context: ImportContext,
  ) {
    this.images = new ImageCollector(context)
    for (const video of document.objects.filter(({ kind }) => kind === 'Video')) {
      const content = findChild(video.record, 'Content')?.values.filter((value) => value instanceof Uint8Array)
      if (content?.some(({ length }) => length > 0))
        for (const path of listImagePaths(video)) this.embedded.set(path, content)
    }
  }

  /** `uvSets` are the names of the mesh's. */
  convert(source: FbxObject, uvSets: readonly string[]): TextureUse | undefined {
    const { warn } = this.context
    let texture = source
    let channel = 0
    for (let depth = 0; listImagePaths(texture).length === 0 && depth < MAX_WRAPPER_DEPTH; depth++) {
      const below = texture.inputs.map(({ object }) => object).filter(isTexture)
      if (below.length === 0) break
      const isPlain = texture.kind === 'LayeredTexture' || PASS_THROUGH_WRAPPERS.test(texture.text('3dsMax|MaxTexture'))
      if (below.length > 1 || !isPlain) warn(`The map "${texture.name}" is shown as its first image alone.`)
      channel = texture.number('3dsMax|parameters|outputChannelIndex', 0)
      texture = below[0]
    }
    const paths = [texture, ...texture.inputsOf('Video')].flatMap(listImagePaths)
    if (paths.length === 0) return void warn(`The map "${texture.name}" has no image, and is not shown.`)
    const uvSet = Math.max(0, uvSets.indexOf(texture.text('UVSet')))
    if (uvSet >= MAX_UV_SETS)
      return void warn(`The map "${texture.name}" is not shown: only the first ${MAX_UV_SETS} UV sets are read.`)
    const image = this.addImage(paths)
    if (image === null) return undefined
    const m = imageFromUv(texture, this.document.exporter === 'blender')
    const [wrapU, wrapV] = ['WrapModeU', 'WrapModeV'].map((name) =>
      texture.number(name, 0) === 1 ? 'clamp' : 'repeat',
    )
    return createTextureUse(image, {
      uvSet,
      wrap: [wrapU, wrapV],
      uvTransform: uvTransformFromUpward([m[0], m[4], m[12]], [m[1], m[5], m[13]]),
      // The outputs of a bitmap node are its colour, and then each channel.
      ...([1, 2, 3, 4].includes(channel) && { remap: channelRemap(channel - 1) }),
    })
  }

  private addImage(paths: readonly string[]): number | null {
    const content = paths.map((path) => this.embedded.get(path)).find(Boolean)
    // Most programs name a set of UDIM tiles by its first.
    const onTile = (tile: string): string[] => paths.map((path) => path.replace(FIRST_UDIM_TILE, tile))
    const isTiled =
      FIRST_UDIM_TILE.test(paths[0]) && ['1002', '1011'].some((tile) => 'read' in this.context.find(onTile(tile)))
    if (isTiled || !content) return this.images.addFile(isTiled ? onTile('<UDIM>') : paths)
    if (!this.imageByContent.has(content)) {
      const isBase64 = /^[\w+/=]+$/.test(latin1(content[0].subarray(0, 64)))
      const read = (): Uint8Array =>
        isBase64
          ? new Uint8Array(Buffer.concat(content.map((piece) => Buffer.from(latin1(piece), 'base64'))))
          : content[0]
      this.imageByContent.set(content, this.images.addBytes(fileNameOf(paths[0]), read))
    }
    return this.imageByContent.get(content) ?? null
  }
}
