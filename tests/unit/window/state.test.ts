import fc from 'fast-check'
import { expect, test } from 'vitest'
import { EMPTY_SCENE } from '@core/document/empty-scene'
import { carryOver, initialState } from '@core/document/state'
import { IDENTITY } from '@core/math/mat4'
import { createMaterial } from '@core/scene/material'

/** A scene of root nodes without meshes. A name that starts with "~" is hidden by the file. */
const sceneOf = (names, fields = {}) => ({
  ...EMPTY_SCENE,
  nodes: names.map((name) => ({
    name: name.replace('~', ''),
    isHidden: name.startsWith('~'),
    parent: null,
    parentFromNode: IDENTITY,
    mesh: null,
  })),
  ...fields,
})
const namesOf = (scene, nodes) => [...nodes].map((node) => scene.nodes[node].name).sort()

test('whatever order a re-export has, the same names stay hidden, selected and edited', () => {
  const names = ['A', 'B', 'C', 'D', 'E']
  const someNames = fc.shuffledSubarray(names)
  fc.assert(
    fc.property(someNames, someNames, fc.constantFrom(...names), (newNames, hiddenNames, selectedName) => {
      const before = sceneOf(names)
      const after = sceneOf(newNames)
      const selected = names.indexOf(selectedName)
      const state = Object.freeze({
        ...initialState(before),
        hiddenNodes: new Set(hiddenNames.map((name) => names.indexOf(name))),
        selection: { node: selected, part: 3 },
        edits: new Map([[selected, []]]),
      })
      const carried = carryOver(state, before, after)
      const newIndex = newNames.indexOf(selectedName)
      expect(namesOf(after, carried.hiddenNodes)).toEqual(hiddenNames.filter((name) => newNames.includes(name)).sort())
      expect(carried.selection).toEqual(newIndex < 0 ? null : { node: newIndex, part: null })
      expect([...carried.edits.keys()]).toEqual(newIndex < 0 ? [] : [newIndex])
    }),
  )
})

test('the new file decides what is hidden, except where the user had overruled the old one', () => {
  const before = sceneOf(['~ShownByUser', '~ShownByNewFile', 'HiddenByUser', 'HiddenByNewFile'])
  const after = sceneOf(['~New', '~ShownByUser', 'ShownByNewFile', 'HiddenByUser', '~HiddenByNewFile'])
  const { hiddenNodes } = carryOver({ ...initialState(before), hiddenNodes: new Set([1, 2]) }, before, after)
  expect(namesOf(after, hiddenNodes)).toEqual(['HiddenByNewFile', 'HiddenByUser', 'New'])
})

test('a variant and a material are found by name, and a level that is gone falls back to the first', () => {
  const materials = (...names) => names.map((name) => ({ ...createMaterial(), name }))
  const before = sceneOf([], { variants: ['Red', 'Blue'], materials: materials('Wood', 'Steel') })
  const after = sceneOf([], { variants: ['Blue'], materials: materials('Steel', 'Glass', 'Wood') })
  const state = { ...initialState(before), variant: 1, uvMaterial: 0, level: 2 }
  expect(carryOver(state, before, after)).toMatchObject({ variant: 0, uvMaterial: 2, level: 0 })
  expect(carryOver({ ...state, variant: 0 }, before, after).variant).toBeNull()
})
