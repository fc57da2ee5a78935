import type { OcctMesh } from 'occt-import-js'
import { groupBy } from '@core/basics/collections'
import { createMaterial, type Material } from '@core/scene/material'
import type { Mesh } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'

/** Open CASCADE's meshes as ours, with a material for each colour. */
export class SolidCollector {
  readonly meshes: Mesh[] = []
  readonly materials: Material[] = []
  private readonly byColor = new Map<string, number>()

  constructor(private readonly context: ImportContext) {}

  /** Returns the index of the first. */
  add(meshes: readonly OcctMesh[]): number {
    for (const { name, color, brep_faces: faces, attributes, index } of meshes) {
      const positions = new Float64Array(attributes.position.array)
      const normals = attributes.normal ? new Float32Array(attributes.normal.array) : null
      const primitives = groupBy(faces, (face) => String(face.color ?? color)).map((own) => {
        const indices = new Uint32Array(own.flatMap(({ first, last }) => index.array.slice(3 * first, 3 * last + 3)))
        const material = this.materialFor(own[0].color ?? color)
        return createPrimitive({ mode: 'triangles', positions, normals, indices, material }, this.context)
      })
      this.meshes.push({ name, primitives })
    }
    return this.meshes.length - meshes.length
  }

  private materialFor(color: OcctMesh['color'] | null): number {
    const key = String(color)
    if (!this.byColor.has(key))
      this.byColor.set(
        key,
        this.materials.push(createMaterial(color ? { baseColor: [...color, 1], roughness: 0.4 } : {})) - 1,
      )
    return this.byColor.get(key) ?? 0
  }
}
