import { expect, test } from 'vitest'
import { buildTree, matchNodes, unfoldedNodes } from '@core/scene/tree'

const nodes = (...pairs) => pairs.map(([name, parent]) => ({ name, parent }))

test('children follow their parent, wherever they stand in the file', () => {
  const tree = buildTree(nodes(['A', null], ['B', null], ['A1', 0], ['B1', 1], ['A11', 2], ['A2', 0]))
  expect(unfoldedNodes(tree, () => true)).toEqual([0, 2, 4, 5, 1, 3])
  expect(unfoldedNodes(tree, (node) => node === 0)).toEqual([0, 2, 5, 1])
})

test('nodes are found again by their names from the root, and namesakes by their order', () => {
  const before = nodes(['Car', null], ['Wheel', 0], ['Wheel', 0], ['Gone', null], ['Wheel', 3])
  const after = nodes(['Wheel', null], ['Car', null], ['Door', 1], ['Wheel', 1], ['Wheel', 1])
  expect(matchNodes(before, after)).toEqual([1, 3, 4, null, null])
})
