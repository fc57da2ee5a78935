// Parses one model part of a 3MF package. The XML is streamed, as a mesh has an element for every vertex and triangle.
import { SaxesParser } from 'saxes'
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { IDENTITY, type Mat4 } from '@core/math/mat4'
import { toAsciiCompatible } from '../text/encoding'
import { toPrintable } from '../text/scanner'
import { mixComposite, parseColor, type PropertyGroup, type SrgbColor, type Texture2d } from './property-groups'

/** An <item> or a <component>, which places an object of this part, or of the part at `path`. */
export interface ObjectReference {
  id: string
  path: string | undefined
  transform: Mat4
}

/** An <object>, which holds a mesh or components. */
export interface ModelObject {
  name: string
  positions: Growable<Float64Array>
  /** Three vertex indices for each triangle. */
  vertices: Growable<Int32Array>
  /** Four values for each triangle: its property group's id or −1, and each corner's index into that group. */
  properties: Growable<Int32Array>
  /** Maps each triangle that was painted in a slicer to its paint code. */
  paintCodes: Map<number, string>
  components: ObjectReference[]
}

/** The contents of one .model file. The maps' keys are resource ids. */
export interface ModelPart {
  unit: string
  objects: Map<string, ModelObject>
  groups: Map<number, PropertyGroup>
  textures: Map<number, Texture2d>
  /** The objects that are to be printed, and so are drawn. */
  build: ObjectReference[]
  /** The kinds of content that are not shown, in words for a warning. */
  unsupported: Set<string>
}

type Attributes = Record<string, string>

const CHUNK_BYTES = 4 << 20
/** These elements only hold others, which are read. */
const CONTAINERS = new Set(['resources', 'mesh', 'vertices', 'triangles', 'components', 'build', 'metadatagroup'])
/** These elements do not change the picture, and are skipped with their contents and without a warning. */
const IGNORED_ELEMENTS = new Set(['metadata', 'trianglesets', 'alternatives'])
/** The words by which a warning names an unsupported element. */
const ELEMENT_LABELS = new Map([
  ['beamlattice', 'beam lattices'],
  ['slicestack', 'slices'],
  ['displacementmesh', 'displacements'],
  ['booleanshape', 'booleans'],
])

const parseNumberList = (text = ''): number[] => text.trim().replaceAll(',', '.').split(/\s+/).map(Number)

function describeUnsupported(name: string): string {
  if (name.endsWith('displayproperties')) return 'display properties'
  return ELEMENT_LABELS.get(name) ?? `<${toPrintable(name)}> elements`
}

/** Parses a .model file. Throws a UserError, with the line, if it is not well-formed or has a bad number or index. */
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
  /** The current object's property, for the triangles that name none. */
  let defaultProperty = { group: -1, index: 0 }
  let group: PropertyGroup | undefined
  /** The colours of the base materials that the current <compositematerials> mixes. */
  let constituents: SrgbColor[] = []
  /** How many levels deep the parser is inside an element that is skipped. */
  let skipDepth = 0

  function fail(cause: string): never {
    throw new UserError(`Line ${parser.line} of its model: ${cause}.`)
  }

  function toNumber(text: string | undefined): number {
    const value = Number(text?.replace(',', '.'))
    if (Number.isFinite(value)) return value
    return fail(text === undefined ? 'a number is missing' : `"${text.slice(0, 40)}" is not a number`)
  }

  function readReference(attributes: Attributes): ObjectReference {
    const path = Object.entries(attributes).find(([name]) => name.endsWith(':path'))?.[1]
    if (!attributes.transform) return { id: attributes.objectid, path, transform: IDENTITY }
    const values = parseNumberList(attributes.transform)
    if (values.length !== 12 || !values.every(Number.isFinite)) fail('a transform needs 12 numbers')
    // The numbers are the three axes and then the translation.
    const transform = [0, 3, 6, 9].flatMap((start) => [...values.slice(start, start + 3), start === 9 ? 1 : 0])
    return { id: attributes.objectid, path, transform }
  }

  function beginObject({ id, name = '', pid = '-1', pindex = '0' }: Attributes): void {
    object = {
      name,
      positions: new Growable(Float64Array),
      vertices: new Growable(Int32Array),
      properties: new Growable(Int32Array),
      paintCodes: new Map(),
      components: [],
    }
    defaultProperty = { group: toNumber(pid), index: toNumber(pindex) }
    part.objects.set(id, object)
  }

  function addVertex({ x, y, z }: Attributes): void {
    for (const text of [x, y, z]) object?.positions.push(toNumber(text))
  }

  function addTriangle({ positions, vertices, properties, paintCodes }: ModelObject, attributes: Attributes): void {
    const { v1, v2, v3, pid, p1, p2 = p1, p3 = p1 } = attributes
    const paintCode = attributes.paint_color ?? attributes['slic3rpe:mmu_segmentation']
    if (paintCode) paintCodes.set(vertices.length / 3, paintCode)
    for (const vertex of [toNumber(v1), toNumber(v2), toNumber(v3)]) {
      const isValid = Number.isInteger(vertex) && vertex >= 0 && vertex * 3 < positions.length
      if (!isValid) fail(`there is no vertex ${vertex}`)
      vertices.push(vertex)
    }
    properties.push(pid === undefined ? defaultProperty.group : toNumber(pid))
    for (const index of [p1, p2, p3]) properties.push(index === undefined ? defaultProperty.index : toNumber(index))
  }

  function beginGroup(id: string, newGroup: PropertyGroup): void {
    group = newGroup
    part.groups.set(toNumber(id), newGroup)
  }

  /** Adds a value to the current group, if that is of one of the given kinds. */
  function addToGroup(value: readonly number[], ...kinds: PropertyGroup['kind'][]): void {
    if (group && kinds.includes(group.kind)) group.values.push([...value])
  }

  /** The readers of the elements that hold materials, colours and textures. */
  const propertyReaders: Record<string, (attributes: Attributes) => void> = {
    basematerials: ({ id }) => beginGroup(id, { kind: 'materials', values: [] }),
    colorgroup: ({ id }) => beginGroup(id, { kind: 'colors', values: [] }),
    texture2dgroup: ({ id, texid }) => beginGroup(id, { kind: 'uvs', texture: toNumber(texid), values: [] }),
    compositematerials({ id, matid, matindices }) {
      const baseMaterials = part.groups.get(Number(matid))
      constituents = parseNumberList(matindices).map((index) => baseMaterials?.values[index] ?? parseColor())
      beginGroup(id, { kind: 'materials', values: [] })
    },
    multiproperties({ id, pids, blendmethods }) {
      const methods = blendmethods?.trim().split(/\s+/) ?? []
      beginGroup(id, { kind: 'layers', groups: parseNumberList(pids), methods, values: [] })
    },
    base: ({ displaycolor, color }) => addToGroup(parseColor(displaycolor ?? color), 'materials', 'colors'),
    color: (attributes) => propertyReaders.base(attributes),
    composite: ({ values }) => addToGroup(mixComposite(constituents, parseNumberList(values)), 'materials'),
    // 3MF's v runs up the image, and the Scene's runs down.
    tex2coord: ({ u, v }) => addToGroup([toNumber(u), 1 - toNumber(v)], 'uvs'),
    multi: ({ pindices }) => addToGroup(parseNumberList(pindices), 'layers'),
    texture2d({ id, path = '', tilestyleu, tilestylev, filter }) {
      part.textures.set(toNumber(id), { path, tileStyles: [tilestyleu, tilestylev], isNearest: filter === 'nearest' })
    },
  }

  parser.on('opentag', ({ name: qualifiedName, attributes }) => {
    const name = qualifiedName.slice(qualifiedName.indexOf(':') + 1)
    if (skipDepth > 0) skipDepth++
    else if (name === 'vertex') addVertex(attributes)
    else if (name === 'triangle' && object) addTriangle(object, attributes)
    else if (name === 'model') part.unit = attributes.unit ?? part.unit
    else if (name === 'object') beginObject(attributes)
    else if (name === 'component') object?.components.push(readReference(attributes))
    else if (name === 'item') part.build.push(readReference(attributes))
    else if (Object.hasOwn(propertyReaders, name)) propertyReaders[name](attributes)
    else if (!CONTAINERS.has(name)) {
      if (!IGNORED_ELEMENTS.has(name)) part.unsupported.add(describeUnsupported(name))
      skipDepth = 1
    }
  })
  parser.on('closetag', () => {
    if (skipDepth > 0) skipDepth--
  })
  parser.on('error', ({ message }) => fail(`it is not well-formed XML (${message.replace(/^\d+:\d+: |\.$/g, '')})`))

  const text = toAsciiCompatible(bytes)
  const decoder = new TextDecoder()
  for (let offset = 0; offset < text.length; offset += CHUNK_BYTES) {
    parser.write(decoder.decode(text.subarray(offset, offset + CHUNK_BYTES), { stream: true }))
    progress(offset / text.length)
  }
  parser.close()
  return part
}
