// Looks up a material's values and texture maps by normalised names, which hide how each program spells them. For
// example, both "3dsMax|main|baseColorMap" and "Maya|TEX_base_color_map" are maps for the key "basecolor".
import type { Vec3 } from '@core/math/vec3'
import type { TextureUse } from '@core/scene/material'
import type { Connection, FbxObject } from '../document'

/** Matches the name of a property that switches a map on or off. */
const MAP_SWITCH = /\|use_\w+_map$|_map_on$|\.connected$/i
/** These maps need no warning: ambient maps repeat the diffuse ones, and the others are the viewport's own lighting. */
const IGNORED_MAPS = /^(ambient(color|factor)?|global\w+cube|brdflut)$/

/** Returns the key for a property: its name in lower case, without its shader's prefix, map affixes and underscores. */
const normalizeName = (property: string): string =>
  property
    .toLowerCase()
    .replace(/^.*\|(tex_|use_|texmap_)?/, '')
    .replace(/(_?map(_on)?|\.shader|\.connected)$/, '')
    .replaceAll('_', '')

/** Whether an object is a Texture or a LayeredTexture. */
export const isTexture = ({ kind }: FbxObject): boolean => kind.endsWith('Texture')

/** The inputs of one material. A method that takes several keys tries them in order. */
export class MaterialInputs {
  /** The full names of the properties of a program's own shader, by key. Unlike FBX's own, they have a "|" in them. */
  private readonly propertyNames = new Map<string, string>()
  private readonly mapSwitches = new Map<string, boolean>()
  /** The connected textures that are not switched off, and that `takeMap` has not returned. */
  private readonly remainingMaps: Set<Connection>

  constructor(
    /** The Material object, or undefined for a mesh that has none. */
    private readonly material: FbxObject | undefined,
    /** The textures that are connected to the model instead of the material. */
    modelTextures: readonly Connection[],
    private readonly convertTexture: (texture: FbxObject) => TextureUse | undefined,
  ) {
    for (const name of material?.properties.keys() ?? []) {
      const value = material?.number(name, undefined)
      if (value === undefined || !name.includes('|')) continue
      if (MAP_SWITCH.test(name)) this.mapSwitches.set(normalizeName(name), value !== 0)
      else this.propertyNames.set(normalizeName(name), name)
    }
    const materialTextures = material?.sources.filter(({ object }) => isTexture(object)) ?? []
    const isEnabled = ({ property }: Connection): boolean => this.isMapEnabled(normalizeName(property)) !== false
    this.remainingMaps = new Set([...materialTextures, ...modelTextures].filter(isEnabled))
  }

  /** Returns the state of a map's switch, or undefined if it has no switch. */
  isMapEnabled(key: string): boolean | undefined {
    return this.mapSwitches.get(key)
  }

  /** Returns a number of the program's own shader. */
  number(...keys: string[]): number | undefined {
    return this.material?.number(this.findProperty(keys), undefined)
  }

  /** Returns a colour of the program's own shader. */
  color(...keys: string[]): Vec3 | undefined {
    return this.material?.vector(this.findProperty(keys), undefined)
  }

  /**
   * Converts the map of the first key that has one, and counts it as used. The same texture under a later key counts as
   * used too, since nothing is lost by ignoring it.
   */
  takeMap(...keys: string[]): TextureUse | undefined {
    const matches = keys.flatMap((key) =>
      [...this.remainingMaps].filter(({ property }) => normalizeName(property) === key),
    )
    if (matches.length === 0) return undefined
    const texture = matches[0].object
    for (const connection of matches) if (connection.object === texture) this.remainingMaps.delete(connection)
    return this.convertTexture(texture)
  }

  /** The names of the properties whose maps have not been taken, and deserve a warning. */
  get unreadMaps(): string[] {
    const properties = [...this.remainingMaps].map(({ property }) => property)
    return properties.filter((property) => !IGNORED_MAPS.test(normalizeName(property)))
  }

  private findProperty(keys: readonly string[]): string {
    return keys.map((key) => this.propertyNames.get(key)).find(Boolean) ?? ''
  }
}
