// A material's values and maps, under one spelling for all programs: "3dsMax|main|baseColorMap" is a map of "basecolor".
import type { Vec3 } from '@core/math/vec3'
import type { TextureUse } from '@core/scene/material'
import type { FbxObject, Link } from '../document'

/** A property that switches a map on or off. */
const SWITCH = /\|use_\w+_map$|_map_on$|\.connected$/i
/** Ambient maps repeat the diffuse ones, and the others are the viewport's own lighting. */
const IDLE_MAPS = /^(ambient(color|factor)?|global\w+cube|brdflut)$/

const keyOf = (property: string): string =>
  property
    .toLowerCase()
    .replace(/^.*\|(tex_|use_|texmap_)?/, '')
    .replace(/(_?map(_on)?|\.shader|\.connected)$/, '')
    .replaceAll('_', '')

export class Inputs {
  /** The properties of a program's own shader, which come beside FBX's. */
  private readonly values = new Map<string, string>()
  private readonly switches = new Map<string, boolean>()
  private readonly unread: Set<Link>

  constructor(
    readonly source: FbxObject | undefined,
    maps: readonly Link[],
    private readonly useOf: (texture: FbxObject) => TextureUse | undefined,
  ) {
    for (const name of source?.properties.keys() ?? []) {
      const value = source?.number(name, null) ?? null
      if (value === null || !name.includes('|')) continue
      if (SWITCH.test(name)) this.switches.set(keyOf(name), value !== 0)
      else this.values.set(keyOf(name), name)
    }
    const own = source?.inputs.filter(({ object }) => object.kind.endsWith('Texture')) ?? []
    this.unread = new Set([...own, ...maps].filter(({ property }) => this.isOn(keyOf(property)) !== false))
  }

  isOn(key: string): boolean | undefined {
    return this.switches.get(key)
  }

  number(...keys: string[]): number | undefined {
    return this.source?.number(this.nameOf(keys), undefined)
  }

  color(...keys: string[]): Vec3 | undefined {
    return this.source?.vector(this.nameOf(keys), undefined)
  }

  /** The first of these that has one. The same texture on another of them is no loss. */
  map(...keys: string[]): TextureUse | undefined {
    const links = keys.flatMap((key) => [...this.unread].filter(({ property }) => keyOf(property) === key))
    for (const link of links) if (link.object === links[0].object) this.unread.delete(link)
    return links.length > 0 ? this.useOf(links[0].object) : undefined
  }

  /** The properties whose maps were never asked for. */
  get unreadMaps(): string[] {
    return [...this.unread].map(({ property }) => property).filter((property) => !IDLE_MAPS.test(keyOf(property)))
  }

  private nameOf(keys: readonly string[]): string {
    return keys.map((key) => this.values.get(key)).find(Boolean) ?? ''
  }
}
