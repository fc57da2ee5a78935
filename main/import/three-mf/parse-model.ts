// One model part of a 3MF package, streamed: a mesh has an XML element for every vertex and triangle.
import { SaxesParser } from 'saxes'
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { IDENTITY, type Mat4 } from '@core/math/mat4'
import { toAsciiCompatible } from '../text/encoding'
import { toPrintable } from '../text/scanner'
import { mixComposite, parseColor, type PropertyGroup, type SrgbColor, type Texture2d } from './property-groups'

/** A use of an object, in this part or the one at `path`. */
export interface ObjectReference {
  id: string
  path: string | undefined
  transform: Mat4
}

export interface ModelObject {
  name: string
  positions: Growable<Float64Array>
  vertices: Growable<Int32Array>
  /** For each triangle, its property group or −1, and then each corner's place in that group. */
  properties: Growable<Int32Array>
  /** By triangle, what a slicer's brush has left on it. */
  paintCodes: Map<number, string>
  components: ObjectReference[]
}

export interface ModelPart {
  unit: string
  objects: Map<string, ModelObject>
  groups: Map<number, PropertyGroup>
  textures: Map<number, Texture2d>
  build: ObjectReference[]
  /** Kinds of content that are not shown. */
  unsupported: Set<string>
}

const CHUNK_BYTES = 4 << 20
/** They hold what is read, or say nothing of the picture. Any other element is reported. */
const HARMLESS = new Set([
  'resources',
  'mesh',
  'vertices',
  'triangles',
  'components',
  'build',
  'metadata',
  'metadatagroup',
  'trianglesets',
  'alternatives',
])
const ELEMENT_LABELS = new Map([
  ['beamlattice', 'beam lattices'],
  ['slicestack', 'slices'],
  ['displacementmesh', 'displacements'],
  ['booleanshape', 'booleans'],
])

const parseNumberList = (text = ''): number[] => text.trim().replaceAll(',', '.').split(/\s+/).map(Number)

export function parseModel(bytes: Uint8Array, progress: (fraction: number) => void): ModelPart {
  const part: ModelPart = {
    unit: 'millimeter',
    objects: new Map(),
    groups: new Map(),
    textures: new Map(),
    build: [],
    unsupported: new Set(),
  }
  const parser = new SaxesParser()
  let object: ModelObject | undefined
  let defaults = { group: -1, place: 0 }
  let group: PropertyGroup | undefined
  let ingredients: SrgbColor[] = []
  /** How deep the parser is inside an element that is not read. */
  let skipping = 0

  function fail(cause: string): never {
    throw new UserError(`Line ${parser.line} of its model: ${cause}.`)
  }
  function number(text: string | undefined): number {
    const value = Number(text?.replace(',', '.'))
    return Number.isFinite(value)
      ? value
      : fail(text === undefined ? 'a number is missing' : `"${text.slice(0, 40)}" is not a number`)
  }
  function placement(attributes: Record<string, string>): ObjectReference {
    const values = parseNumberList(attributes.transform)
    if (attributes.transform && (values.length !== 12 || !values.every(Number.isFinite)))
      fail('a transform needs 12 numbers')
    const path = Object.entries(attributes).find(([name]) => name.endsWith(':path'))?.[1]
    return {
      id: attributes.objectid,
      path,
      transform: attributes.transform
        ? [0, 3, 6, 9].flatMap((at) => [...values.slice(at, at + 3), at === 9 ? 1 : 0])
        : IDENTITY,
    }
  }
  function addTriangle(
    { positions, vertices, properties, paintCodes: paintings }: ModelObject,
    attributes: Record<string, string>,
  ): void {
    const { v1, v2, v3, pid, p1, p2 = p1, p3 = p1 } = attributes
    const painting = attributes.paint_color ?? attributes['slic3rpe:mmu_segmentation']
    if (painting) paintings.set(vertices.length / 3, painting)
    for (const vertex of [number(v1), number(v2), number(v3)]) {
      if (!(Number.isInteger(vertex) && vertex >= 0 && vertex * 3 < positions.length))
        fail(`there is no vertex ${vertex}`)
      vertices.push(vertex)
    }
    properties.push(pid === undefined ? defaults.group : number(pid))
    for (const place of [p1, p2, p3]) properties.push(place === undefined ? defaults.place : number(place))
  }
  const begin = (id: string, begun: PropertyGroup): unknown => part.groups.set(number(id), (group = begun))
  const add = (kinds: string, value: SrgbColor): unknown =>
    group && kinds.includes(group.kind) && group.values.push([...value])

  parser.on('opentag', ({ name: qualified, attributes: a }) => {
    const name = qualified.slice(qualified.indexOf(':') + 1)
    if (skipping > 0) skipping++
    else if (name === 'vertex') for (const text of [a.x, a.y, a.z]) object?.positions.push(number(text))
    else if (name === 'triangle' && object) addTriangle(object, a)
    else if (name === 'model') part.unit = a.unit ?? part.unit
    else if (name === 'object') {
      object = {
        name: a.name ?? '',
        positions: new Growable(Float64Array),
        vertices: new Growable(Int32Array),
        properties: new Growable(Int32Array),
        paintCodes: new Map(),
        components: [],
      }
      defaults = { group: number(a.pid ?? '-1'), place: number(a.pindex ?? '0') }
      part.objects.set(a.id, object)
    } else if (name === 'component') object?.components.push(placement(a))
    else if (name === 'item') part.build.push(placement(a))
    else if (name === 'basematerials') begin(a.id, { kind: 'materials', values: [] })
    else if (name === 'colorgroup') begin(a.id, { kind: 'colors', values: [] })
    else if (name === 'compositematerials') {
      ingredients = parseNumberList(a.matindices).map(
        (place) => part.groups.get(Number(a.matid))?.values[place] ?? parseColor(),
      )
      begin(a.id, { kind: 'materials', values: [] })
    } else if (name === 'texture2dgroup') begin(a.id, { kind: 'uvs', texture: number(a.texid), values: [] })
    else if (name === 'multiproperties')
      begin(a.id, {
        kind: 'layers',
        groups: parseNumberList(a.pids),
        methods: a.blendmethods?.trim().split(/\s+/) ?? [],
        values: [],
      })
    else if (name === 'base' || name === 'color') add('materials colors', parseColor(a.displaycolor ?? a.color))
    else if (name === 'composite') add('materials', mixComposite(ingredients, parseNumberList(a.values)))
    else if (name === 'tex2coord') add('uvs', [number(a.u), 1 - number(a.v)])
    else if (name === 'multi') add('layers', parseNumberList(a.pindices))
    else if (name === 'texture2d')
      part.textures.set(number(a.id), {
        path: a.path ?? '',
        tileStyles: [a.tilestyleu, a.tilestylev],
        isNearest: a.filter === 'nearest',
      })
    else if (!HARMLESS.has(name)) {
      part.unsupported.add(
        ELEMENT_LABELS.get(name) ??
          (/displayproperties$/.test(name) ? 'display properties' : `<${toPrintable(name)}> elements`),
      )
      skipping = 1
    } else if (name === 'trianglesets' || name === 'alternatives' || name === 'metadata') skipping = 1
  })
  parser.on('closetag', () => (skipping &&= skipping - 1))
  parser.on('error', ({ message }) => fail(`it is not well-formed XML (${message.replace(/^\d+:\d+: |\.$/g, '')})`))

  const text = toAsciiCompatible(bytes)
  const decoder = new TextDecoder()
  for (let at = 0; at < text.length; at += CHUNK_BYTES) {
    parser.write(decoder.decode(text.subarray(at, at + CHUNK_BYTES), { stream: true }))
    progress(at / text.length)
  }
  parser.close()
  return part
}
