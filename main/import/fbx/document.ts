import { UserError } from '@core/basics/errors'
import type { Vec3 } from '@core/math/vec3'
import { latin1 } from '../text/encoding'
import { parseAscii } from './parse-ascii'
import { parseBinary } from './parse-binary'
import { child, childrenNamed, childText, textOf, type FbxRecord, type Value } from './record'

type Properties = Map<string, Value[]>

export interface Link {
  object: FbxObject
  property: string
}

/** One of the file's objects: a Model, Geometry, Material and so on. */
export class FbxObject {
  /** The objects connected to it, in the file's order, each with the property that it drives, if any. */
  readonly inputs: Link[] = []
  readonly owners: Link[] = []
  readonly properties: Properties

  constructor(
    readonly record: FbxRecord,
    readonly name: string,
    readonly subtype: string,
    private readonly defaults?: Properties,
  ) {
    this.properties = propertiesOf(record)
  }

  get kind(): string {
    return this.record.name
  }

  /** The names of those that the user added. */
  get userProperties(): Set<string> {
    const flagged = (list: string, place: number): FbxRecord[] =>
      child(this.record, list)?.children.filter(({ values }) => textOf(values[place]).includes('U')) ?? []
    return new Set(
      [...flagged('Properties60', 2), ...flagged('Properties70', 3)].map(({ values }) => textOf(values[0])),
    )
  }

  /** Its own parts: not what drives a property of it, as a light's target does. */
  inputsOf(kind: string, subtype?: string): FbxObject[] {
    return this.inputs
      .filter(({ object, property }) => !property && object.kind === kind && (!subtype || object.subtype === subtype))
      .map(({ object }) => object.read())
  }

  ownersOf(kind: string): FbxObject[] {
    return this.owners.filter(({ object, property }) => !property && object.kind === kind).map(({ object }) => object)
  }

  /** Notes that it has its effect on the scene. */
  read(): this {
    this.record.isRead = true
    return this
  }

  text(name: string): string {
    return textOf(this.properties.get(name)?.[0])
  }

  number<Otherwise>(name: string, otherwise: Otherwise): number | Otherwise {
    const value = Number((this.properties.get(name) ?? this.defaults?.get(name))?.[0])
    return Number.isFinite(value) ? value : otherwise
  }

  vector<Otherwise>(name: string, otherwise: Otherwise): Vec3 | Otherwise {
    const [x, y, z] = (this.properties.get(name) ?? this.defaults?.get(name) ?? []).map(Number)
    return Number.isFinite(x + y + z) ? [x, y, z] : otherwise
  }
}

/** A property's name, type, label (not in version 6) and flags come before its values. */
function propertiesOf(record: FbxRecord | undefined): Properties {
  const rows = (list: string, skipped: number): [string, Value[]][] =>
    child(record, list)?.children.map(({ values }) => [textOf(values[0]), values.slice(skipped)]) ?? []
  return new Map([...rows('Properties60', 3), ...rows('Properties70', 4)])
}

/** Binary files write "Name\0\x01Class", and text files "Class::Name". */
function nameOf(value: Value | undefined): string {
  const end = value instanceof Uint8Array ? value.indexOf(0) : -1
  return value instanceof Uint8Array && end >= 0
    ? textOf(value.subarray(0, end))
    : textOf(value)
        .replace(/^\w*::/, '')
        .replaceAll('&quot;', '"')
}

export interface FbxDocument {
  root: FbxRecord
  version: number
  /** The program that wrote it, as far as that changes what its values mean. */
  author: 'blender' | 'maya' | 'other'
  ticksPerSecond: number
  settings: FbxObject
  objects: FbxObject[]
  /** The objects that are connected to the scene itself. */
  scene: FbxObject
  /** Version 6 has no numbers for its objects, and calls them by name. */
  objectCalled(id: Value | undefined): FbxObject | undefined
}

const TICKS = { older: 46_186_158_000, newer: 141_120_000 }
const OLDER_TICKS_MARK = 127

function ticksOf(header: FbxRecord | undefined, version: number): number {
  const mark = child(child(header, 'OtherFlags'), 'TCDefinition')?.values[0]
  const isMarked = mark !== undefined && Number(child(header, 'FBXHeaderVersion')?.values[0]) >= 1004
  return (isMarked ? Number(mark) === OLDER_TICKS_MARK : version < 8000) ? TICKS.older : TICKS.newer
}

function authorOf(root: FbxRecord, header: FbxRecord | undefined): FbxDocument['author'] {
  if (/Blender/.test(childText(header, 'Creator') + childText(root, 'Creator'))) return 'blender'
  const about = propertiesOf(child(header, 'SceneInfo') ?? child(child(root, 'Objects'), 'SceneInfo'))
  return textOf(about.get('LastSaved|ApplicationName')?.[0]) === 'Maya' ? 'maya' : 'other'
}

export function readDocument(bytes: Uint8Array, progress: (fraction: number) => void): FbxDocument {
  const { root, version } = (latin1(bytes.subarray(0, 18)) === 'Kaydara FBX Binary' ? parseBinary : parseAscii)(
    bytes,
    progress,
  )
  if (version < 6000)
    throw new UserError(`It is FBX version ${version}, from before 2005. Export it again as FBX 2011 or later.`)
  const records = child(root, 'Objects')
  if (!records) throw new UserError('It has no "Objects" section, so it is not an FBX model.')
  const templates = new Map(
    childrenNamed(child(root, 'Definitions'), 'ObjectType').map((type) => [
      textOf(type.values[0]),
      propertiesOf(child(type, 'PropertyTemplate')),
    ]),
  )

  const first = version < 7000 ? 0 : 1
  const byId = new Map(
    records.children.map((record) => [
      textOf(record.values[0]),
      new FbxObject(record, nameOf(record.values[first]), textOf(record.values[first + 1]), templates.get(record.name)),
    ]),
  )
  const scene = new FbxObject(root, '', '')
  for (const { values } of child(root, 'Connections')?.children ?? []) {
    const [kind, from, to, property = ''] = values.map(textOf)
    const object = byId.get(from)
    const owner = byId.get(to) ?? (to === '0' || nameOf(values[2]) === 'Scene' ? scene : undefined)
    if (!object || !owner || kind.startsWith('P')) continue
    owner.inputs.push({ object, property })
    object.owners.push({ object: owner, property })
  }
  const settings = new FbxObject(child(root, 'GlobalSettings') ?? child(records, 'GlobalSettings') ?? root, '', '')
  const header = child(root, 'FBXHeaderExtension')
  return {
    root,
    version,
    author: authorOf(root, header),
    ticksPerSecond: ticksOf(header, version),
    settings,
    objects: [...byId.values()],
    scene,
    objectCalled: (id) => byId.get(textOf(id)),
  }
}
