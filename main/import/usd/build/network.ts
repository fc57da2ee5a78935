// What a shader's input is, through the nodes that it is connected to: USD's own, and MaterialX's.
import { toRadians } from '@core/math/scalar'
import type { TextureUse } from '@core/scene/material'
import type { Prim } from '../compose/stage'
import { isNumbers, type Value } from '../layers/layer'
import type { Layer } from '../layers/library'
import { splitProperty } from '../layers/paths'

const MOST_STEPS = 32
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
export interface Mapping {
  uvs: string
  rows: TextureUse['uvTransform']
}

export interface Image extends Mapping {
  asset: string
  layer: Layer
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
export interface Input {
  value?: number[]
  image?: Image
  primvar?: string
}

export const idOf = (shader: Prim): string => shader.text('info:id').replace(/^ND_(?=Usd)/, '')

const numbersOf = (value: Value): number[] | undefined =>
  typeof value === 'number' ? [value] : isNumbers(value) ? [...value] : undefined
const four = (values: readonly number[] | undefined, usual: number): number[] =>
  [0, 1, 2, 3].map((k) => (values?.length === 1 ? values[0] : (values?.[k] ?? usual)))

/** The shader that a property is connected to, or else the property that has its value: a material may give it one. */
export function endOf(
  prim: Prim,
  name: string,
  steps = 0,
): { shader?: Prim; output: string; owner: Prim; name: string } {
  const own = { output: '', owner: prim, name }
  const [path, property] = splitProperty(prim.targets(name)?.[0] ?? '')
  const next = steps < MOST_STEPS ? prim.stage.primAt(path) : null
  if (!next) return own
  if (next.typeName === 'Shader' && !property.startsWith('inputs:'))
    return { ...own, shader: next, output: property.replace('outputs:', '') }
  const end = endOf(next, property, steps + 1)
  return end.shader || end.owner.attribute(end.name) ? end : own
}

function valueOf(shader: Prim, input: string): Value {
  const { owner, name } = endOf(shader, `inputs:${input}`)
  return owner.value(name)
}

const textOf = (shader: Prim, input: string): string =>
  [valueOf(shader, input)].find((value) => typeof value === 'string') ?? ''

/** Scales, then turns counter-clockwise, then moves. */
function placed({ uvs, rows: [u, v] }: Mapping, [x, y]: number[], degrees: number, [right, up]: number[]): Mapping {
  const cos = Math.cos(toRadians(degrees))
  const sin = Math.sin(toRadians(degrees))
  const row = (a: number, b: number, offset: number): [number, number, number] => [
    a * u[0] + b * v[0],
    a * u[1] + b * v[1],
    a * u[2] + b * v[2] + offset,
  ]
  return { uvs, rows: [row(cos * x, -sin * y, right), row(sin * x, cos * y, up)] }
}

const notShown = (shader: Prim): void =>
  shader.stage.warn(
    `The ${idOf(shader).startsWith('ND_') ? 'MaterialX' : 'USD shader'} node "${idOf(shader) || shader.name}" is not shown.`,
  )

function mappingOf(from: Prim, input: string, steps = 0): Mapping {
  const { shader } = endOf(from, `inputs:${input}`)
  const usual: Mapping = {
    uvs: '',
    rows: [
      [1, 0, 0],
      [0, 1, 0],
    ],
  }
  if (!shader || steps > MOST_STEPS) return usual
  const id = idOf(shader)
  const given = (name: string, otherwise: number): number[] => four(numbersOf(valueOf(shader, name)), otherwise)
  if (id === 'UsdTransform2d')
    return placed(
      mappingOf(shader, 'in', steps + 1),
      given('scale', 1),
      given('rotation', 0)[0],
      given('translation', 0),
    )
  if (id.startsWith('ND_multiply')) return placed(mappingOf(shader, 'in1', steps + 1), given('in2', 1), 0, [0, 0])
  if (!/^(UsdPrimvarReader|ND_geompropvalue|ND_texcoord)/.test(id)) notShown(shader)
  return { ...usual, uvs: textOf(shader, 'varname') || textOf(shader, 'geomprop') }
}

function imageOf(shader: Prim): Input {
  const isUsd = idOf(shader).startsWith('UsdUVTexture')
  const given = (name: string): number[] | undefined => numbersOf(valueOf(shader, name))
  const { owner, name } = endOf(shader, 'inputs:file')
  const asset = owner.text(name)
  const layer = owner.attribute(name)?.layer
  const value = given(isUsd ? 'fallback' : 'default')
  if (!asset || !layer) return { value }
  const [scale, bias] = isUsd ? [given('scale'), given('bias')] : []
  const tiled = placed(
    mappingOf(shader, isUsd ? 'st' : 'texcoord'),
    four(given('uvtiling'), 1),
    0,
    four(given('uvoffset'), 0).map((each) => -each),
  )
  const image: Image = {
    ...tiled,
    asset,
    layer,
    channels: /_float$/.test(idOf(shader)) ? [0, 0, 0, 0] : [0, 1, 2, 3],
    scale: four(scale, 1),
    bias: four(bias, 0),
    wrap: [textOf(shader, isUsd ? 'wrapS' : 'uaddressmode'), textOf(shader, isUsd ? 'wrapT' : 'vaddressmode')],
    colorSpace: textOf(shader, 'sourceColorSpace') || String(owner.propertyMetadata(name, 'colorSpace') ?? ''),
    isBare: !scale && !bias,
  }
  return { value, image }
}

function channelOf({ value, image, primvar }: Input, channel: number): Input {
  const pick = (values: number[]): number[] => four([values[channel] ?? values[0]], 0)
  return {
    primvar,
    value: value && pick(value),
    image: image && { ...image, channels: pick(image.channels), scale: pick(image.scale), bias: pick(image.bias) },
  }
}

export function scaled({ value, image, primvar }: Input, by: readonly number[]): Input {
  const times = (values: number[]): number[] => four(values, 1).map((each, k) => each * four(by, 1)[k])
  return {
    primvar,
    value: value && times(value),
    image: image && { ...image, scale: times(image.scale), bias: times(image.bias) },
  }
}

function resultOf(shader: Prim, steps: number): Input {
  const id = idOf(shader)
  const input = (name: string): Input => inputOf(shader, name, steps + 1)
  if (/^(UsdUVTexture|ND_(tiled|gltf_(color)?)?image_|ND_gltf_normalmap)/.test(id)) return imageOf(shader)
  if (/^(UsdPrimvarReader|ND_geompropvalue|ND_geomcolor)/.test(id))
    return {
      primvar: textOf(shader, 'varname') || textOf(shader, 'geomprop') || 'displayColor',
      value: input('fallback').value,
    }
  if (/^ND_(normalmap|convert|dot_|separate)/.test(id)) return input('in')
  if (id.startsWith('ND_constant')) return input('value')
  if (id.startsWith('ND_extract')) return channelOf(input('in'), input('index').value?.[0] ?? 0)
  if (id.startsWith('ND_multiply')) {
    const [varying, factor] = [input('in1'), input('in2')].sort((a, b) => +!a.image - +!b.image)
    if (!factor.image && !factor.primvar) return scaled(varying, factor.value ?? [1])
  }
  notShown(shader)
  return {}
}

export function inputOf(from: Prim, input: string, steps = 0): Input {
  const { shader, output, owner, name } = endOf(from, `inputs:${input}`)
  const own = numbersOf(owner.value(name))
  // Each step can branch in two, so few are allowed.
  if (!shader || steps > MOST_STEPS / 4) return { value: own }
  const [channel] = CHANNELS[output.replace(/^out(?=.$)/, '')] ?? []
  const result = channel === undefined ? resultOf(shader, steps) : channelOf(resultOf(shader, steps), channel)
  return { ...result, value: result.value ?? own }
}
