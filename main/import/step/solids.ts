import type { OcctMesh } from 'occt-import-js'
import { getOrCreate, groupBy } from '@core/basics/collections'
import { createMaterial, type Material } from '@core/scene/material'
import type { Mesh } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'

/** Converts Open CASCADE's meshes into the Scene's, with a primitive and a material for each colour of their faces. */
export class SolidCollector {
  readonly meshes: Mesh[] = []
  readonly materials: Material[] = []
  private readonly materialByColor = new Map<string, number>()

  constructor(private readonly context: ImportContext) {}

  /** Appends the meshes of one file, and returns the index in `meshes` of the first of them. */
  add(meshes: readonly OcctMesh[]): number {
    for (const { name, color, brep_faces: faces, attributes, index } of meshes) {
      const positions = new Float64Array(attributes.position.array)
      const normals = attributes.normal ? new Float32Array(attributes.normal.array) : null
      const primitives = groupBy(faces, (face) => String(face.color ?? color)).map((group) => {
        const indices = new Uint32Array(group.flatMap(({ first, last }) => index.array.slice(3 * first, 3 * last + 3)))
        const material = this.materialFor(group[0].color ?? color)
        return createPrimitive({ mode: 'triangles', positions, normals, indices, material }, this.context)
      })
      this.meshes.push({ name, primitives })
    }
    return this.meshes.length - meshes.length
  }

  private materialFor(color: OcctMesh['color'] | null): number {
    return getOrCreate(this.materialByColor, String(color), () => {
      const material = createMaterial(color ? { baseColor: [...color, 1], roughness: 0.4 } : {})
      return this.materials.push(material) - 1
    })
  }
}
