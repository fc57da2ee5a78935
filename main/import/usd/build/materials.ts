// Collects the materials of the scene. Material prims that convert to the same result become one material.
import { getOrCreate } from '@core/basics/collections'
import { tripleAt, type Vec3 } from '@core/math/vec3'
import { createMaterial, type Material } from '@core/scene/material'
import type { ImportContext } from '../../context'
import { ImageCollector } from '../../images/collector'
import type { Prim, Stage } from '../compose/stage'
import { findBoundMaterial } from './material-bindings'
import type { Primvar } from './primvars'
import { convertMaterial, type UsdMaterial } from './surface-shaders'

/** A surface without a usable material shows its display colour and display opacity. */
const DISPLAY_COLOR_MATERIAL: UsdMaterial = {
  material: createMaterial(),
  uvPrimvars: [],
  colorPrimvar: 'displayColor',
  opacityPrimvar: 'displayOpacity',
}

function readSides(prim: Prim): Material['sides'] {
  const isDoubleSided = prim.valueAtStartTime('doubleSided') ?? (prim.typeName === 'Plane' ? 1 : null)
  // Where `doubleSided` is not authored, USD's viewers draw both sides and game engines draw one.
  if (isDoubleSided === null) return 'unspecified'
  return isDoubleSided ? 'double' : 'single'
}

/** Returns the value of a constant primvar as a colour. One that varies gives white, and is left to the vertices. */
function constantFactor({ values, indices, width, interpolation }: Primvar): Vec3 {
  if (interpolation !== 'constant') return [1, 1, 1]
  const start = (indices?.[0] ?? 0) * width
  const component = (k: number): number => values[start + Math.min(k, width - 1)]
  return [component(0), component(1), component(2)]
}

export class UsdMaterials {
  /** The scene's materials. */
  readonly list: Material[] = []
  readonly imageCollector: ImageCollector
  private readonly materialsByPath = new Map<string, UsdMaterial>()
  private readonly materialsByJson = new Map<string, UsdMaterial>()
  /** The index in `list` of each variation of a material, by the JSON of what the surface overrides. */
  private readonly indicesByMaterial = new Map<UsdMaterial, Map<string, number>>()

  constructor(context: ImportContext) {
    this.imageCollector = new ImageCollector(context)
  }

  /** Returns the material of a surface or a GeomSubset. Equal materials are the same object. */
  boundTo(prim: Prim): UsdMaterial {
    const path = findBoundMaterial(prim)
    if (!path) return DISPLAY_COLOR_MATERIAL
    return getOrCreate(this.materialsByPath, path, () => this.convert(prim.stage, path))
  }

  /**
   * Returns the index of the scene material for a surface, adding it if it is new. That is `usdMaterial` with the
   * surface's sidedness, and with its colour and opacity primvars where those are constant.
   */
  indexOf(usdMaterial: UsdMaterial, surface: Prim, color: Primvar | null, opacity: Primvar | null): number {
    const { material } = usdMaterial
    const rgb = color ? constantFactor(color) : tripleAt(material.baseColor, 0)
    const alpha = opacity ? constantFactor(opacity)[0] : material.baseColor[3]
    const needsBlending = opacity?.values.some((value) => value < 1) && material.alphaMode === 'opaque'
    const overrides: Partial<Material> = {
      baseColor: [...rgb, alpha],
      alphaMode: needsBlending ? 'blend' : material.alphaMode,
      sides: readSides(surface),
    }
    const indices = getOrCreate(this.indicesByMaterial, usdMaterial, () => new Map<string, number>())
    return getOrCreate(indices, JSON.stringify(overrides), () => this.list.push({ ...material, ...overrides }) - 1)
  }

  private convert(stage: Stage, path: string): UsdMaterial {
    const prim = stage.primAt(path)
    if (!prim) stage.warn(`The material ${path} is not on the stage.`)
    const { result: converted, missingTextures } = this.imageCollector.trackMissingTextures(
      () => prim && convertMaterial(prim, this.imageCollector),
    )
    if (!converted) return DISPLAY_COLOR_MATERIAL
    if (missingTextures) converted.material.missingTextures = missingTextures
    return getOrCreate(this.materialsByJson, JSON.stringify(converted), () => converted)
  }
}
