// What a shader's input is, through the nodes that it is connected to: USD's own, and MaterialX's.
import { toRadians } from '@core/math/scalar'
import type { TextureUse } from '@core/scene/material'
import type { Prim } from '../compose/stage'
import { isNumberArray, type UsdValue } from '../layers/layer'
import type { UsdLayer } from '../layers/layer-registry'
import { splitPropertyPath } from '../layers/paths'

const MAX_CONNECTION_DEPTH = 32
const CHANNELS: Record<string, number[] | undefined> = {
  r: [0],
  g: [1],
  b: [2],
  a: [3],
  x: [0],
  y: [1],
  z: [2],
  w: [3],
}

/** `uvs` is a primvar's name, or '' for the surface's usual ones. `rows` act on USD's UVs, whose v runs upward. */
export interface UvMapping {
  uvs: string
  rows: TextureUse['uvTransform']
}

export interface ImageInput extends UvMapping {
  asset: string
  layer: UsdLayer
  /** For each of the four channels that come out: where it is taken from, its factor, and what is added. */
  channels: number[]
  scale: number[]
  bias: number[]
  wrap: [string, string]
  colorSpace: string
  /** Its scale and bias are not given, so a normal map is taken to have the usual ones. */
  isBare: boolean
}

/** `value` stands in for an image or a primvar that is missing. */
export interface ShaderInput {
  value?: number[]
  image?: ImageInput
  primvar?: string
}

export const shaderId = (shader: Prim): string => shader.text('info:id').replace(/^ND_(?=Usd)/, '')

const toNumbers = (value: UsdValue): number[] | undefined =>
  typeof value === 'number' ? [value] : isNumberArray(value) ? [...value] : undefined
const toFourChannels = (values: readonly number[] | undefined, usual: number): number[] =>
  [0, 1, 2, 3].map((k) => (values?.length === 1 ? values[0] : (values?.[k] ?? usual)))

/** The shader that a property is connected to, or else the property that has its value: a material may give it one. */
export function followConnection(
  prim: Prim,
  name: string,
  steps = 0,
): { shader?: Prim; output: string; owner: Prim; name: string } {
  const own = { output: '', owner: prim, name }
  const [path, property] = splitPropertyPath(prim.targets(name)?.[0] ?? '')
  const next = steps < MAX_CONNECTION_DEPTH ? prim.stage.primAt(path) : null
  if (!next) return own
  if (next.typeName === 'Shader' && !property.startsWith('inputs:'))
    return { ...own, shader: next, output: property.replace('outputs:', '') }
  const end = followConnection(next, property, steps + 1)
  return end.shader || end.owner.attribute(end.name) ? end : own
}

function inputValue(shader: Prim, input: string): UsdValue {
  const { owner, name } = followConnection(shader, `inputs:${input}`)
  return owner.startValue(name)
}

const inputText = (shader: Prim, input: string): string =>
  [inputValue(shader, input)].find((value) => typeof value === 'string') ?? ''

/** Scales, then turns counter-clockwise, then moves. */
function transformUvs(
  { uvs, rows: [u, v] }: UvMapping,
  [x, y]: number[],
  degrees: number,
  [right, up]: number[],
): UvMapping {
  const cos = Math.cos(toRadians(degrees))
  const sin = Math.sin(toRadians(degrees))
  const row = (a: number, b: number, offset: number): [number, number, number] => [
    a * u[0] + b * v[0],
    a * u[1] + b * v[1],
    a * u[2] + b * v[2] + offset,
  ]
  return { uvs, rows: [row(cos * x, -sin * y, right), row(sin * x, cos * y, up)] }
}

const warnNotShown = (shader: Prim): void =>
  shader.stage.warn(
    `The ${shaderId(shader).startsWith('ND_') ? 'MaterialX' : 'USD shader'} node "${shaderId(shader) || shader.name}" is not shown.`,
  )

function readUvMapping(from: Prim, input: string, steps = 0): UvMapping {
  const { shader } = followConnection(from, `inputs:${input}`)
  const usual: UvMapping = {
    uvs: '',
    rows: [
      [1, 0, 0],
      [0, 1, 0],
    ],
  }
  if (!shader || steps > MAX_CONNECTION_DEPTH) return usual
  const id = shaderId(shader)
  const given = (name: string, otherwise: number): number[] =>
    toFourChannels(toNumbers(inputValue(shader, name)), otherwise)
  if (id === 'UsdTransform2d')
    return transformUvs(
      readUvMapping(shader, 'in', steps + 1),
      given('scale', 1),
      given('rotation', 0)[0],
      given('translation', 0),
    )
  if (id.startsWith('ND_multiply'))
    return transformUvs(readUvMapping(shader, 'in1', steps + 1), given('in2', 1), 0, [0, 0])
  if (!/^(UsdPrimvarReader|ND_geompropvalue|ND_texcoord)/.test(id)) warnNotShown(shader)
  return { ...usual, uvs: inputText(shader, 'varname') || inputText(shader, 'geomprop') }
}

function readImageNode(shader: Prim): ShaderInput {
  const isUsd = shaderId(shader).startsWith('UsdUVTexture')
  const given = (name: string): number[] | undefined => toNumbers(inputValue(shader, name))
  const { owner, name } = followConnection(shader, 'inputs:file')
  const asset = owner.text(name)
  const layer = owner.attribute(name)?.layer
  const value = given(isUsd ? 'fallback' : 'default')
  if (!asset || !layer) return { value }
  const [scale, bias] = isUsd ? [given('scale'), given('bias')] : []
  const tiled = transformUvs(
    readUvMapping(shader, isUsd ? 'st' : 'texcoord'),
    toFourChannels(given('uvtiling'), 1),
    0,
    toFourChannels(given('uvoffset'), 0).map((each) => -each),
  )
  const image: ImageInput = {
    ...tiled,
    asset,
    layer,
    channels: /_float$/.test(shaderId(shader)) ? [0, 0, 0, 0] : [0, 1, 2, 3],
    scale: toFourChannels(scale, 1),
    bias: toFourChannels(bias, 0),
    wrap: [inputText(shader, isUsd ? 'wrapS' : 'uaddressmode'), inputText(shader, isUsd ? 'wrapT' : 'vaddressmode')],
    colorSpace: inputText(shader, 'sourceColorSpace') || String(owner.propertyMetadata(name, 'colorSpace') ?? ''),
    isBare: !scale && !bias,
  }
  return { value, image }
}

function extractChannel({ value, image, primvar }: ShaderInput, channel: number): ShaderInput {
  const pick = (values: number[]): number[] => toFourChannels([values[channel] ?? values[0]], 0)
  return {
    primvar,
    value: value && pick(value),
    image: image && { ...image, channels: pick(image.channels), scale: pick(image.scale), bias: pick(image.bias) },
  }
}

export function scaleInput({ value, image, primvar }: ShaderInput, by: readonly number[]): ShaderInput {
  const times = (values: number[]): number[] =>
    toFourChannels(values, 1).map((each, k) => each * toFourChannels(by, 1)[k])
  return {
    primvar,
    value: value && times(value),
    image: image && { ...image, scale: times(image.scale), bias: times(image.bias) },
  }
}

function evaluateNode(shader: Prim, steps: number): ShaderInput {
  const id = shaderId(shader)
  const input = (name: string): ShaderInput => resolveInput(shader, name, steps + 1)
  if (/^(UsdUVTexture|ND_(tiled|gltf_(color)?)?image_|ND_gltf_normalmap)/.test(id)) return readImageNode(shader)
  if (/^(UsdPrimvarReader|ND_geompropvalue|ND_geomcolor)/.test(id))
    return {
      primvar: inputText(shader, 'varname') || inputText(shader, 'geomprop') || 'displayColor',
      value: input('fallback').value,
    }
  if (/^ND_(normalmap|convert|dot_|separate)/.test(id)) return input('in')
  if (id.startsWith('ND_constant')) return input('value')
  if (id.startsWith('ND_extract')) return extractChannel(input('in'), input('index').value?.[0] ?? 0)
  if (id.startsWith('ND_multiply')) {
    const [varying, factor] = [input('in1'), input('in2')].sort((a, b) => +!a.image - +!b.image)
    if (!factor.image && !factor.primvar) return scaleInput(varying, factor.value ?? [1])
  }
  warnNotShown(shader)
  return {}
}

export function resolveInput(from: Prim, input: string, steps = 0): ShaderInput {
  const { shader, output, owner, name } = followConnection(from, `inputs:${input}`)
  const own = toNumbers(owner.startValue(name))
  // Each step can branch in two, so few are allowed.
  if (!shader || steps > MAX_CONNECTION_DEPTH / 4) return { value: own }
  const [channel] = CHANNELS[output.replace(/^out(?=.$)/, '')] ?? []
  const result =
    channel === undefined ? evaluateNode(shader, steps) : extractChannel(evaluateNode(shader, steps), channel)
  return { ...result, value: result.value ?? own }
}
