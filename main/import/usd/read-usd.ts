// three.js's USD loader serves as a parser here. It never draws, and it loads nothing by itself.
import { Texture } from 'three'
import { USDAParser } from 'three/examples/jsm/loaders/usd/USDAParser.js'
import { USDComposer, type Layer } from 'three/examples/jsm/loaders/usd/USDComposer.js'
import { USDCParser } from 'three/examples/jsm/loaders/usd/USDCParser.js'
import { messageOf, UserError } from '@core/errors'
import type { SceneContent } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { checkLimit, MAX_TEXT_BYTES } from '../limits'
import { asciiCompatible, decodeText, latin1 } from '../text/encoding'
import { fromThree } from './from-three'
import { mendReferences } from './references'
import { tidyUsda } from './tidy-usda'

const NOT_SHOWN = /^(PointInstancer|Points|\w+Curves|NurbsPatch|Volume|Plane|BlendShape)$/
/** References that go round in a circle are stopped by this too. */
const MOST_REFERENCES = 20_000
/** USD's own default. */
const CENTIMETRES = 0.01

function parseLayer(bytes: Uint8Array, { warn }: ImportContext): Layer {
  let layer: Layer
  if (latin1(bytes.subarray(0, 8)) === 'PXR-USDC') {
    try {
      layer = new USDCParser().parseData(bytes.slice().buffer)
    } catch (error) {
      throw new UserError(`Its binary USD data is cut short or damaged (${messageOf(error)}).`)
    }
  } else {
    checkLimit(bytes.length, MAX_TEXT_BYTES, 'bytes of USDA text')
    const text = decodeText(asciiCompatible(bytes))
    if (!/^\s*#usda/i.test(text))
      throw new UserError('It begins with neither "#usda" nor "PXR-USDC", so it is not USD.')
    const tidy = tidyUsda(text)
    if (/^subLayers\b/m.test(tidy)) warn('USD sublayers are not read. Flatten the stage to see them.')
    if (/^(\w+ )?(references|inherits|specializes) ?=.*(?<!@)</m.test(tidy))
      warn('USD references within a file are not followed. Flatten the stage to see them.')
    if (/^(variantSet|over) "/m.test(tidy))
      warn('USD variants and overrides in text layers are not applied. Flatten the stage to see them.')
    layer = new USDAParser().parseData(tidy)
  }
  for (const { fields } of Object.values(layer.specsByPath)) {
    if (NOT_SHOWN.test(String(fields.typeName))) warn(`USD ${fields.typeName} prims are not shown.`)
    if (fields.references === null || fields.payload === null)
      warn('USD references and payloads in binary layers are not followed. Flatten the stage to see them.')
    if (fields.subLayers) warn('USD sublayers are not read. Flatten the stage to see them.')
  }
  return layer
}

/** Stands in for the loader's table of assets, and reads each referenced layer when it is asked for. */
function layersOnDemand(context: ImportContext): object {
  const layers = new Map<string, Layer>()
  let followed = 0
  function get(_: object, path: string): Layer | undefined {
    checkLimit(++followed, MOST_REFERENCES, 'references to layers')
    const file = context.find([path])
    if ('problem' in file) return void context.missing('Layer', path, file.problem)
    if (!layers.has(file.path)) layers.set(file.path, parseLayer(file.read(), context))
    return layers.get(file.path)
  }
  return new Proxy({}, { get })
}

mendReferences()

// The loader would fetch and decode each image. We want only its path.
USDComposer.prototype._loadTexture = function (path, attributes = {}, transform) {
  const texture = new Texture()
  const name = path.replaceAll('@', '')
  texture.userData.paths = this.basePath ? [`${this.basePath}/${name}`, name] : [name]
  texture.wrapS = this._getWrapMode(attributes['inputs:wrapS'])
  texture.wrapT = this._getWrapMode(attributes['inputs:wrapT'])
  this._applyTextureTransforms(texture, transform)
  return texture
}

// It would also give every use of an image the UV transform of the first.
const textureFromConnection = USDComposer.prototype._getTextureFromConnection
USDComposer.prototype._getTextureFromConnection = function (connection) {
  this.textureCache = {}
  return textureFromConnection.call(this, connection)
}

// It takes "None", which blocks a value, for a word.
const isBlocked = (value: unknown): boolean =>
  (Array.isArray(value) && value.length === 1 ? value[0] : value) === 'None'
const getAttributes = USDComposer.prototype._getAttributes
USDComposer.prototype._getAttributes = function (path) {
  return Object.fromEntries(Object.entries(getAttributes.call(this, path)).filter(([, value]) => !isBlocked(value)))
}

// It knows nothing of faces that run clockwise, and smooths even a mesh that asks to be flat.
const buildMesh = USDComposer.prototype._buildMesh
USDComposer.prototype._buildMesh = function (path, spec) {
  const mesh = buildMesh.call(this, path, spec)
  const { orientation, subdivisionScheme, normals, 'primvars:normals': primvar } = this._getAttributes(path)
  mesh.userData.isClockwise = orientation === 'leftHanded'
  if (normals ?? primvar) return mesh
  if (subdivisionScheme === 'none') mesh.geometry.deleteAttribute('normal')
  const computed = mesh.geometry.attributes.normal?.array
  if (computed && mesh.userData.isClockwise) computed.forEach((value, i) => (computed[i] = -value))
  return mesh
}

export function readUsd(bytes: Uint8Array, context: ImportContext): SceneContent {
  const layer = parseLayer(bytes, context)
  const { upAxis, metersPerUnit } = layer.specsByPath['/']?.fields ?? {}
  try {
    const stage = new USDComposer().compose(layer, layersOnDemand(context), {}, '')
    // The stage's own transform only converts its unit and up axis, so its children are the roots.
    const content = fromThree(stage.children, stage.animations, context)
    return {
      ...content,
      upAxis: upAxis === 'Z' ? 'z' : 'y',
      metresPerUnit: Number(Number(metersPerUnit).toPrecision(6)) || CENTIMETRES,
    }
  } catch (error) {
    throw error instanceof RangeError && /call stack/.test(error.message)
      ? new UserError('Its layers refer to each other in a cycle, or nest too deeply.')
      : error
  }
}
