// Follows the connections between the inputs and outputs of Shader, NodeGraph and Material prims.
import type { Prim } from '../compose/stage'
import { isNumberArray, type UsdValue } from '../layers/layer'
import { splitPropertyPath } from '../layers/paths'

/** A longer chain of connections is cut off, which also ends a cycle. */
export const MAX_CONNECTION_DEPTH = 32

/** Where a chain of connections ends. */
interface ConnectionEnd {
  /** The shader at whose output the chain ends, if it does. */
  shader?: Prim
  /** The name of that output without its prefix, or ''. */
  outputName: string
  /** The prim and the property of the last attribute in the chain that can give a constant value. */
  owner: Prim
  propertyName: string
}

/** Returns the id that says what a shader node does. MaterialX's versions of USD's nodes get the ids of USD's. */
export const shaderId = (shader: Prim): string => shader.text('info:id').replace(/^ND_(?=Usd)/, '')

/**
 * Follows the connections of a property to a shader's output, or else to the last attribute that has a value. That may
 * be an input of the material, through which a material sets the inputs of its shaders.
 */
export function followConnection(prim: Prim, propertyName: string, depth = 0): ConnectionEnd {
  const unconnected = { outputName: '', owner: prim, propertyName }
  const [sourcePath, sourceProperty] = splitPropertyPath(prim.targets(propertyName)?.[0] ?? '')
  const source = depth < MAX_CONNECTION_DEPTH ? prim.stage.primAt(sourcePath) : null
  if (!source) return unconnected
  if (source.typeName === 'Shader' && !sourceProperty.startsWith('inputs:')) {
    return { ...unconnected, shader: source, outputName: sourceProperty.replace('outputs:', '') }
  }
  const end = followConnection(source, sourceProperty, depth + 1)
  return end.shader || end.owner.attribute(end.propertyName) ? end : unconnected
}

/** Returns the components of a numeric value, or undefined for any other value. */
export function toNumbers(value: UsdValue): number[] | undefined {
  if (typeof value === 'number') return [value]
  return isNumberArray(value) ? [...value] : undefined
}

function inputValue(shader: Prim, inputName: string): UsdValue {
  const { owner, propertyName } = followConnection(shader, `inputs:${inputName}`)
  return owner.valueAtStartTime(propertyName)
}

/** Returns the constant value of a numeric input, or undefined if it has none. */
export const inputNumbers = (shader: Prim, inputName: string): number[] | undefined =>
  toNumbers(inputValue(shader, inputName))

/** Returns the constant value of a string or token input, or '' if it has none. */
export function inputText(shader: Prim, inputName: string): string {
  const value = inputValue(shader, inputName)
  return typeof value === 'string' ? value : ''
}

export function warnNotShown(shader: Prim): void {
  const id = shaderId(shader)
  const family = id.startsWith('ND_') ? 'MaterialX' : 'USD shader'
  shader.stage.warn(`The ${family} node "${id || shader.name}" is not shown.`)
}
