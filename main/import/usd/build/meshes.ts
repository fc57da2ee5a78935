// Collects the meshes of the scene from Mesh, Points and shape prims. Prims that are made of the same specs share one.
import { getOrCreate } from '@core/basics/collections'
import type { Mesh } from '@core/scene/scene'
import type { Prim } from '../compose/stage'
import { readBlendShapes } from './deformers'
import type { UsdMaterials } from './materials'
import { createPointPrimitives, createSurfacePrimitives, type FaceGroup } from './primitives'
import { primvarOwners } from './primvars'

/** These properties do not affect a prim's geometry, or are covered by another part of its key. */
const NON_GEOMETRY_PROPERTIES = /^(xformOp|material:|collection:|primvars:|visibility$|purpose$|extent$|proxyPrim$)/

const isFaceSubset = (prim: Prim): boolean =>
  prim.typeName === 'GeomSubset' && prim.text('elementType', 'face') === 'face'

export class UsdMeshes {
  /** The scene's meshes. */
  readonly list: Mesh[] = []
  /** The index in `list` for each key from `meshKey`. Null marks a prim with nothing to draw. */
  private readonly indexByKey = new Map<string, number | null>()
  /** Numbers the specs and materials, so that their identity can be part of a string key. */
  private readonly objectIds = new Map<unknown, number>()

  constructor(private readonly materials: UsdMaterials) {}

  /**
   * Returns the index of a prim's mesh, adding the mesh if it is new, or null if there is nothing to draw.
   * `jointCount` is the number of joints in the prim's skin, or 0 if it has none.
   */
  indexOf(prim: Prim, jointCount: number): number | null {
    const groups = this.listFaceGroups(prim)
    return getOrCreate(this.indexByKey, this.meshKey(prim, groups, jointCount), () => {
      const primitives =
        prim.typeName === 'Points'
          ? createPointPrimitives(prim, groups[0].material, this.materials)
          : createSurfacePrimitives(prim, groups, jointCount, this.materials)
      if (primitives.length === 0) return null
      const targetNames = readBlendShapes(prim).map(({ name }) => name)
      return this.list.push({ name: prim.name, primitives, ...(targetNames.length > 0 && { targetNames }) }) - 1
    })
  }

  /** Returns a key that is equal for two prims with the same primvars, inherited ones included. */
  primvarKey(prim: Prim): string {
    return [...primvarOwners(prim)]
      .map(([name, owner]) => this.propertiesKey(owner, [`primvars:${name}`, `primvars:${name}:indices`]))
      .join()
  }

  /** Lists the prim's own material first, and then each GeomSubset that has a different one. */
  private listFaceGroups(prim: Prim): FaceGroup[] {
    const subsets = prim.children().filter(isFaceSubset)
    const material = this.materials.boundTo(prim)
    const subsetGroups = subsets.map((subset) => ({ material: this.materials.boundTo(subset), subset }))
    return [{ material, subset: null }, ...subsetGroups.filter((group) => group.material !== material)]
  }

  /** Returns a key that is equal for two prims that would give the same mesh. It compares specs, not their values. */
  private meshKey(prim: Prim, groups: readonly FaceGroup[], jointCount: number): string {
    const geometryProperties = prim.propertyNames().filter((name) => !NON_GEOMETRY_PROPERTIES.test(name))
    const groupKey = ({ material, subset }: FaceGroup): string =>
      `${this.idOf(material)} ${subset && this.propertiesKey(subset, ['indices'])}`
    return [
      prim.typeName,
      jointCount,
      this.propertiesKey(prim, geometryProperties),
      this.primvarKey(prim),
      ...readBlendShapes(prim).map(({ prim: shape }) => shape && this.propertiesKey(shape, shape.propertyNames())),
      ...groups.map(groupKey),
    ].join('|')
  }

  /** Identifies attributes by their strongest spec, by the retiming of its samples, and by their interpolation. */
  private propertiesKey(prim: Prim, names: readonly string[]): string {
    return names
      .map((name) => {
        const { spec, layerOffset } = prim.attribute(name) ?? {}
        const retiming = spec?.timeSamples && [layerOffset?.offset, layerOffset?.scale]
        return [this.idOf(spec), retiming, prim.propertyMetadata(name, 'interpolation')]
      })
      .join()
  }

  private idOf(object: unknown): number {
    return getOrCreate(this.objectIds, object, () => this.objectIds.size)
  }
}
