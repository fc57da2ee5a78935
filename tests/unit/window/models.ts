// Small models for the tests of documents and stores.
import { writeFiles } from '../../support/files'
import { BLUE, box, gltfScene, rectangle, RED } from '../../support/models'

/** Looks down the Z axis at the origin, from 10 away. */
export const FROM_FRONT = { eye: [0, 0, 10], target: [0, 0, 0] }

export const writeGltf = (nodes, extraFields = null, name = 'model.gltf') =>
  writeFiles({ [name]: gltfScene(nodes, extraFields) })

/** A square of side 2 that faces the front, centred on `x`. */
export const square = (name, x = 0, z = 0, fields = {}) => ({
  name,
  faces: [rectangle(x - 1, -1, x + 1, 1, z)],
  ...fields,
})

export const HIDDEN = { extensions: { KHR_node_visibility: { visible: false } } }

export const writeCube = (side = 1, name = 'cube.gltf') =>
  writeGltf([{ name: 'Cube', faces: box([0, 0, 0], [side, side, side]) }], null, name)

/** A red decal 1 mm in front of a blue wall, which flickers from far off in three.js. */
export const writeDecal = () =>
  writeGltf([
    { name: 'Wall', faces: [rectangle(-5, -5, 5, 5)], color: BLUE },
    { name: 'Decal', faces: [rectangle(-1.5, -1, 1.5, 1, 0.001)], color: RED },
  ])

/** The text of a glTF whose node "Slider" moves from x = 0 to x = 100 in 100 s. The other nodes stand before it. */
export const slidingGltf = (otherNodes = [], clipName = 'Slide') =>
  gltfScene([...otherNodes, square('Slider')], (accessor) => ({
    animations: [
      {
        name: clipName,
        samplers: [
          {
            input: accessor([[0], [100]]),
            output: accessor([
              [0, 0, 0],
              [100, 0, 0],
            ]),
          },
        ],
        channels: [{ sampler: 0, target: { node: otherNodes.length, path: 'translation' } }],
      },
    ],
  }))

export const nodeNamed = ({ doc }, name) => doc.scene.nodes.findIndex((node) => node.name === name)
