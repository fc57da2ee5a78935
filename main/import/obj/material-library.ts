import { messageOf } from '@core/basics/errors'
import { clamp } from '@core/math/scalar'
import { tripleAt, type Vec3 } from '@core/math/vec3'
import {
  channelRemap,
  createMaterial,
  createTextureUse,
  invertTextureUse,
  uvTransformFromUpward,
  type Material,
  type TextureUse,
} from '@core/scene/material'
import { parseNumber } from '@core/text/numbers'
import type { FoundFile, ImportContext } from '../context'
import { withOpacityMap } from '../images/classify-maps'
import type { ImageCollector } from '../images/collector'
import { toPrintable } from '../text/scanner'
import { parseMtl, referenceCandidates, type MtlEntry, type MtlMap } from './parse-mtl'

/** Statements that say nothing more of the picture than those that are read. */
const IGNORED_STATEMENTS = /^(ka|ks|ni|illum|sharpness|km|anisor)$/
const IMFCHAN_CHANNELS: Record<string, number | undefined> = { r: 0, g: 1, b: 2, m: 3 }

/** The materials of an OBJ's MTL files, as metallic-roughness. They are read as Blender reads them. */
export class MaterialLibrary {
  private readonly entries = new Map<string, { entry: MtlEntry; file: FoundFile }>()
  private isComplete: boolean

  constructor(
    lines: readonly Uint8Array[],
    private readonly images: ImageCollector,
    private readonly context: ImportContext,
  ) {
    this.isComplete = lines.length > 0
    for (const line of lines) this.loadLine(referenceCandidates(line))
    // A renamed pair of files still names the old MTL, or none.
    const namesake = this.entries.size === 0 && context.find([`${context.name}.mtl`])
    if (namesake && 'read' in namesake) this.load([`${context.name}.mtl`])
  }

  get(name: string): Material | null {
    const found = this.entries.get(name)
    if (found) return this.images.buildMaterial(() => this.convert(name, found.entry, found.file))
    // Blender writes these two for faces without a material.
    if (this.isComplete && !['(null)', 'None'].includes(name))
      this.context.warn(`Material "${name}" is not in the MTL file.`)
    return null
  }

  /** One line holds either one name with spaces in it, or several names. */
  private loadLine(readings: string[]): void {
    if (readings.length === 0) return
    const several = readings[0].split(/(?<=\.mtl"?)\s+/i)
    if (several.length === 1 || 'read' in this.context.find(readings)) this.load(readings)
    else for (const name of several) this.load([name.replaceAll('"', '')])
  }

  private load(names: string[]): void {
    const file = this.context.find(names)
    try {
      if ('problem' in file) throw new Error(file.problem)
      for (const [name, entry] of parseMtl(file.read()))
        if (!this.entries.has(name)) this.entries.set(name, { entry, file })
    } catch (error) {
      this.isComplete = false
      if ('problem' in file) this.context.reportMissing('Material file', names[0], file.problem)
      else this.context.warn(`Material file "${names[0]}" could not be read. ${messageOf(error)}`)
    }
  }

  private texture(map: MtlMap | undefined, file: FoundFile, isGrey: boolean): TextureUse | undefined {
    const image = map ? this.images.addFile(map.names, file) : null
    if (!map || image === null) return undefined
    const value = (option: string, index: number): number | null => parseNumber(map.options.get(option)?.[index] ?? '')
    const scaleU = value('-s', 0) ?? 1
    const scaleV = value('-s', 1) ?? 1
    const wrap = map.options.get('-clamp')?.[0]?.toLowerCase() === 'on' ? 'clamp' : 'repeat'
    if ((value('-mm', 0) ?? 0) !== 0 || (value('-mm', 1) ?? 1) !== 1)
      this.context.warn(`The brightness and contrast (-mm) of "${map.names[0]}" are not applied.`)
    const channel = IMFCHAN_CHANNELS[map.options.get('-imfchan')?.[0]?.toLowerCase() ?? '']
    return createTextureUse(image, {
      ...(isGrey && typeof channel === 'number' && { remap: channelRemap(channel) }),
      wrap: [wrap, wrap],
      uvTransform: uvTransformFromUpward([scaleU, 0, value('-o', 0) ?? 0], [0, scaleV, value('-o', 1) ?? 0]),
    })
  }

  private convert(name: string, { numbers, maps, exporter: author }: MtlEntry, file: FoundFile): Material {
    const defaults = createMaterial()
    const unread = new Set([...numbers.keys(), ...maps.keys()])
    const values = (keyword: string): number[] => (unread.delete(keyword) && numbers.get(keyword)) || []
    const share = (keyword: string): number | undefined => values(keyword).map((value) => clamp(value, 0, 1))[0]
    function color(keyword: string): Vec3 | undefined {
      const [red, green = red, blue = red] = values(keyword)
      return red === undefined ? undefined : [red, green, blue]
    }
    /** The first of these that it has. The others are no loss if they name the same file. */
    function mapOf(...keywords: string[]): MtlMap | undefined {
      const [map] = keywords.flatMap((keyword) => maps.get(keyword) ?? [])
      for (const keyword of keywords) if (maps.get(keyword)?.names[0] === map?.names[0]) unread.delete(keyword)
      return map
    }
    const tinted = (...keywords: string[]): TextureUse | undefined => this.texture(mapOf(...keywords), file, false)
    const grey = (...keywords: string[]): TextureUse | undefined => this.texture(mapOf(...keywords), file, true)

    const baseColor = tinted('map_kd')
    const emissive = tinted('map_ke')
    const opacity = grey('map_d')
    // Blender writes roughness and metalness under these older names. To 3ds Max they are gloss and a panorama.
    const shine = maps.has('map_pr') ? undefined : grey('map_ns')
    const roughness = grey('map_pr') ?? (shine && author === 'max' ? invertTextureUse(shine) : shine)
    const isPanorama =
      author === 'max' || ['map_refl', 'refl'].some((keyword) => maps.get(keyword)?.options.has('-type'))
    const metallic = grey('map_pm', ...(isPanorama ? [] : ['map_refl', 'refl']))
    const bump = mapOf('norm', 'map_bump', 'bump')
    const normal = this.texture(bump, file, false)
    // Only Blender spells it so, and it writes no heights.
    const isUnsettled = !maps.has('norm') && bump?.keyword !== 'map_Bump'

    const dissolve = share('d')
    const transparency = share('tr')
    const filter = color('tf')
    // Some exporters write "Tr 1" for opaque. Maya writes an opacity as Tf, and no other.
    const alpha =
      dissolve ?? (transparency === undefined ? clamp(Math.max(...(filter ?? [1])), 0, 1) : 1 - transparency)
    const [shininess] = values('ns')
    const diffuse = color('kd')
    const glow = color('ke')
    const sheen = share('ps') ?? 0
    const ownRoughness = share('pr')
    const ownMetallic = share('pm')
    const material = createMaterial({
      name,
      // A map replaces the colour: Maya writes black beside one.
      baseColor: [
        ...(baseColor ? ([1, 1, 1] as const) : (diffuse ?? tripleAt(defaults.baseColor, 0))),
        dissolve ?? (alpha || 1),
      ],
      emissive: emissive ? [1, 1, 1] : (glow ?? defaults.emissive),
      metallic: metallic ? 1 : (ownMetallic ?? 0),
      roughness:
        (roughness ? 1 : ownRoughness) ??
        (shininess === undefined ? defaults.roughness : 1 - Math.sqrt(clamp(shininess / 1000, 0, 1))),
      clearcoat: share('pc') ?? 0,
      clearcoatRoughness: share('pcr') ?? 0,
      sheenColor: [sheen, sheen, sheen],
      sheenRoughness: 0.5,
      anisotropy: share('aniso') ?? 0,
      normalScale: parseNumber(bump?.options.get('-bm')?.[0] ?? '') ?? 1,
      textures: { baseColor, emissive, roughness, metallic, opacity, normal: normal && { ...normal, isUnsettled } },
    })
    // An ambient map mostly repeats the colour map.
    if (maps.get('map_ka')?.names[0] === maps.get('map_kd')?.names[0]) unread.delete('map_ka')
    for (const keyword of unread)
      if (!IGNORED_STATEMENTS.test(keyword))
        this.context.warn(`MTL "${toPrintable(keyword)}" ${maps.has(keyword) ? 'maps' : 'statements'} are not shown.`)
    return withOpacityMap(material)
  }
}
