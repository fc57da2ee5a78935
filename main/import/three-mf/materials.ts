// Sorts a 3MF object's triangles by where their colour comes from, and gives each batch its colours or UVs and a
// material.
import { getOrCreate, groupBy } from '@core/basics/collections'
import type { Texels } from '@core/flicker/color-sampler'
import { createMaterial, createTextureUse, type Material, type Wrap } from '@core/scene/material'
import type { SceneImage } from '@core/scene/scene'
import type { ImportContext } from '../context'
import type { Corners } from '../geometry/corners'
import { toColorBytes } from '../geometry/primitive'
import { ImageCollector } from '../images/collector'
import { createTexelSource } from '../images/texels'
import { uriCandidates } from '../references'
import { bakeAtlas } from './atlas'
import { blendMultiproperties, type DecodedTexture } from './multiproperties'
import { filamentAt, isSplitPaintCode, paintTreeDepth, parsePaintTree } from './paint-tree'
import type { ModelObject, ModelPart } from './parse-model'
import { readCornerValues, type PropertyGroup, type SrgbColor, type Texture2d } from './property-groups'

/** A material's index, with the UVs or colours that it needs for each triangle corner. */
interface Appearance extends Pick<Corners, 'uvs' | 'colors'> {
  material: number
}

/** Some triangles of an object that share a material. */
export interface TriangleBatch extends Appearance {
  triangles: number[]
}

const MISSING_TEXTURE: Texture2d = { path: '', tileStyles: [], isNearest: false }
/** An atlas gets no mipmaps, which would mix the cells of different triangles. */
const NO_MIPMAPS = { nearest: false, mipmaps: 'none' } as const
/** The side, in texels of an atlas, that is wanted for the smallest triangle of a paint tree. */
const TEXELS_PER_PAINT_LEAF = 32

function convertTileStyle(style: string | undefined): Wrap {
  if (style === 'mirror') return 'mirror'
  return style === 'clamp' || style === 'none' ? 'clamp' : 'repeat'
}

/** Collects the Scene's materials and images as the objects' triangles are sorted into batches. */
export class ThreeMfMaterials {
  readonly materials: Material[] = []
  readonly images: ImageCollector
  private readonly materialByKey = new Map<unknown, number>()
  private readonly texelsByTexture = new Map<Texture2d, Texels | null>()

  constructor(
    private readonly filamentColors: readonly SrgbColor[],
    private readonly context: ImportContext,
  ) {
    this.images = new ImageCollector(context)
  }

  /** Sorts triangles into batches. Those that have neither properties nor paint get the colour of `filament`. */
  async createBatches(
    part: ModelPart,
    object: ModelObject,
    triangles: Iterable<number>,
    filament: number,
  ): Promise<TriangleBatch[]> {
    const properties = object.properties.values
    const groupOf = (triangle: number): PropertyGroup | undefined => part.groups.get(properties[4 * triangle])
    const cornerIndicesOf = (triangle: number): number[] => [...properties.subarray(4 * triangle + 1, 4 * triangle + 4)]
    const hasSplitPaint = (triangle: number): boolean => isSplitPaintCode(object.paintCodes.get(triangle) ?? '')
    function batchKeyOf(triangle: number): unknown {
      const group = groupOf(triangle)
      if (!group) return hasSplitPaint(triangle)
      if (group.kind === 'uvs') return part.textures.get(group.texture)
      return group.kind === 'layers' ? group : group.kind
    }

    const batches: TriangleBatch[] = []
    for (const batch of groupBy(triangles, batchKeyOf)) {
      const group = groupOf(batch[0])
      let appearance: Appearance
      if (!group) {
        appearance = this.convertFilaments(object, batch, filament, hasSplitPaint(batch[0]))
      } else if (group.kind === 'layers') {
        appearance = await this.convertMultiproperties(part, group, batch.map(cornerIndicesOf), object.name)
      } else {
        const corners = batch.flatMap((triangle) => readCornerValues(groupOf(triangle), cornerIndicesOf(triangle)))
        appearance = this.convertProperties(part, group, corners)
      }
      batches.push({ triangles: batch, ...appearance })
    }
    return batches
  }

  /** Returns the index of the material with this key. `describe` is called only if there is none yet. */
  private materialFor(key: unknown, describe: () => Partial<Material>): number {
    return getOrCreate(this.materialByKey, key, () => {
      const material = this.images.buildMaterial(() => createMaterial(describe()))
      return this.materials.push(material) - 1
    })
  }

  private useVertexColors(colors: readonly SrgbColor[], isTranslucent = false): Appearance {
    const material = this.materialFor(isTranslucent, () => ({
      baseColor: [1, 1, 1, 1],
      blendsInSrgb: true,
      alphaMode: isTranslucent ? 'blend' : 'opaque',
    }))
    return { colors: toColorBytes(colors.flat()), material }
  }

  /**
   * Uses a colour map, which is sampled as `texture` says, or else as an atlas. `addImage` returns the image's index,
   * or null if there is none, and is called only once for each key.
   */
  private useTexture(
    key: unknown,
    uvs: ArrayLike<number>,
    addImage: () => number | null,
    texture?: Texture2d,
  ): Appearance {
    const material = this.materialFor(key, () => {
      const image = addImage()
      if (image === null) return {}
      const baseColor = createTextureUse(image, {
        wrap: [convertTileStyle(texture?.tileStyles[0]), convertTileStyle(texture?.tileStyles[1])],
        nearest: texture?.isNearest ?? false,
        ...(!texture && { minify: NO_MIPMAPS }),
      })
      return { baseColor: [1, 1, 1, 1], textures: { baseColor } }
    })
    return { uvs: [Float32Array.from(uvs)], material }
  }

  private addBakedImage(image: SceneImage): number {
    return this.images.images.push(image) - 1
  }

  /** Converts triangles that use a group of materials, colours or UVs. `corners` has each corner's value. */
  private convertProperties({ textures }: ModelPart, group: PropertyGroup, corners: (readonly number[])[]): Appearance {
    if (group.kind === 'uvs') {
      const texture = textures.get(group.texture)
      const addImage = (): number | null => (texture ? this.images.addFile(uriCandidates(texture.path)) : null)
      return this.useTexture(texture, corners.flat(), addImage, texture)
    }
    // Only a material's alpha makes a surface translucent, and not if that would make any of it invisible.
    const isTranslucent =
      group.kind === 'materials' &&
      corners.every(([, , , alpha]) => alpha > 0) &&
      corners.some(([, , , alpha]) => alpha < 1)
    if (isTranslucent) return this.useVertexColors(corners, true)
    return this.useVertexColors(corners.map(([red, green, blue]) => [red, green, blue, 1]))
  }

  /**
   * Converts triangles without properties, which take the colours of the filaments that a slicer would print them in.
   */
  private convertFilaments(
    { name, paintCodes }: ModelObject,
    triangles: number[],
    unpaintedFilament: number,
    hasSplitPaint: boolean,
  ): Appearance {
    const { filamentColors } = this
    if (filamentColors.length === 0) {
      if (triangles.some((triangle) => paintCodes.has(triangle))) {
        this.context.warn('Its painted colours are not shown: it does not list its filaments.')
      }
      return { material: this.materialFor('default', () => ({})) }
    }
    const colorOfFilament = (filament: number): SrgbColor =>
      filamentColors[(filament || unpaintedFilament) - 1] ?? filamentColors[0]
    const trees = triangles.map((triangle) => parsePaintTree(paintCodes.get(triangle) ?? ''))
    if (!hasSplitPaint) {
      return this.useVertexColors(trees.flatMap((tree) => Array(3).fill(colorOfFilament(filamentAt(tree, 0, 0)))))
    }
    // An atlas keeps the triangles as they are, while splitting them would leave open edges in the mesh.
    const maxDepth = trees.reduce<number>((deepest, tree) => Math.max(deepest, paintTreeDepth(tree)), 0)
    const { image, uvs } = bakeAtlas(
      `Paint on ${name}`,
      trees.length,
      TEXELS_PER_PAINT_LEAF * 2 ** maxDepth,
      (i) => (weight1, weight2) => colorOfFilament(filamentAt(trees[i], weight1, weight2)),
    )
    return this.useTexture(image, uvs, () => this.addBakedImage(image))
  }

  private async decodeTexture(texture: Texture2d): Promise<DecodedTexture> {
    if (!this.texelsByTexture.has(texture)) {
      // A separate collector keeps the image out of the Scene, which needs only the baked blend.
      const collector = new ImageCollector(this.context)
      const image = collector.addFile(uriCandidates(texture.path))
      const warn = (): void => this.context.warn(`Texture "${texture.path}" is damaged, and is left out of its layers.`)
      this.texelsByTexture.set(texture, image === null ? null : await createTexelSource(collector.images, warn)(image))
    }
    return { ...texture, texels: this.texelsByTexture.get(texture) ?? null }
  }

  /** Converts triangles that use a <multiproperties>. `cornerIndices` has each triangle's indices into that group. */
  private async convertMultiproperties(
    part: ModelPart,
    group: PropertyGroup & { kind: 'layers' },
    cornerIndices: number[][],
    objectName: string,
  ): Promise<Appearance> {
    const textures: (DecodedTexture | undefined)[] = []
    for (const layer of group.groups.map((id) => part.groups.get(id))) {
      const texture = layer?.kind === 'uvs' ? (part.textures.get(layer.texture) ?? MISSING_TEXTURE) : undefined
      textures.push(texture && (await this.decodeTexture(texture)))
    }
    const blend = blendMultiproperties(objectName, group, part.groups, textures, cornerIndices)
    if ('colors' in blend) return this.useVertexColors(blend.colors)
    return this.useTexture(blend.key, blend.uvs, () => this.addBakedImage(blend.bake()), blend.texture)
  }
}
