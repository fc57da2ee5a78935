// A material's values and maps, under one spelling for all programs: "3dsMax|main|baseColorMap" is a map of "basecolor".
import type { Vec3 } from '@core/math/vec3'
import type { TextureUse } from '@core/scene/material'
import type { Connection, FbxObject } from '../document'

/** A property that switches a map on or off. */
const MAP_SWITCH = /\|use_\w+_map$|_map_on$|\.connected$/i
/** Ambient maps repeat the diffuse ones, and the others are the viewport's own lighting. */
const IGNORED_MAPS = /^(ambient(color|factor)?|global\w+cube|brdflut)$/

const normalizeName = (property: string): string =>
  property
    .toLowerCase()
    .replace(/^.*\|(tex_|use_|texmap_)?/, '')
    .replace(/(_?map(_on)?|\.shader|\.connected)$/, '')
    .replaceAll('_', '')

export class MaterialInputs {
  /** The properties of a program's own shader, which come beside FBX's. */
  private readonly propertyNames = new Map<string, string>()
  private readonly switches = new Map<string, boolean>()
  private readonly unread: Set<Connection>

  constructor(
    readonly source: FbxObject | undefined,
    maps: readonly Connection[],
    private readonly convertTexture: (texture: FbxObject) => TextureUse | undefined,
  ) {
    for (const name of source?.properties.keys() ?? []) {
      const value = source?.number(name, null) ?? null
      if (value === null || !name.includes('|')) continue
      if (MAP_SWITCH.test(name)) this.switches.set(normalizeName(name), value !== 0)
      else this.propertyNames.set(normalizeName(name), name)
    }
    const own = source?.inputs.filter(({ object }) => object.kind.endsWith('Texture')) ?? []
    this.unread = new Set(
      [...own, ...maps].filter(({ property }) => this.isMapEnabled(normalizeName(property)) !== false),
    )
  }

  isMapEnabled(key: string): boolean | undefined {
    return this.switches.get(key)
  }

  number(...keys: string[]): number | undefined {
    return this.source?.number(this.findProperty(keys), undefined)
  }

  color(...keys: string[]): Vec3 | undefined {
    return this.source?.vector(this.findProperty(keys), undefined)
  }

  /** The first of these that has one. The same texture on another of them is no loss. */
  takeMap(...keys: string[]): TextureUse | undefined {
    const links = keys.flatMap((key) => [...this.unread].filter(({ property }) => normalizeName(property) === key))
    for (const link of links) if (link.object === links[0].object) this.unread.delete(link)
    return links.length > 0 ? this.convertTexture(links[0].object) : undefined
  }

  /** The properties whose maps were never asked for. */
  get unreadMaps(): string[] {
    return [...this.unread]
      .map(({ property }) => property)
      .filter((property) => !IGNORED_MAPS.test(normalizeName(property)))
  }

  private findProperty(keys: readonly string[]): string {
    return keys.map((key) => this.propertyNames.get(key)).find(Boolean) ?? ''
  }
}
