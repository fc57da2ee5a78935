// Loads an OBJ model's MTL files, and converts their materials to metallic-roughness much as Blender does.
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
import { isFound, type FoundFile, type ImportContext } from '../context'
import { withOpacityMap } from '../images/classify-maps'
import type { ImageCollector } from '../images/collector'
import { toPrintable } from '../text/scanner'
import { parseMtl, referenceCandidates, StatementReader, type MtlEntry, type MtlMap } from './parse-mtl'

/** These statements add nothing to the picture beyond those that are read, so they are not reported. */
const IGNORED_STATEMENTS = /^(ka|ks|ni|illum|sharpness|km|anisor)$/
/** The channel that each value of the map option `-imfchan` selects. "m" is the matte, which is the alpha. */
const IMFCHAN_CHANNELS: Record<string, number | undefined> = { r: 0, g: 1, b: 2, m: 3 }
/** The largest specular exponent, `Ns`. */
const MAX_SHININESS = 1000

/** Reads the opacity from `d` (dissolve), or else from `Tr` (transparency), or else from `Tf` (transmission filter). */
function readOpacity(statements: StatementReader): number {
  const dissolve = statements.readFraction('d')
  const transparency = statements.readFraction('tr')
  const filter = statements.readColor('tf')
  if (dissolve !== undefined) return dissolve
  // Maya writes an opacity as Tf, and in no other way.
  const opacity = transparency === undefined ? clamp(Math.max(...(filter ?? [1])), 0, 1) : 1 - transparency
  // Some exporters write "Tr 1" for opaque, so only `d` can make a material invisible.
  return opacity || 1
}

/** Reads the roughness from `Pr`, or else estimates it from the specular exponent. */
function readRoughness(statements: StatementReader): number | undefined {
  const roughness = statements.readFraction('pr')
  const [shininess] = statements.readNumbers('ns')
  if (roughness !== undefined || shininess === undefined) return roughness
  return 1 - Math.sqrt(clamp(shininess / MAX_SHININESS, 0, 1))
}

/** The materials of all the MTL files that an OBJ file names. Of two with one name, the earlier file's is used. */
export class MaterialLibrary {
  private readonly entries = new Map<string, { entry: MtlEntry; file: FoundFile }>()
  /**
   * This is true if the OBJ file names MTL files and all were read. Only then is an unknown material worth a warning.
   */
  private isComplete: boolean

  /** `mtllibLines` holds the text after each `mtllib` keyword. */
  constructor(
    mtllibLines: readonly Uint8Array[],
    private readonly images: ImageCollector,
    private readonly context: ImportContext,
  ) {
    this.isComplete = mtllibLines.length > 0
    for (const line of mtllibLines) this.loadLine(referenceCandidates(line))
    // After both files are renamed, the OBJ still names the old MTL. So the one with the model's own name is tried too.
    const namesake = [`${context.name}.mtl`]
    if (this.entries.size === 0 && isFound(context.find(namesake))) this.loadFile(namesake)
  }

  /** Converts the material with this name, or returns null if there is none. */
  get(name: string): Material | null {
    const match = this.entries.get(name)
    if (match) return this.images.buildMaterial(() => this.convert(name, match.entry, match.file))
    // Blender writes these two names for faces without a material.
    if (this.isComplete && !['(null)', 'None'].includes(name)) {
      this.context.warn(`Material "${name}" is not in the MTL file.`)
    }
    return null
  }

  /** Loads the files of one `mtllib` line, which holds either one name with spaces in it, or several names. */
  private loadLine(candidates: string[]): void {
    if (candidates.length === 0) return
    const separateNames = candidates[0].split(/(?<=\.mtl"?)\s+/i)
    if (separateNames.length === 1 || isFound(this.context.find(candidates))) return this.loadFile(candidates)
    for (const name of separateNames) this.loadFile([name.replaceAll('"', '')])
  }

  private loadFile(candidates: string[]): void {
    const file = this.context.find(candidates)
    if (!isFound(file)) {
      this.isComplete = false
      return this.context.reportMissing('Material file', candidates[0], file.problem)
    }
    try {
      for (const [name, entry] of parseMtl(file.read())) {
        if (!this.entries.has(name)) this.entries.set(name, { entry, file })
      }
    } catch (error) {
      this.isComplete = false
      this.context.warn(`Material file "${candidates[0]}" could not be read. ${messageOf(error)}`)
    }
  }

  /** Loads a map's image and applies its options. Only a scalar map, such as of opacity, can select a channel. */
  private convertMap(map: MtlMap | undefined, file: FoundFile, kind: 'color' | 'scalar'): TextureUse | undefined {
    const image = map ? this.images.addFile(map.names, file) : null
    if (!map || image === null) return undefined
    const numberOption = (option: string, index: number, defaultValue: number): number =>
      parseNumber(map.options.get(option)?.[index] ?? '') ?? defaultValue
    const wordOption = (option: string): string => map.options.get(option)?.[0]?.toLowerCase() ?? ''
    if (numberOption('-mm', 0, 0) !== 0 || numberOption('-mm', 1, 1) !== 1) {
      this.context.warn(`The brightness and contrast (-mm) of "${map.names[0]}" are not applied.`)
    }
    const wrap = wordOption('-clamp') === 'on' ? 'clamp' : 'repeat'
    const channel = IMFCHAN_CHANNELS[wordOption('-imfchan')]
    return createTextureUse(image, {
      ...(kind === 'scalar' && typeof channel === 'number' && { remap: channelRemap(channel) }),
      wrap: [wrap, wrap],
      uvTransform: uvTransformFromUpward(
        [numberOption('-s', 0, 1), 0, numberOption('-o', 0, 0)],
        [0, numberOption('-s', 1, 1), numberOption('-o', 1, 0)],
      ),
    })
  }

  private readTextures(statements: StatementReader, file: FoundFile): Pick<Material, 'textures' | 'normalScale'> {
    const { maps, exporter } = statements.entry
    const readScalarMap = (...keywords: string[]): TextureUse | undefined =>
      this.convertMap(statements.readMap(...keywords), file, 'scalar')
    const baseColor = this.convertMap(statements.readMap('map_kd'), file, 'color')
    const emissive = this.convertMap(statements.readMap('map_ke'), file, 'color')
    const opacity = readScalarMap('map_d')
    // Blender writes roughness as map_Ns and metalness as map_refl. To 3ds Max they are glossiness and an environment
    // map.
    const nsMap = maps.has('map_pr') ? undefined : readScalarMap('map_ns')
    const roughness = readScalarMap('map_pr') ?? (nsMap && exporter === 'max' ? invertTextureUse(nsMap) : nsMap)
    const reflectionKeywords = ['map_refl', 'refl']
    const isEnvironmentMap =
      exporter === 'max' || reflectionKeywords.some((keyword) => maps.get(keyword)?.options.has('-type'))
    const metallic = readScalarMap('map_pm', ...(isEnvironmentMap ? [] : reflectionKeywords))
    const bumpMap = statements.readMap('norm', 'map_bump', 'bump')
    const bump = this.convertMap(bumpMap, file, 'color')
    // A bump map may hold heights or normals. Only Blender spells it "map_Bump", and Blender always writes normals.
    const normal = bump && { ...bump, needsClassifying: !maps.has('norm') && bumpMap?.keyword !== 'map_Bump' }
    // An ambient map that repeats the colour map is no loss, and is not reported.
    if (maps.get('map_ka')?.names[0] === maps.get('map_kd')?.names[0]) statements.unreadKeywords.delete('map_ka')
    return {
      textures: { baseColor, emissive, roughness, metallic, opacity, normal },
      normalScale: parseNumber(bumpMap?.options.get('-bm')?.[0] ?? '') ?? 1,
    }
  }

  private convert(name: string, entry: MtlEntry, file: FoundFile): Material {
    const defaults = createMaterial()
    const statements = new StatementReader(entry)
    const { textures, normalScale } = this.readTextures(statements, file)
    const diffuse = statements.readColor('kd') ?? tripleAt(defaults.baseColor, 0)
    const emissive = statements.readColor('ke') ?? defaults.emissive
    const roughness = readRoughness(statements) ?? defaults.roughness
    const metallic = statements.readFraction('pm') ?? 0
    const sheen = statements.readFraction('ps') ?? 0
    // A map replaces its value rather than multiplying it, since Maya writes black beside a colour map.
    const color: Vec3 = textures.baseColor ? [1, 1, 1] : diffuse
    const material = createMaterial({
      name,
      baseColor: [...color, readOpacity(statements)],
      emissive: textures.emissive ? [1, 1, 1] : emissive,
      metallic: textures.metallic ? 1 : metallic,
      roughness: textures.roughness ? 1 : roughness,
      clearcoat: statements.readFraction('pc') ?? 0,
      clearcoatRoughness: statements.readFraction('pcr') ?? 0,
      sheenColor: [sheen, sheen, sheen],
      sheenRoughness: 0.5,
      anisotropy: statements.readFraction('aniso') ?? 0,
      normalScale,
      textures,
    })
    for (const keyword of statements.unreadKeywords) {
      if (IGNORED_STATEMENTS.test(keyword)) continue
      this.context.warn(
        `MTL "${toPrintable(keyword)}" ${entry.maps.has(keyword) ? 'maps' : 'statements'} are not shown.`,
      )
    }
    return withOpacityMap(material)
  }
}
