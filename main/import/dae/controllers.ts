// Reads COLLADA controllers, which deform a geometry: a <skin>, a <morph>, or a skin on top of a morph.
import { gather } from '@core/basics/growable'
import { IDENTITY, multiply, type Mat4 } from '@core/math/mat4'
import type { MorphTarget } from '@core/scene/scene'
import { InfluenceTable } from '../geometry/influences'
import type { XmlElement } from '../text/xml'
import { nameOf, readNumbers, type DaeDocument } from './document'
import { readPositions } from './geometry'
import { matrixAt } from './transforms'

/** Joint indices have 16 bits, and one more joint is added after the file's own. */
const MAX_JOINTS = 0xfffe

export interface DaeSkin {
  /** The joints, each as a node's `sid`, `id` or `name`. */
  joints: string[]
  /** A matrix for each joint, and then one for an extra joint that holds the vertices which follow no other. */
  jointFromBind: Mat4[]
  influences: InfluenceTable
}

export interface DaeMorph {
  names: string[]
  weights: number[]
  /** The <source> of the weights, which is what an animation of them targets. */
  weightSource: XmlElement | undefined
  /** Returns the morph targets for the given vertices of the base geometry, in their order. */
  targetsAt(vertices: Int32Array): MorphTarget[]
}

/** A <geometry>, with the controllers that deform it. */
export interface DaeShape {
  geometry: XmlElement
  skin?: DaeSkin
  morph?: DaeMorph
}

/** Reads <vertex_weights>, in which <vcount> has each vertex's number of influences and <v> has their indices. */
function readVertexWeights(
  document: DaeDocument,
  vertexWeights: XmlElement | undefined,
  joints: readonly string[],
  vertexCount: number,
): InfluenceTable {
  const inputs = vertexWeights?.childrenNamed('input') ?? []
  const offsetOf = (semantic: string): number =>
    Number(inputs.find(({ attributes }) => attributes.semantic === semantic)?.attributes.offset)
  const stride = Math.max(...inputs.map(({ attributes }) => Number(attributes.offset))) + 1
  const weights = document.input(vertexWeights, 'WEIGHT')?.values ?? []
  // The weights may number their joints by a list of their own.
  const jointNames = document.input(vertexWeights, 'JOINT')?.words ?? joints
  const jointIndices = jointNames.map((name, i) => (joints[i] === name ? i : joints.indexOf(name)))
  const counts = readNumbers(vertexWeights?.child('vcount'))
  const indices = readNumbers(vertexWeights?.child('v'))
  const jointOffset = offsetOf('JOINT')
  const weightOffset = offsetOf('WEIGHT')
  const extraJoint = joints.length
  return new InfluenceTable(vertexCount, document.warn, (add) => {
    let rowStart = 0
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      let totalWeight = 0
      for (let i = 0; i < counts[vertex] && stride > 0 && rowStart < indices.length; i++) {
        const joint = jointIndices[indices[rowStart + jointOffset]] ?? -1
        const weight = weights[indices[rowStart + weightOffset]]
        add(vertex, joint < 0 ? extraJoint : joint, weight)
        totalWeight += weight
        rowStart += stride
      }
      if (!(totalWeight > 0)) add(vertex, extraJoint, 1)
    }
  })
}

function readSkin(document: DaeDocument, skin: XmlElement, vertexCount: number): DaeSkin {
  const bindShapeValues = readNumbers(skin.child('bind_shape_matrix'))
  const bindFromMesh = bindShapeValues.length >= 16 ? matrixAt(bindShapeValues, 0) : IDENTITY
  const joints = document.input(skin.child('joints'), 'JOINT')?.words.slice(0, MAX_JOINTS) ?? []
  const inverseBindValues = document.input(skin.child('joints'), 'INV_BIND_MATRIX')?.values ?? []
  if (inverseBindValues.length < 16 * joints.length) skin.fail('a skin has fewer bind matrices than joints')
  const influences = readVertexWeights(document, skin.child('vertex_weights'), joints, vertexCount)
  const jointFromBind = [...joints.map((_, i) => multiply(matrixAt(inverseBindValues, i), bindFromMesh)), bindFromMesh]
  return { joints, jointFromBind, influences }
}

function readMorph(document: DaeDocument, morph: XmlElement, basePositions: Float64Array): DaeMorph {
  const weights = document.input(morph.child('targets'), 'MORPH_WEIGHT')
  const ids = document.input(morph.child('targets'), 'MORPH_TARGET')?.words ?? []
  const geometries = ids.map((id) => document.find(id, ['geometry']))
  const isRelative = morph.attributes.method === 'RELATIVE'
  const offsetsByTarget = geometries.map((geometry, i) => {
    const mesh = geometry?.children.find(({ name }) => name === 'mesh')
    const positions = readPositions(document, mesh)
    // Only a target's positions are used. It is marked as unread so that its faces are not reported as left out.
    if (geometry) geometry.isRead = false
    if (positions.length !== basePositions.length) {
      document.warn(`The morph target "${ids[i]}" does not fit its mesh, and is left out.`)
      return null
    }
    return Float32Array.from(positions, (value, k) => (isRelative ? value : value - basePositions[k]))
  })
  return {
    names: geometries.map((geometry, i) => (geometry ? nameOf(geometry) : ids[i])),
    weights: ids.map((_, i) => weights?.values[i] ?? 0),
    weightSource: weights?.element,
    targetsAt: (vertices) =>
      offsetsByTarget.map((offsets) => ({ positions: offsets && gather(offsets, 3, vertices), normals: null })),
  }
}

/** Finds a geometry's morph in a file from Blender, which instances the plain geometry and leaves the morph unused. */
function findBlenderMorph(document: DaeDocument, geometry: XmlElement): XmlElement | undefined {
  if (!document.authoringTool.includes('Blender')) return undefined
  return document
    .library('controllers', 'controller')
    .flatMap(({ children }) => children)
    .find(({ name, attributes }) => name === 'morph' && attributes.source === `#${geometry.attributes.id}`)
}

/** Reads a <geometry> or a <controller>. Returns undefined, with a warning, if it does not lead to a geometry. */
export function readShape(document: DaeDocument, element: XmlElement): DaeShape | undefined {
  const skin = element.child('skin')
  const skinSource = skin ? document.follow(skin, ['geometry', 'controller'], 'source') : element
  const statedMorph = skinSource?.child('morph')
  const geometry = statedMorph ? document.follow(statedMorph, ['geometry'], 'source') : skinSource
  if (!geometry) return undefined
  if (geometry.name !== 'geometry') {
    document.warn('DAE skins on other skins are not shown.')
    return undefined
  }
  const morph = statedMorph ?? findBlenderMorph(document, geometry)
  const positions = skin || morph ? readPositions(document, geometry.child('mesh')) : new Float64Array()
  return {
    geometry,
    skin: skin && readSkin(document, skin, positions.length / 3),
    morph: morph && readMorph(document, morph, positions),
  }
}
