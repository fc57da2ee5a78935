// Sorts an object's triangles by how they get their colour, and gives each kind its vertex values and its material.
import { groupBy } from '@core/basics/lists'
import type { Texels } from '@core/flicker/palette'
import { createMaterial, createTextureUse, type Material, type TextureUse, type Wrap } from '@core/scene/material'
import type { SceneImage } from '@core/scene/scene'
import type { ImportContext } from '../context'
import type { Corners } from '../geometry/corners'
import { ImageCollector } from '../images/collector'
import { texelsOf } from '../images/texels'
import { uriReadings } from '../references'
import { bakeAtlas } from './atlas'
import { cornersIn, type Color, type PropertyGroup, type Texture } from './groups'
import { blendOf, type Layer } from './layers'
import { depthOf, filamentAt, parsePainting } from './painting'
import type { ModelObject, ModelPart } from './parse-model'

export interface Piece extends Pick<Corners, 'uvs' | 'colors'> {
  triangles: number[]
  material: number
}

const wrapOf = (style: string | undefined): Wrap =>
  style === 'mirror' ? 'mirror' : style === 'clamp' || style === 'none' ? 'clamp' : 'repeat'

const NO_TEXTURE: Texture = { path: '', tileStyles: [], isNearest: false }
const NO_MIPMAPS = { nearest: false, mipmaps: 'none' } as const

const bytesOf = (colors: readonly Color[]): Uint8Array =>
  new Uint8Array(Uint8ClampedArray.from(colors.flat(), (value) => 255 * value).buffer)

export class Looks {
  readonly materials: Material[] = []
  readonly images: ImageCollector
  private readonly known = new Map<unknown, number>()
  private readonly texels = new Map<Texture, Texels | null>()

  constructor(
    private readonly filaments: readonly Color[],
    private readonly context: ImportContext,
  ) {
    this.images = new ImageCollector(context)
  }

  /** `filament` is that of the triangles which have no properties and are not painted. */
  async piecesOf(
    part: ModelPart,
    object: ModelObject,
    triangles: Iterable<number>,
    filament: number,
  ): Promise<Piece[]> {
    const groupOf = (triangle: number): PropertyGroup | undefined =>
      part.groups.get(object.properties.values[4 * triangle])
    const isFinelyPainted = (triangle: number): boolean => /[1235679abdef]$/i.test(object.paintings.get(triangle) ?? '')
    function kindOf(triangle: number): unknown {
      const group = groupOf(triangle)
      if (!group) return isFinelyPainted(triangle)
      return group.kind === 'uvs' ? part.textures.get(group.texture) : group.kind === 'layers' ? group : group.kind
    }
    const pieces: Piece[] = []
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
              own.flatMap((triangle) => cornersIn(groupOf(triangle), valuesOf(triangle))),
            )
      pieces.push({ triangles: own, ...look })
    }
    return pieces
  }

  private material(key: unknown, make: () => Partial<Material>): number {
    if (!this.known.has(key))
      this.known.set(key, this.materials.push(this.images.noting(() => createMaterial(make()))) - 1)
    return this.known.get(key) ?? 0
  }

  private colored(colors: readonly Color[], isClear = false): Omit<Piece, 'triangles'> {
    const own = { baseColor: [1, 1, 1, 1], blendsInSrgb: true, alphaMode: isClear ? 'blend' : 'opaque' } as const
    return { colors: bytesOf(colors), material: this.material(isClear, () => own) }
  }

  private mapped(key: unknown, uvs: ArrayLike<number>, useOf: () => TextureUse | undefined): Omit<Piece, 'triangles'> {
    const material = this.material(key, () => {
      const baseColor = useOf()
      return baseColor ? { baseColor: [1, 1, 1, 1], textures: { baseColor } } : {}
    })
    return { uvs: [Float32Array.from(uvs)], material }
  }

  private use(image: SceneImage | number | null, texture?: Texture): TextureUse | undefined {
    if (image === null) return undefined
    return createTextureUse(typeof image === 'number' ? image : this.images.images.push(image) - 1, {
      wrap: [wrapOf(texture?.tileStyles[0]), wrapOf(texture?.tileStyles[1])],
      nearest: texture?.isNearest ?? false,
      ...(!texture && { minify: NO_MIPMAPS }),
    })
  }

  private plain(
    { textures }: ModelPart,
    group: PropertyGroup,
    corners: (readonly number[])[],
  ): Omit<Piece, 'triangles'> {
    if (group.kind !== 'uvs') {
      const isClear =
        group.kind === 'materials' &&
        corners.every(([, , , alpha]) => alpha > 0) &&
        corners.some(([, , , alpha]) => alpha < 1)
      return this.colored(isClear ? corners : corners.map(([red, green, blue]) => [red, green, blue, 1]), isClear)
    }
    const texture = textures.get(group.texture)
    return this.mapped(texture, corners.flat(), () =>
      this.use(texture ? this.images.addFile(uriReadings(texture.path)) : null, texture),
    )
  }

  private printed(
    { name, paintings }: ModelObject,
    triangles: number[],
    own: number,
    isFine: boolean,
  ): Omit<Piece, 'triangles'> {
    const { filaments } = this
    if (filaments.length === 0) {
      if (triangles.some((triangle) => paintings.has(triangle)))
        this.context.warn('Its painted colours are not shown: it does not list its filaments.')
      return { material: this.material('clay', () => ({})) }
    }
    const colorOfFilament = (filament: number): Color => filaments[(filament || own) - 1] ?? filaments[0]
    const all = triangles.map((triangle) => parsePainting(paintings.get(triangle) ?? ''))
    if (!isFine)
      return this.colored(all.flatMap((painting) => Array(3).fill(colorOfFilament(filamentAt(painting, 0, 0)))))
    // A picture keeps the triangles as they are, where splitting them would open the mesh's edges.
    const wanted = 32 * 2 ** all.reduce<number>((most, painting) => Math.max(most, depthOf(painting)), 0)
    const { image, uvs } = bakeAtlas(
      `Paint on ${name}`,
      all.length,
      wanted,
      (i) => (second, third) => colorOfFilament(filamentAt(all[i], second, third)),
    )
    return this.mapped(image, uvs, () => this.use(image))
  }

  private async texelsOf(texture: Texture): Promise<Texels | null> {
    if (!this.texels.has(texture)) {
      const own = new ImageCollector(this.context)
      const image = own.addFile(uriReadings(texture.path))
      const warn = (): void => this.context.warn(`Texture "${texture.path}" is damaged, and is left out of its layers.`)
      this.texels.set(texture, image === null ? null : await texelsOf(own.images, warn)(image))
    }
    return this.texels.get(texture) ?? null
  }

  private async layered(
    part: ModelPart,
    group: PropertyGroup & { kind: 'layers' },
    places: number[][],
    name: string,
  ): Promise<Omit<Piece, 'triangles'>> {
    const textures: Layer['texture'][] = []
    for (const each of group.groups.map((id) => part.groups.get(id))) {
      const texture = each?.kind === 'uvs' ? (part.textures.get(each.texture) ?? NO_TEXTURE) : undefined
      textures.push(texture && { ...texture, texels: await this.texelsOf(texture) })
    }
    const blend = blendOf(name, group, part.groups, textures, places)
    if ('colors' in blend) return this.colored(blend.colors)
    return this.mapped(blend.key, blend.uvs, () => this.use(blend.bake(), blend.texture))
  }
}
