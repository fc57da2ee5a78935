import type { Mesh } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'
import type { FbxMorph, FbxSkin } from './deformers'
import type { Connection, FbxDocument, FbxObject } from './document'
import { createPolygonLookup, readLine, readMesh, uvSetNamesOf } from './geometry'
import { FbxMaterials } from './materials/materials'

/** Version 6 connects textures to the model, and has a layer for each kind of map, which tells each polygon's. */
function findModelTextures(model: FbxObject, { record }: FbxObject, polygon: number): Connection[] {
  const textures = model.inputsOf('Texture')
  const layers = record.children.flatMap((layer) => {
    const kind = /^LayerElement(.*?)_?Textures?$/.exec(layer.name)?.[1]
    if (kind === undefined) return []
    layer.isRead = true
    return {
      object: textures[createPolygonLookup(layer, 'TextureId')(polygon) ?? -1],
      property: kind || 'DiffuseColor',
    }
  })
  const links = layers.length > 0 ? layers : [{ object: textures[0], property: 'DiffuseColor' }]
  return links.filter(({ object }) => object)
}

export class FbxMeshes {
  readonly list: Mesh[] = []
  readonly materials: FbxMaterials
  /** By geometry. Instances share a mesh where their materials agree too. */
  readonly indicesByGeometry = new Map<FbxObject, Map<string, number>>()
  private readonly materialIds = new Map<FbxObject, number>()

  constructor(
    document: FbxDocument,
    private readonly context: ImportContext,
  ) {
    this.materials = new FbxMaterials(document, context)
  }

  indexFor(model: FbxObject, geometry: FbxObject, skin: FbxSkin | null, morphs: readonly FbxMorph[]): number {
    const materials = model.inputsOf('Material')
    const { materialIds: materialNumbers } = this
    for (const each of materials) materialNumbers.set(each, materialNumbers.get(each) ?? materialNumbers.size)
    const key = materials.map((each) => materialNumbers.get(each)).join()
    const twins = this.indicesByGeometry.get(geometry) ?? new Map<string, number>()
    const twin = twins.get(key)
    if (twin !== undefined) return twin
    const pieces = geometry.subtype === 'Line' ? readLine(geometry) : readMesh(geometry, this.context)
    const primitives = pieces.map(({ slot, polygon, geometry: piece, sources }) => {
      const material = this.materials.indexFor({
        source: materials[slot] ?? materials[0],
        maps: findModelTextures(model, geometry, polygon),
        uvSets: uvSetNamesOf(geometry),
        hasColors: Boolean(piece.colors),
      })
      const deformers = sources && {
        ...skin?.weightsAt(sources),
        targets: morphs.map(({ targetAt }) => targetAt(sources)),
      }
      // Beside a texture, vertex colours are masks for an engine's own shaders, and would only blacken it.
      const colors = this.materials.list[material].textures.baseColor ? null : piece.colors
      return createPrimitive({ ...piece, ...deformers, colors, material }, this.context)
    })
    const mesh = this.list.push({ name: geometry.name, primitives, targetNames: morphs.map(({ name }) => name) }) - 1
    this.indicesByGeometry.set(geometry, twins.set(key, mesh))
    return mesh
  }
}
