// Reduces the network of nodes behind a shader's input to a constant, an image or a primvar. The nodes are those of
// UsdPreviewSurface (Usd…) and the simple ones of MaterialX (ND_…). Any other node gives a warning.
import { toRadians } from '@core/math/scalar'
import type { TextureUse } from '@core/scene/material'
import type { Prim } from '../compose/stage'
import type { UsdLayer } from '../layers/layer-registry'
import {
  followConnection,
  inputNumbers,
  inputText,
  MAX_CONNECTION_DEPTH,
  shaderId,
  toNumbers,
  warnNotShown,
} from './shader-connections'

/** A node may have two inputs to evaluate, so the work can double with each level. */
const MAX_NODE_DEPTH = 8
const CHANNELS_BY_OUTPUT = new Map(Object.entries({ r: 0, g: 1, b: 2, a: 3, x: 0, y: 1, z: 2, w: 3 }))

/** Where an image node gets its texture coordinates. */
export interface UvMapping {
  /** The name of the primvar that holds the UVs, or '' for the surface's default UVs. */
  uvPrimvar: string
  /** The two rows of an affine transform of those UVs, with v running upward as in USD. */
  uvRows: TextureUse['uvTransform']
}

/** An image as a network samples it. Output channel `k` is `texel[channels[k]] · scale[k] + bias[k]`. */
export interface ImageInput extends UvMapping {
  asset: string
  /** The layer that authors the asset path, to which the path is relative. */
  layer: UsdLayer
  channels: number[]
  scale: number[]
  bias: number[]
  /** The wrap modes along u and v, in the words of the node. */
  wrap: [string, string]
  colorSpace: string
  /**
   * Whether the node authors a scale or a bias. If it does not, a normal map is taken to be packed in the usual way.
   */
  hasScaleOrBias: boolean
}

/** What feeds an input. Beside an image or a primvar, `value` is the fallback for when that is missing. */
export interface ShaderInput {
  value?: number[]
  image?: ImageInput
  primvar?: string
}

/** Widens a value to four channels. A scalar goes to all four, and a vector is filled up with `fallback`. */
const toFourChannels = (values: readonly number[] | undefined, fallback: number): number[] =>
  [0, 1, 2, 3].map((k) => (values?.length === 1 ? values[0] : (values?.[k] ?? fallback)))

/** Reads the name of the primvar that a reader node names, as USD's node or as MaterialX's calls that input. */
const readPrimvarName = (shader: Prim): string => inputText(shader, 'varname') || inputText(shader, 'geomprop')

/** Appends to a mapping a scale, then a counter-clockwise rotation, and then a translation. */
function transformUvs(mapping: UvMapping, scale: number[], degrees: number, offset: number[]): UvMapping {
  const [uRow, vRow] = mapping.uvRows
  const cos = Math.cos(toRadians(degrees))
  const sin = Math.sin(toRadians(degrees))
  const combineRows = (uFactor: number, vFactor: number, constant: number): [number, number, number] => [
    uFactor * uRow[0] + vFactor * vRow[0],
    uFactor * uRow[1] + vFactor * vRow[1],
    uFactor * uRow[2] + vFactor * vRow[2] + constant,
  ]
  const newURow = combineRows(cos * scale[0], -sin * scale[1], offset[0])
  const newVRow = combineRows(sin * scale[0], cos * scale[1], offset[1])
  return { uvPrimvar: mapping.uvPrimvar, uvRows: [newURow, newVRow] }
}

/** Follows an input of texture coordinates through any transform nodes to the node that reads the primvar. */
function readUvMapping(consumer: Prim, inputName: string, depth = 0): UvMapping {
  const { shader } = followConnection(consumer, `inputs:${inputName}`)
  const identityRows: UvMapping['uvRows'] = [
    [1, 0, 0],
    [0, 1, 0],
  ]
  if (!shader || depth > MAX_CONNECTION_DEPTH) return { uvPrimvar: '', uvRows: identityRows }
  const id = shaderId(shader)
  const readVector = (name: string, fallback: number): number[] => toFourChannels(inputNumbers(shader, name), fallback)
  if (id === 'UsdTransform2d') {
    const upstream = readUvMapping(shader, 'in', depth + 1)
    return transformUvs(upstream, readVector('scale', 1), readVector('rotation', 0)[0], readVector('translation', 0))
  }
  if (id.startsWith('ND_multiply')) {
    return transformUvs(readUvMapping(shader, 'in1', depth + 1), readVector('in2', 1), 0, [0, 0])
  }
  if (!/^(UsdPrimvarReader|ND_geompropvalue|ND_texcoord)/.test(id)) warnNotShown(shader)
  return { uvPrimvar: readPrimvarName(shader), uvRows: identityRows }
}

/** Reads a UsdUVTexture or one of MaterialX's image nodes, which have different names for the same inputs. */
function readImageNode(shader: Prim): ShaderInput {
  const isUsd = shaderId(shader).startsWith('UsdUVTexture')
  const { owner, propertyName } = followConnection(shader, 'inputs:file')
  const asset = owner.text(propertyName)
  const layer = owner.attribute(propertyName)?.layer
  const value = inputNumbers(shader, isUsd ? 'fallback' : 'default')
  if (!asset || !layer) return { value }
  const scale = isUsd ? inputNumbers(shader, 'scale') : undefined
  const bias = isUsd ? inputNumbers(shader, 'bias') : undefined
  const mapping = readUvMapping(shader, isUsd ? 'st' : 'texcoord')
  // MaterialX's tiledimage node multiplies the UVs by `uvtiling`, and then subtracts `uvoffset`.
  const tiling = toFourChannels(inputNumbers(shader, 'uvtiling'), 1)
  const offset = toFourChannels(inputNumbers(shader, 'uvoffset'), 0).map((component) => -component)
  const image: ImageInput = {
    ...transformUvs(mapping, tiling, 0, offset),
    asset,
    layer,
    channels: shaderId(shader).endsWith('_float') ? [0, 0, 0, 0] : [0, 1, 2, 3],
    scale: toFourChannels(scale, 1),
    bias: toFourChannels(bias, 0),
    wrap: [inputText(shader, isUsd ? 'wrapS' : 'uaddressmode'), inputText(shader, isUsd ? 'wrapT' : 'vaddressmode')],
    colorSpace:
      inputText(shader, 'sourceColorSpace') || String(owner.propertyMetadata(propertyName, 'colorSpace') ?? ''),
    hasScaleOrBias: Boolean(scale || bias),
  }
  return { value, image }
}

/** Returns an input that has one channel of the given input in all four of its own. */
function extractChannel({ value, image, primvar }: ShaderInput, channel: number): ShaderInput {
  const splat = (values: number[]): number[] => toFourChannels([values[channel] ?? values[0]], 0)
  return {
    primvar,
    value: value && splat(value),
    image: image && { ...image, channels: splat(image.channels), scale: splat(image.scale), bias: splat(image.bias) },
  }
}

/** Multiplies an input's value and image by a scalar, or channel by channel by a vector. A primvar is not scaled. */
export function scaleInput({ value, image, primvar }: ShaderInput, factor: readonly number[]): ShaderInput {
  const factors = toFourChannels(factor, 1)
  const multiply = (values: number[]): number[] => toFourChannels(values, 1).map((amount, k) => amount * factors[k])
  return {
    primvar,
    value: value && multiply(value),
    image: image && { ...image, scale: multiply(image.scale), bias: multiply(image.bias) },
  }
}

/** Returns what a node puts out. A node that cannot be reduced gives a warning and an empty input. */
function evaluateNode(shader: Prim, depth: number): ShaderInput {
  const id = shaderId(shader)
  const input = (name: string): ShaderInput => resolveInput(shader, name, depth + 1)
  if (/^(UsdUVTexture|ND_(tiled|gltf_(color)?)?image_|ND_gltf_normalmap)/.test(id)) return readImageNode(shader)
  if (/^(UsdPrimvarReader|ND_geompropvalue|ND_geomcolor)/.test(id)) {
    return { primvar: readPrimvarName(shader) || 'displayColor', value: input('fallback').value }
  }
  if (/^ND_(normalmap|convert|dot_|separate)/.test(id)) return input('in')
  if (id.startsWith('ND_constant')) return input('value')
  if (id.startsWith('ND_extract')) return extractChannel(input('in'), input('index').value?.[0] ?? 0)
  if (id.startsWith('ND_multiply')) {
    // A product can be reduced only if one of its factors is constant.
    const first = input('in1')
    const second = input('in2')
    const [operand, factor] = second.image && !first.image ? [second, first] : [first, second]
    if (!factor.image && !factor.primvar) return scaleInput(operand, factor.value ?? [1])
  }
  warnNotShown(shader)
  return {}
}

/** Returns what feeds an input of a shader. `inputName` has no "inputs:" prefix. */
export function resolveInput(consumer: Prim, inputName: string, depth = 0): ShaderInput {
  const { shader, outputName, owner, propertyName } = followConnection(consumer, `inputs:${inputName}`)
  const authoredValue = toNumbers(owner.valueAtStartTime(propertyName))
  if (!shader || depth > MAX_NODE_DEPTH) return { value: authoredValue }
  // An output that is named for one channel, as "g" in USD or "outg" in MaterialX, takes that channel alone.
  const channel = CHANNELS_BY_OUTPUT.get(outputName.replace(/^out(?=.$)/, ''))
  const output = evaluateNode(shader, depth)
  const result = channel === undefined ? output : extractChannel(output, channel)
  return { ...result, value: result.value ?? authoredValue }
}
