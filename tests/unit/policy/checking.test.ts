import { expect, test } from 'vitest'
import { collectFaults, isGeometryChecked, usesGltfValidator, withLevelWarning } from '@core/policy/checking'

test('only glTF and GLB files get the validator, and not a Blender project that arrives as a GLB', () => {
  expect(['glb', 'gltf', 'blend', 'obj', undefined].map(usesGltfValidator)).toEqual([true, true, false, false, false])
})

test("a bare skeleton's generated shapes are not checked", () => {
  expect([{ isSkeleton: true }, {}].map(isGeometryChecked)).toEqual([false, true])
})

const NOTHING_FOUND = {
  partFaults: [],
  flicker: { entries: [], dismissed: [] },
  areTargetsChosen: false,
  missingFiles: [],
  validation: null,
}

test('checks that found nothing give no fault', () => {
  expect(collectFaults(NOTHING_FOUND)).toEqual([])
})

test('every check gives its fault, and a note comes after the errors', () => {
  const note = { id: 'inside-out', severity: 'info', count: 1, places: [], details: [] }
  const validation = { count: 2, messages: ['Bad accessor.'] }
  const faults = collectFaults({ ...NOTHING_FOUND, partFaults: [note], missingFiles: ['wood.png'], validation })
  expect(faults.map(({ id }) => id).sort()).toEqual(['gltf-validator', 'inside-out', 'missing-files'])
  expect(faults.at(-1)).toBe(note)
})

test.each([
  ['precision', true, 'error'],
  ['precision', false, 'warning'],
  ['coplanar', false, 'error'],
])('%s flicker, with chosen targets %s, has the severity %s', (kind, areTargetsChosen, severity) => {
  const flicker = { entries: [{ place: { kind, layers: [] } }], dismissed: [] }
  expect(collectFaults({ ...NOTHING_FOUND, flicker, areTargetsChosen })).toMatchObject([{ id: 'z-fighting', severity }])
})

test('a warning is added only if a level or a collision hull is left out, and the given list is not changed', () => {
  const warnings = Object.freeze(['First.'])
  const withHull = { numbers: [], hullCount: 1 }
  expect(withLevelWarning(warnings, { numbers: [0, 1], hullCount: 0 }, 1)).toEqual([
    'First.',
    'Shown at LOD 1 alone, of 2 levels of detail.',
  ])
  expect(withLevelWarning(warnings, withHull)).toEqual(['First.', 'Shown without its 1 collision hull.'])
  const unchanged = withLevelWarning(warnings, withHull, 0, true)
  expect(unchanged).toEqual(warnings)
  expect(unchanged).not.toBe(warnings)
})
