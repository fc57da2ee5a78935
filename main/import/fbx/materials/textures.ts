// Converts FBX Texture objects: finds each one's image, embedded or on disk, and reads its UV set, transform and wrap.
import { multiply, scaling, translation, type Mat4 } from '@core/math/mat4'
import { quaternionOfEuler, rotationMatrix } from '@core/math/rotation'
import { toDegrees } from '@core/math/scalar'
import { scale, tripleAt, ZERO } from '@core/math/vec3'
import { fileNameOf } from '@core/scene/file-notes'
import { channelRemap, createTextureUse, uvTransformFromUpward, type TextureUse, type Wrap } from '@core/scene/material'
import { MAX_UV_SETS } from '@core/scene/scene'
import { isFound, type ImportContext } from '../../context'
import { ImageCollector } from '../../images/collector'
import { latin1, nameCandidates } from '../../text/encoding'
import type { FbxDocument, FbxObject } from '../document'
import { childNumbers, findChild } from '../record'
import { ONE } from '../transform'
import { isTexture } from './inputs'

/** A wrapper is a texture without an image, which has other textures as its sources. A deeper chain is cut off. */
const MAX_WRAPPER_DEPTH = 8
/** These map nodes of 3ds Max pass their image on unchanged. */
const PASS_THROUGH_WRAPPERS = /^(MULTIOUTPUT_TO_OSLMap|Normal.?Bump|ai_normal_map)$/i
/** Matches the number of the first UDIM tile in a name such as "skin.1001.png". */
const FIRST_UDIM_TILE = /(?<=[._-])1001(?=\.\w+$)/
/** The tiles to the right of the first and above it. If one of them exists, the name stands for a set of tiles. */
const NEIGHBOURING_UDIM_TILES = ['1002', '1011']
const SWAP_UV: Mat4 = [0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
const WRAP_MODE_CLAMP = 1

/** Lists every path by which a Texture or a Video names its image, in each encoding that the path may be in. */
function listImagePaths({ record, properties }: FbxObject): string[] {
  const inRecords = ['RelativeFilename', 'FileName', 'Filename'].map((name) => findChild(record, name)?.values[0])
  // The shader nodes of 3ds Max and Arnold keep their path in a property.
  const inProperties = [...properties].filter(([name]) => /\|filename$/i.test(name)).map(([, values]) => values[0])
  return [...inRecords, ...inProperties].flatMap((value) =>
    value instanceof Uint8Array && value.length > 0 ? nameCandidates(value) : [],
  )
}

/** Returns the matrix from a mesh's UVs to a texture's image, with v running upward in both. */
function imageFromUv(texture: FbxObject, isBlender: boolean): Mat4 {
  function aboutPivot(pivotProperty: string, matrix: Mat4): Mat4 {
    const pivot = texture.vector(pivotProperty, ZERO)
    return multiply(multiply(translation(pivot), matrix), translation(scale(pivot, -1)))
  }
  // Blender writes the reciprocal of the scale, and the rotation in radians and in the opposite direction.
  const scaleFactors = texture.vector('Scaling', ONE).map((factor) => (isBlender ? 1 / (factor || 1) : factor))
  const degrees = scale(texture.vector('Rotation', ZERO), isBlender ? -toDegrees(1) : 1)
  const factors = [
    translation(texture.vector('Translation', ZERO)),
    aboutPivot('TextureRotationPivot', rotationMatrix(quaternionOfEuler(degrees))),
    aboutPivot('TextureScalingPivot', scaling(tripleAt(scaleFactors, 0))),
  ]
  // Older writers use these two records in the place of the properties.
  const [offsetU = 0, offsetV = 0] = childNumbers(texture.record, 'ModelUVTranslation')
  const [scaleU, scaleV] = childNumbers(texture.record, 'ModelUVScaling')
  if (!texture.properties.has('Translation')) factors.push(translation([offsetU, offsetV, 0]))
  if (!texture.properties.has('Scaling')) factors.push(scaling([scaleU || 1, scaleV || 1, 1]))
  if (texture.number('UVSwap', 0)) factors.push(SWAP_UV)
  return factors.reduce(multiply)
}

const readWrap = (texture: FbxObject, property: string): Wrap =>
  texture.number(property, 0) === WRAP_MODE_CLAMP ? 'clamp' : 'repeat'

/**
 * Returns the bytes of an embedded image. A binary file holds them as they are, and an ASCII file as pieces of base64.
 */
function decodeContent(pieces: readonly Uint8Array[]): Uint8Array {
  const isBase64 = /^[\w+/=]+$/.test(latin1(pieces[0].subarray(0, 64)))
  if (!isBase64) return pieces[0]
  return new Uint8Array(Buffer.concat(pieces.map((piece) => Buffer.from(latin1(piece), 'base64'))))
}

export class FbxTextures {
  readonly imageCollector: ImageCollector
  /** The embedded images by path. An image that several textures use is embedded only once, in one of their Videos. */
  private readonly contentByPath = new Map<string, Uint8Array[]>()
  /** The index of each embedded image that has been added to the scene, or null if it could not be used. */
  private readonly imageByContent = new Map<Uint8Array[], number | null>()

  constructor(
    private readonly document: FbxDocument,
    private readonly context: ImportContext,
  ) {
    this.imageCollector = new ImageCollector(context)
    // FBX calls the object that holds an image a Video.
    for (const video of document.objects.filter(({ kind }) => kind === 'Video')) {
      const content = findChild(video.record, 'Content')?.values.filter((value) => value instanceof Uint8Array)
      if (!content?.some(({ length }) => length > 0)) continue
      for (const path of listImagePaths(video)) this.contentByPath.set(path, content)
    }
  }

  /** Converts a texture for a mesh with these UV sets. Warns and returns undefined if it cannot be shown. */
  convert(source: FbxObject, uvSetNames: readonly string[]): TextureUse | undefined {
    const { warn } = this.context
    const { texture, outputIndex } = this.unwrap(source)
    const paths = [texture, ...texture.sourcesOf('Video')].flatMap(listImagePaths)
    if (paths.length === 0) {
      warn(`The map "${texture.name}" has no image, and is not shown.`)
      return undefined
    }
    const uvSet = Math.max(0, uvSetNames.indexOf(texture.text('UVSet')))
    if (uvSet >= MAX_UV_SETS) {
      warn(`The map "${texture.name}" is not shown: only the first ${MAX_UV_SETS} UV sets are read.`)
      return undefined
    }
    const image = this.addImage(paths)
    if (image === null) return undefined
    const matrix = imageFromUv(texture, this.document.exporter === 'blender')
    // The outputs of a bitmap node are its colour, and then red, green, blue and alpha on their own.
    const isSingleChannel = [1, 2, 3, 4].includes(outputIndex)
    return createTextureUse(image, {
      uvSet,
      wrap: [readWrap(texture, 'WrapModeU'), readWrap(texture, 'WrapModeV')],
      uvTransform: uvTransformFromUpward([matrix[0], matrix[4], matrix[12]], [matrix[1], matrix[5], matrix[13]]),
      ...(isSingleChannel && { remap: channelRemap(outputIndex - 1) }),
    })
  }

  /**
   * Follows wrappers to the first texture that names an image, and warns if a wrapper does more than pass that on.
   * `outputIndex` says which output of that texture the innermost wrapper takes.
   */
  private unwrap(source: FbxObject): { texture: FbxObject; outputIndex: number } {
    let texture = source
    let outputIndex = 0
    for (let depth = 0; depth < MAX_WRAPPER_DEPTH && listImagePaths(texture).length === 0; depth++) {
      const wrapped = texture.sources.map(({ object }) => object).filter(isTexture)
      if (wrapped.length === 0) break
      const passesThrough =
        texture.kind === 'LayeredTexture' || PASS_THROUGH_WRAPPERS.test(texture.text('3dsMax|MaxTexture'))
      if (wrapped.length > 1 || !passesThrough) {
        this.context.warn(`The map "${texture.name}" is shown as its first image alone.`)
      }
      outputIndex = texture.number('3dsMax|parameters|outputChannelIndex', 0)
      texture = wrapped[0]
    }
    return { texture, outputIndex }
  }

  /** Adds the image that `paths` name to the scene, and returns its index, or null if it cannot be used. */
  private addImage(paths: readonly string[]): number | null {
    // Most programs name a set of UDIM tiles by its first tile.
    const pathsOfTile = (tile: string): string[] => paths.map((path) => path.replace(FIRST_UDIM_TILE, tile))
    const tileExists = (tile: string): boolean => isFound(this.context.find(pathsOfTile(tile)))
    const isTiled = FIRST_UDIM_TILE.test(paths[0]) && NEIGHBOURING_UDIM_TILES.some(tileExists)
    if (isTiled) return this.imageCollector.addFile(pathsOfTile('<UDIM>'))

    const content = paths.map((path) => this.contentByPath.get(path)).find(Boolean)
    if (!content) return this.imageCollector.addFile(paths)
    if (!this.imageByContent.has(content)) {
      const image = this.imageCollector.addBytes(fileNameOf(paths[0]), () => decodeContent(content))
      this.imageByContent.set(content, image)
    }
    return this.imageByContent.get(content) ?? null
  }
}
