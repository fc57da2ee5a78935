// The scene's materials. Those that come out the same are one, however many prims they come from.
import { tripleAt } from '@core/math/vec3'
import { createMaterial, type Material } from '@core/scene/material'
import type { ImportContext } from '../../context'
import { ImageCollector } from '../../images/collector'
import type { Prim } from '../compose/stage'
import { getOrCreate } from '../layers/layer'
import { findBoundMaterial } from './material-bindings'
import type { Primvar } from './primvars'
import { convertMaterial, type UsdMaterial } from './surface-shaders'

const DISPLAY_COLOR_MATERIAL: UsdMaterial = {
  material: createMaterial(),
  uvs: [],
  colorFrom: 'displayColor',
  opacityFrom: 'displayOpacity',
}

function readSides(prim: Prim): Material['sides'] {
  const value = prim.startValue('doubleSided') ?? (prim.typeName === 'Plane' ? 1 : null)
  // Unless they are told, USD's viewers draw both sides and engines draw one.
  return value === null ? 'unspecified' : value ? 'double' : 'single'
}

export class UsdMaterials {
  readonly list: Material[] = []
  readonly collector: ImageCollector
  private readonly byPath = new Map<string, UsdMaterial>()
  private readonly distinct = new Map<string, UsdMaterial>()
  private readonly indices = new Map<UsdMaterial, Map<string, number>>()

  constructor(context: ImportContext) {
    this.collector = new ImageCollector(context)
  }

  /** Of a surface or a subset. Without a material, it shows its display colour. */
  boundTo(prim: Prim): UsdMaterial {
    const path = findBoundMaterial(prim)
    if (!path) return DISPLAY_COLOR_MATERIAL
    return getOrCreate(this.byPath, path, () => {
      const material = prim.stage.primAt(path)
      if (!material) prim.stage.warn(`The material ${path} is not on the stage.`)
      const { result: look, ...missed } = this.collector.trackMissingTextures(
        () => material && convertMaterial(material, this.collector),
      )
      if (look) Object.assign(look.material, missed)
      return look ? getOrCreate(this.distinct, JSON.stringify(look), () => look) : DISPLAY_COLOR_MATERIAL
    })
  }

  /** A primvar that is the same all over goes into the material. One that varies is left to the vertices. */
  indexOf(look: UsdMaterial, prim: Prim, color: Primvar | null, opacity: Primvar | null): number {
    const { material } = look
    const whole = ({ values, indices, width, over }: Primvar): number[] =>
      [0, 1, 2].map((k) => (over === 'whole' ? values[(indices?.[0] ?? 0) * width + Math.min(k, width - 1)] : 1))
    const isClear = opacity?.values.some((value) => value < 1) && material.alphaMode === 'opaque'
    const own: Partial<Material> = {
      baseColor: [
        ...tripleAt(color ? whole(color) : material.baseColor, 0),
        opacity ? whole(opacity)[0] : material.baseColor[3],
      ],
      alphaMode: isClear ? 'blend' : material.alphaMode,
      sides: readSides(prim),
    }
    const known = getOrCreate(this.indices, look, () => new Map<string, number>())
    return getOrCreate(known, JSON.stringify(own), () => this.list.push({ ...material, ...own }) - 1)
  }
}
