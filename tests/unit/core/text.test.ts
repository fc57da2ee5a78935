import { expect, test } from 'vitest'
import { acceleratorOf, COMMANDS } from '@core/commands/table'
import { formatLength, formatRow, formatSize, parseNumber } from '@core/text/numbers'

test.each([
  [0.006, 1, '6 mm'],
  [0.00099999, 1, '1 mm'],
  [250, 0.01, '2.5 m'],
  [5e6, 1, '5000 km'],
  [0.25, null, '0.25 units'],
  [1, null, '1 unit'],
  [Infinity, 1, '∞'],
])('%d of %d m reads "%s"', (length, metresPerUnit, text) => {
  expect(formatLength(length, metresPerUnit)).toBe(text)
})

test('a row hides rounding noise, but not a small value that is real', () => {
  expect(formatRow([6e-17, -1.00020002, 2e-7, 5e2])).toEqual(['0', '-1.0002', '2e-7', '500'])
})

test('numbers are read as people type them', () => {
  expect(['0,5', ' −2 ', '.5', '1E+3'].map(parseNumber)).toEqual([0.5, -2, 0.5, 1000])
  expect(['', '1..2', '0x10', '1e999', 'near'].map(parseNumber)).toEqual([null, null, null, null, null])
})

test('no two commands share a key', () => {
  const keys = Object.values(COMMANDS).flatMap((command) => command.keys ?? [])
  expect(new Set(keys).size).toBe(keys.length)
})

test('shortcuts work on other keyboard layouts', () => {
  const press = (key, code, modifiers = {}) => acceleratorOf({ key, code, ...modifiers })
  expect(press('&', 'Digit1')).toBe('1')
  expect(press('a', 'KeyQ')).toBe('A')
  expect(press('ы', 'KeyS', { ctrlKey: true })).toBe('CmdOrCtrl+S')
  expect(press('End', 'Numpad1')).toBe('num1')
})

test.each([
  [0.0254, '4 × 2 × 0.5 in'],
  [0.3048, '4 × 2 × 0.5 ft'],
  [0.001, '4 × 2 × 0.5 mm'],
])('a part drawn in units of %d m is sized as %s', (metresPerUnit, text) => {
  expect(formatSize({ min: [0, 0, 0], max: [4, 2, 0.5] }, metresPerUnit)).toBe(text)
})
