// Turns a file's node records into its graph of objects and connections, and reads the facts in its header.
import { UserError } from '@core/basics/errors'
import type { Vec3 } from '@core/math/vec3'
import { latin1 } from '../text/encoding'
import { parseAscii } from './parse-ascii'
import { parseBinary } from './parse-binary'
import { childrenNamed, childText, findChild, textOf, type FbxRecord, type FbxValue, type RecordTree } from './record'

const BINARY_SIGNATURE = 'Kaydara FBX Binary'

/** The values of each property of an object, by the property's name. */
type Properties = Map<string, FbxValue[]>

/**
 * The records that list an object's properties, in versions 6 and 7. Each row of a list holds the property's name, its
 * type, a label (in version 7 only), its flags, and then its values.
 */
const PROPERTY_LISTS = [
  { recordName: 'Properties60', flagsIndex: 2 },
  { recordName: 'Properties70', flagsIndex: 3 },
]

function readProperties(record: FbxRecord | undefined): Properties {
  const properties: Properties = new Map()
  for (const { recordName, flagsIndex } of PROPERTY_LISTS) {
    for (const { values } of findChild(record, recordName)?.children ?? []) {
      properties.set(textOf(values[0]), values.slice(flagsIndex + 1))
    }
  }
  return properties
}

/**
 * A connection as one of its ends sees it. A connection runs from a source, such as a Geometry or a child Model, to the
 * destination that uses it.
 */
export interface Connection {
  /** The object at the other end. */
  object: FbxObject
  /** The property of the destination that the source drives, or '' if it is connected to the object as a whole. */
  property: string
}

/** One of the file's objects: a Model, a Geometry, a Material and so on. */
export class FbxObject {
  /** The connections that lead to this object, in the order of the file. */
  readonly sources: Connection[] = []
  /** The connections that lead from this object, in the order of the file. */
  readonly destinations: Connection[] = []
  /** The properties that the object itself states, without those of its template. */
  readonly properties: Properties

  constructor(
    readonly record: FbxRecord,
    readonly name: string,
    /** Refines the kind: a Model may be a "Mesh" or a "LimbNode", and a Deformer a "Skin" or a "Cluster". */
    readonly subtype: string,
    /** The property template of the object's kind, which gives the defaults for numbers and vectors. */
    private readonly template?: Properties,
  ) {
    this.properties = readProperties(record)
  }

  /** The class of the object, such as "Model". */
  get kind(): string {
    return this.record.name
  }

  /** The names of the properties that a user added, which have the flag U. */
  get userProperties(): Set<string> {
    const names = PROPERTY_LISTS.flatMap(({ recordName, flagsIndex }) => {
      const rows = findChild(this.record, recordName)?.children ?? []
      return rows
        .filter(({ values }) => textOf(values[flagsIndex]).includes('U'))
        .map(({ values }) => textOf(values[0]))
    })
    return new Set(names)
  }

  /**
   * Lists the sources of a kind that are connected to this object as a whole, and marks them as read. A source that
   * drives a property, as a camera's target does, is not listed.
   */
  sourcesOf(kind: string, subtype?: string): FbxObject[] {
    return this.sources
      .filter(({ object, property }) => !property && object.kind === kind && (!subtype || object.subtype === subtype))
      .map(({ object }) => object.markRead())
  }

  /** Lists the destinations of a kind to which this object is connected as a whole. */
  destinationsOf(kind: string): FbxObject[] {
    return this.destinations
      .filter(({ object, property }) => !property && object.kind === kind)
      .map(({ object }) => object)
  }

  /** Notes that the object has its effect on the scene, so that it is not reported as not shown. */
  markRead(): this {
    this.record.isRead = true
    return this
  }

  /** Returns a property as a string, or '' if the object does not state it. */
  text(name: string): string {
    return textOf(this.properties.get(name)?.[0])
  }

  /** Returns a property as a number, or `fallback` if it is missing or not finite. */
  number<Fallback>(name: string, fallback: Fallback): number | Fallback {
    const value = Number(this.valuesOf(name)?.[0])
    return Number.isFinite(value) ? value : fallback
  }

  /** Returns a property as a vector or a colour, or `fallback` unless it starts with three finite numbers. */
  vector<Fallback>(name: string, fallback: Fallback): Vec3 | Fallback {
    const [x, y, z] = (this.valuesOf(name) ?? []).map(Number)
    return Number.isFinite(x + y + z) ? [x, y, z] : fallback
  }

  private valuesOf(name: string): FbxValue[] | undefined {
    return this.properties.get(name) ?? this.template?.get(name)
  }
}

export interface FbxDocument extends RecordTree {
  /** The program that wrote the file, as far as that changes what its values mean. */
  exporter: 'blender' | 'maya' | 'other'
  /** The rate of the integer times in the file. */
  ticksPerSecond: number
  /** The GlobalSettings, such as the up axis, the unit and the frame rate. */
  settings: FbxObject
  objects: FbxObject[]
  /** Stands for the scene's root node. Its sources are the top-level models. */
  scene: FbxObject
  /** Returns an object by its id. Version 6 has no numeric ids, and uses the object's full name. */
  findObject(id: FbxValue | undefined): FbxObject | undefined
}

/** Strips the class from an object's name. A binary file writes "Name\0\x01Class", and an ASCII file "Class::Name". */
function parseObjectName(value: FbxValue | undefined): string {
  if (value instanceof Uint8Array && value.includes(0)) return textOf(value.subarray(0, value.indexOf(0)))
  const name = textOf(value).replace(/^\w*::/, '')
  return name.replaceAll('&quot;', '"')
}

/** FBX has two rates of ticks. Headers from version 1004 on may say which applies, in a flag called TCDefinition. */
const TICKS_PER_SECOND = { older: 46_186_158_000, newer: 141_120_000 }
const OLDER_TC_DEFINITION = 127

function readTicksPerSecond(header: FbxRecord | undefined, version: number): number {
  const definition = findChild(findChild(header, 'OtherFlags'), 'TCDefinition')?.values[0]
  const isStated = definition !== undefined && Number(findChild(header, 'FBXHeaderVersion')?.values[0]) >= 1004
  const isOlder = isStated ? Number(definition) === OLDER_TC_DEFINITION : version < 8000
  return isOlder ? TICKS_PER_SECOND.older : TICKS_PER_SECOND.newer
}

function detectExporter(root: FbxRecord, header: FbxRecord | undefined): FbxDocument['exporter'] {
  if (/Blender/.test(childText(header, 'Creator') + childText(root, 'Creator'))) return 'blender'
  const sceneInfo = findChild(header, 'SceneInfo') ?? findChild(findChild(root, 'Objects'), 'SceneInfo')
  const application = textOf(readProperties(sceneInfo).get('LastSaved|ApplicationName')?.[0])
  return application === 'Maya' ? 'maya' : 'other'
}

/** Creates an object for each record in the Objects section, and returns them by their ids. */
function readObjects({ root, version }: RecordTree, objectsSection: FbxRecord): Map<string, FbxObject> {
  const templatesByKind = new Map<string, Properties>()
  for (const objectType of childrenNamed(findChild(root, 'Definitions'), 'ObjectType')) {
    templatesByKind.set(textOf(objectType.values[0]), readProperties(findChild(objectType, 'PropertyTemplate')))
  }
  // An object's values are its id, its name and its subtype. In version 6 the name is the id too.
  const nameIndex = version < 7000 ? 0 : 1
  const objectsById = new Map<string, FbxObject>()
  for (const record of objectsSection.children) {
    const name = parseObjectName(record.values[nameIndex])
    const subtype = textOf(record.values[nameIndex + 1])
    objectsById.set(textOf(record.values[0]), new FbxObject(record, name, subtype, templatesByKind.get(record.name)))
  }
  return objectsById
}

/** Adds each entry of the Connections section to the objects at both its ends. */
function connectObjects(root: FbxRecord, objectsById: ReadonlyMap<string, FbxObject>, scene: FbxObject): void {
  for (const { values } of findChild(root, 'Connections')?.children ?? []) {
    const [type, sourceId, destinationId, property = ''] = values.map(textOf)
    const source = objectsById.get(sourceId)
    let destination = objectsById.get(destinationId)
    // The scene's root has the id 0, or in version 6 the name "Scene".
    if (!destination && (destinationId === '0' || parseObjectName(values[2]) === 'Scene')) destination = scene
    // The types are OO, OP, PO and PP, for object or property. Those whose source is a property are not used.
    if (!source || !destination || type.startsWith('P')) continue
    destination.sources.push({ object: source, property })
    source.destinations.push({ object: destination, property })
  }
}

/** Parses a binary or an ASCII file. Throws a `UserError` if it is damaged, too old, or has no objects. */
export function readDocument(bytes: Uint8Array, progress: (fraction: number) => void): FbxDocument {
  const isBinary = latin1(bytes.subarray(0, BINARY_SIGNATURE.length)) === BINARY_SIGNATURE
  const tree = isBinary ? parseBinary(bytes, progress) : parseAscii(bytes, progress)
  const { root, version } = tree
  if (version < 6000) {
    throw new UserError(`It is FBX version ${version}, from before 2005. Export it again as FBX 2011 or later.`)
  }
  const objectsSection = findChild(root, 'Objects')
  if (!objectsSection) throw new UserError('It has no "Objects" section, so it is not an FBX model.')
  const objectsById = readObjects(tree, objectsSection)
  const scene = new FbxObject(root, '', '')
  connectObjects(root, objectsById, scene)
  const settingsRecord = findChild(root, 'GlobalSettings') ?? findChild(objectsSection, 'GlobalSettings') ?? root
  const header = findChild(root, 'FBXHeaderExtension')
  return {
    root,
    version,
    exporter: detectExporter(root, header),
    ticksPerSecond: readTicksPerSecond(header, version),
    settings: new FbxObject(settingsRecord, '', ''),
    objects: [...objectsById.values()],
    scene,
    findObject: (id) => objectsById.get(textOf(id)),
  }
}
