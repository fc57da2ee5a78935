// Collects the meshes of the scene. Models that have the same geometry and the same materials share one.
import type { Mesh, Primitive } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'
import type { FbxMorph, FbxSkin } from './deformers'
import type { Connection, FbxDocument, FbxObject } from './document'
import { createPolygonLookup, readLine, readMesh, uvSetNamesOf, type Submesh } from './geometry'
import { FbxMaterials } from './materials/materials'

/** Matches the name of a layer element that assigns textures, and captures the material property that they are for. */
const TEXTURE_LAYER_ELEMENT = /^LayerElement(.*?)_?Textures?$/

/**
 * Returns the textures of one polygon in the manner of version 6. There they are connected to the model, and the
 * geometry has a layer element for each textured property, which says which of them each polygon uses. Without such an
 * element, the model's first texture is the diffuse one.
 */
function findModelTextures(model: FbxObject, geometry: FbxObject, polygon: number): Connection[] {
  const textures = model.sourcesOf('Texture')
  const connections = geometry.record.children.flatMap((element) => {
    const property = TEXTURE_LAYER_ELEMENT.exec(element.name)?.[1]
    if (property === undefined) return []
    element.isRead = true
    const textureId = createPolygonLookup(element, 'TextureId')(polygon) ?? -1
    return { object: textures[textureId], property: property || 'DiffuseColor' }
  })
  if (connections.length === 0) connections.push({ object: textures[0], property: 'DiffuseColor' })
  return connections.filter(({ object }) => object)
}

export class FbxMeshes {
  /** The scene's meshes. */
  readonly list: Mesh[] = []
  readonly materials: FbxMaterials
  /** The index in `list` of each mesh, by its geometry and then by the ids of its model's materials. */
  readonly indicesByGeometry = new Map<FbxObject, Map<string, number>>()
  /** Numbers the Material objects, so that a list of them can be a string key. */
  private readonly materialIds = new Map<FbxObject, number>()

  constructor(
    document: FbxDocument,
    private readonly context: ImportContext,
  ) {
    this.materials = new FbxMaterials(document, context)
  }

  /** Returns the index of the mesh for a model's geometry, adding the mesh if it is new. */
  indexFor(model: FbxObject, geometry: FbxObject, skin: FbxSkin | null, morphs: readonly FbxMorph[]): number {
    const modelMaterials = model.sourcesOf('Material')
    const materialsKey = modelMaterials.map((material) => this.idOf(material)).join()
    const indicesByMaterials = this.indicesByGeometry.get(geometry) ?? new Map<string, number>()
    const sharedIndex = indicesByMaterials.get(materialsKey)
    if (sharedIndex !== undefined) return sharedIndex

    const convertSubmesh = ({
      materialSlot,
      firstPolygon,
      geometry: vertexData,
      controlPoints,
    }: Submesh): Primitive => {
      const material = this.materials.indexFor({
        source: modelMaterials[materialSlot] ?? modelMaterials[0],
        modelTextures: findModelTextures(model, geometry, firstPolygon),
        uvSetNames: uvSetNamesOf(geometry),
        hasVertexColors: Boolean(vertexData.colors),
      })
      const deformation = controlPoints && {
        ...skin?.gatherWeights(controlPoints),
        targets: morphs.map((morph) => morph.createTarget(controlPoints)),
      }
      // Beside a texture, vertex colours are masks for an engine's own shaders, and would only blacken it.
      const colors = this.materials.list[material].textures.baseColor ? null : vertexData.colors
      return createPrimitive({ ...vertexData, ...deformation, colors, material }, this.context)
    }
    const submeshes = geometry.subtype === 'Line' ? readLine(geometry) : readMesh(geometry, this.context)
    const primitives = submeshes.map(convertSubmesh)
    const index = this.list.push({ name: geometry.name, primitives, targetNames: morphs.map(({ name }) => name) }) - 1
    indicesByMaterials.set(materialsKey, index)
    this.indicesByGeometry.set(geometry, indicesByMaterials)
    return index
  }

  private idOf(material: FbxObject): number {
    const id = this.materialIds.get(material) ?? this.materialIds.size
    this.materialIds.set(material, id)
    return id
  }
}
