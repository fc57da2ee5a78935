// Sorts an object's triangles by how they get their colour, and gives each kind its vertex values and its material.
import { groupBy } from '@core/basics/collections'
import type { Texels } from '@core/flicker/color-sampler'
import { createMaterial, createTextureUse, type Material, type TextureUse, type Wrap } from '@core/scene/material'
import type { SceneImage } from '@core/scene/scene'
import type { ImportContext } from '../context'
import type { Corners } from '../geometry/corners'
import { ImageCollector } from '../images/collector'
import { createTexelSource } from '../images/texels'
import { uriCandidates } from '../references'
import { bakeAtlas } from './atlas'
import { blendMultiproperties, type PropertyLayer } from './multiproperties'
import { filamentAt, paintTreeDepth, parsePaintTree } from './paint-tree'
import type { ModelObject, ModelPart } from './parse-model'
import { readCornerValues, type PropertyGroup, type SrgbColor, type Texture2d } from './property-groups'

export interface TriangleBatch extends Pick<Corners, 'uvs' | 'colors'> {
  triangles: number[]
  material: number
}

const convertTileStyle = (style: string | undefined): Wrap =>
  style === 'mirror' ? 'mirror' : style === 'clamp' || style === 'none' ? 'clamp' : 'repeat'

const NO_TEXTURE: Texture2d = { path: '', tileStyles: [], isNearest: false }
const NO_MIPMAPS = { nearest: false, mipmaps: 'none' } as const

const toColorBytes = (colors: readonly SrgbColor[]): Uint8Array =>
  new Uint8Array(Uint8ClampedArray.from(colors.flat(), (value) => 255 * value).buffer)

export class ThreeMfMaterials {
  readonly materials: Material[] = []
  readonly images: ImageCollector
  private readonly known = new Map<unknown, number>()
  private readonly texels = new Map<Texture2d, Texels | null>()

  constructor(
    private readonly filaments: readonly SrgbColor[],
    private readonly context: ImportContext,
  ) {
    this.images = new ImageCollector(context)
  }

  /** `filament` is that of the triangles which have no properties and are not painted. */
  async createBatches(
    part: ModelPart,
    object: ModelObject,
    triangles: Iterable<number>,
    filament: number,
  ): Promise<TriangleBatch[]> {
    const groupOf = (triangle: number): PropertyGroup | undefined =>
      part.groups.get(object.properties.values[4 * triangle])
    const isFinelyPainted = (triangle: number): boolean =>
      /[1235679abdef]$/i.test(object.paintCodes.get(triangle) ?? '')
    function kindOf(triangle: number): unknown {
      const group = groupOf(triangle)
      if (!group) return isFinelyPainted(triangle)
      return group.kind === 'uvs' ? part.textures.get(group.texture) : group.kind === 'layers' ? group : group.kind
    }
    const pieces: TriangleBatch[] = []
    for (const own of groupBy(triangles, kindOf)) {
      const group = groupOf(own[0])
      const valuesOf = (triangle: number): number[] => [
        ...object.properties.values.subarray(4 * triangle + 1, 4 * triangle + 4),
      ]
      const look = !group
        ? this.printed(object, own, filament, isFinelyPainted(own[0]))
        : group.kind === 'layers'
          ? await this.layered(part, group, own.map(valuesOf), object.name)
          : this.plain(
              part,
              group,
              own.flatMap((triangle) => readCornerValues(groupOf(triangle), valuesOf(triangle))),
            )
      pieces.push({ triangles: own, ...look })
    }
    return pieces
  }

  private material(key: unknown, make: () => Partial<Material>): number {
    if (!this.known.has(key))
      this.known.set(key, this.materials.push(this.images.buildMaterial(() => createMaterial(make()))) - 1)
    return this.known.get(key) ?? 0
  }

  private colored(colors: readonly SrgbColor[], isClear = false): Omit<TriangleBatch, 'triangles'> {
    const own = { baseColor: [1, 1, 1, 1], blendsInSrgb: true, alphaMode: isClear ? 'blend' : 'opaque' } as const
    return { colors: toColorBytes(colors), material: this.material(isClear, () => own) }
  }

  private mapped(
    key: unknown,
    uvs: ArrayLike<number>,
    useOf: () => TextureUse | undefined,
  ): Omit<TriangleBatch, 'triangles'> {
    const material = this.material(key, () => {
      const baseColor = useOf()
      return baseColor ? { baseColor: [1, 1, 1, 1], textures: { baseColor } } : {}
    })
    return { uvs: [Float32Array.from(uvs)], material }
  }

  private use(image: SceneImage | number | null, texture?: Texture2d): TextureUse | undefined {
    if (image === null) return undefined
    return createTextureUse(typeof image === 'number' ? image : this.images.images.push(image) - 1, {
      wrap: [convertTileStyle(texture?.tileStyles[0]), convertTileStyle(texture?.tileStyles[1])],
      nearest: texture?.isNearest ?? false,
      ...(!texture && { minify: NO_MIPMAPS }),
    })
  }

  private plain(
    { textures }: ModelPart,
    group: PropertyGroup,
    corners: (readonly number[])[],
  ): Omit<TriangleBatch, 'triangles'> {
    if (group.kind !== 'uvs') {
      const isClear =
        group.kind === 'materials' &&
        corners.every(([, , , alpha]) => alpha > 0) &&
        corners.some(([, , , alpha]) => alpha < 1)
      return this.colored(isClear ? corners : corners.map(([red, green, blue]) => [red, green, blue, 1]), isClear)
    }
    const texture = textures.get(group.texture)
    return this.mapped(texture, corners.flat(), () =>
      this.use(texture ? this.images.addFile(uriCandidates(texture.path)) : null, texture),
    )
  }

  private printed(
    { name, paintCodes: paintings }: ModelObject,
    triangles: number[],
    own: number,
    isFine: boolean,
  ): Omit<TriangleBatch, 'triangles'> {
    const { filaments } = this
    if (filaments.length === 0) {
      if (triangles.some((triangle) => paintings.has(triangle)))
        this.context.warn('Its painted colours are not shown: it does not list its filaments.')
      return { material: this.material('clay', () => ({})) }
    }
    const colorOfFilament = (filament: number): SrgbColor => filaments[(filament || own) - 1] ?? filaments[0]
    const all = triangles.map((triangle) => parsePaintTree(paintings.get(triangle) ?? ''))
    if (!isFine)
      return this.colored(all.flatMap((painting) => Array(3).fill(colorOfFilament(filamentAt(painting, 0, 0)))))
    // A picture keeps the triangles as they are, where splitting them would open the mesh's edges.
    const wanted = 32 * 2 ** all.reduce<number>((most, painting) => Math.max(most, paintTreeDepth(painting)), 0)
    const { image, uvs } = bakeAtlas(
      `Paint on ${name}`,
      all.length,
      wanted,
      (i) => (second, third) => colorOfFilament(filamentAt(all[i], second, third)),
    )
    return this.mapped(image, uvs, () => this.use(image))
  }

  private async texelsOf(texture: Texture2d): Promise<Texels | null> {
    if (!this.texels.has(texture)) {
      const own = new ImageCollector(this.context)
      const image = own.addFile(uriCandidates(texture.path))
      const warn = (): void => this.context.warn(`Texture "${texture.path}" is damaged, and is left out of its layers.`)
      this.texels.set(texture, image === null ? null : await createTexelSource(own.images, warn)(image))
    }
    return this.texels.get(texture) ?? null
  }

  private async layered(
    part: ModelPart,
    group: PropertyGroup & { kind: 'layers' },
    places: number[][],
    name: string,
  ): Promise<Omit<TriangleBatch, 'triangles'>> {
    const textures: PropertyLayer['texture'][] = []
    for (const each of group.groups.map((id) => part.groups.get(id))) {
      const texture = each?.kind === 'uvs' ? (part.textures.get(each.texture) ?? NO_TEXTURE) : undefined
      textures.push(texture && { ...texture, texels: await this.texelsOf(texture) })
    }
    const blend = blendMultiproperties(name, group, part.groups, textures, places)
    if ('colors' in blend) return this.colored(blend.colors)
    return this.mapped(blend.key, blend.uvs, () => this.use(blend.bake(), blend.texture))
  }
}
