// What stands between an instance and its geometry: a skin, a morph, or one on the other.
import { gather } from '@core/basics/growable'
import { IDENTITY, multiply, type Mat4 } from '@core/math/mat4'
import type { MorphTarget } from '@core/scene/scene'
import { InfluenceTable } from '../geometry/influences'
import type { XmlElement } from '../text/xml'
import { nameOf, readNumbers, type DaeDocument } from './document'
import { readPositions } from './geometry'
import { matrixAt } from './transforms'

export interface DaeSkin {
  /** As scoped ids, ids or names. After the last comes one joint more, for what follows none. */
  joints: string[]
  jointFromBind: Mat4[]
  influences: InfluenceTable
}

export interface DaeMorph {
  names: string[]
  weights: number[]
  /** What an animation of the weights points to. */
  weightSource: XmlElement | undefined
  targetsAt(vertices: Int32Array): MorphTarget[]
}

export interface DaeShape {
  geometry: XmlElement
  skin?: DaeSkin
  morph?: DaeMorph
}

function readSkin(document: DaeDocument, skin: XmlElement, vertexCount: number): DaeSkin {
  const stated = readNumbers(skin.child('bind_shape_matrix'))
  const bindFromMesh = stated.length >= 16 ? matrixAt(stated, 0) : IDENTITY
  const joints = document.input(skin.child('joints'), 'JOINT')?.words.slice(0, 0xfffe) ?? []
  const inverses = document.input(skin.child('joints'), 'INV_BIND_MATRIX')?.values ?? []
  if (inverses.length < 16 * joints.length) skin.fail('a skin has fewer bind matrices than joints')
  const list = skin.child('vertex_weights')
  const inputs = list?.childrenNamed('input') ?? []
  const offsetOf = (semantic: string): number =>
    Number(inputs.find(({ attributes }) => attributes.semantic === semantic)?.attributes.offset)
  const stride = Math.max(...inputs.map(({ attributes }) => Number(attributes.offset))) + 1
  const amounts = document.input(list, 'WEIGHT')?.values ?? []
  // The weights may count their joints in a list of their own.
  const named = document.input(list, 'JOINT')?.words ?? joints
  const numbers = named.map((name, i) => (joints[i] === name ? i : joints.indexOf(name)))
  const counts = readNumbers(list?.child('vcount'))
  const pairs = readNumbers(list?.child('v'))
  const ofJoint = offsetOf('JOINT')
  const ofWeight = offsetOf('WEIGHT')
  const table = new InfluenceTable(vertexCount, document.warn, (add) => {
    for (let vertex = 0, at = 0; vertex < vertexCount; vertex++) {
      let total = 0
      for (let left = counts[vertex]; left > 0 && stride > 0 && at < pairs.length; left--, at += stride) {
        const joint = numbers[pairs[at + ofJoint]] ?? -1
        add(vertex, joint < 0 ? joints.length : joint, amounts[pairs[at + ofWeight]])
        total += amounts[pairs[at + ofWeight]]
      }
      if (!(total > 0)) add(vertex, joints.length, 1)
    }
  })
  const jointFromBind = [...joints.map((_, i) => multiply(matrixAt(inverses, i), bindFromMesh)), bindFromMesh]
  return { joints, jointFromBind, influences: table }
}

function readMorph(document: DaeDocument, morph: XmlElement, base: Float64Array): DaeMorph {
  const weights = document.input(morph.child('targets'), 'MORPH_WEIGHT')
  const ids = document.input(morph.child('targets'), 'MORPH_TARGET')?.words ?? []
  const shapes = ids.map((id) => document.find(id, ['geometry']))
  const offsets = shapes.map((shape, i) => {
    const positions = readPositions(
      document,
      shape?.children.find(({ name }) => name === 'mesh'),
    )
    // Only its positions count, so its faces are not to be reported as left out.
    if (shape) shape.isRead = false
    if (positions.length === base.length)
      return Float32Array.from(positions, (value, k) =>
        morph.attributes.method === 'RELATIVE' ? value : value - base[k],
      )
    document.warn(`The morph target "${ids[i]}" does not fit its mesh, and is left out.`)
    return null
  })
  return {
    names: shapes.map((shape, i) => (shape ? nameOf(shape) : ids[i])),
    weights: ids.map((_, i) => weights?.values[i] ?? 0),
    weightSource: weights?.element,
    targetsAt: (vertices) => offsets.map((own) => ({ positions: own && gather(own, 3, vertices), normals: null })),
  }
}

/** Of a <geometry> or a <controller>. */
export function readShape(document: DaeDocument, element: XmlElement): DaeShape | undefined {
  const skin = element.child('skin')
  const inner = skin ? document.follow(skin, ['geometry', 'controller'], 'source') : element
  const stated = inner?.child('morph')
  const geometry = stated ? document.follow(stated, ['geometry'], 'source') : inner
  if (geometry?.name !== 'geometry') return void (geometry && document.warn('DAE skins on other skins are not shown.'))
  // Blender places the plain geometry, and leaves its morph beside it.
  const morph =
    stated ??
    document
      .library('controllers', 'controller')
      .flatMap(({ children }) => children)
      .find(
        ({ name, attributes }) =>
          name === 'morph' &&
          attributes.source === `#${geometry.attributes.id}` &&
          document.authoringTool.includes('Blender'),
      )
  const positions = skin || morph ? readPositions(document, geometry.child('mesh')) : new Float64Array()
  return {
    geometry,
    skin: skin && readSkin(document, skin, positions.length / 3),
    morph: morph && readMorph(document, morph, positions),
  }
}
