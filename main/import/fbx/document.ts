import { UserError } from '@core/basics/errors'
import type { Vec3 } from '@core/math/vec3'
import { latin1 } from '../text/encoding'
import { parseAscii } from './parse-ascii'
import { parseBinary } from './parse-binary'
import { childrenNamed, childText, findChild, textOf, type FbxRecord, type FbxValue } from './record'

type Properties = Map<string, FbxValue[]>

export interface Connection {
  object: FbxObject
  property: string
}

/** One of the file's objects: a Model, Geometry, Material and so on. */
export class FbxObject {
  /** The objects connected to it, in the file's order, each with the property that it drives, if any. */
  readonly inputs: Connection[] = []
  readonly owners: Connection[] = []
  readonly properties: Properties

  constructor(
    readonly record: FbxRecord,
    readonly name: string,
    readonly subtype: string,
    private readonly defaults?: Properties,
  ) {
    this.properties = readProperties(record)
  }

  get kind(): string {
    return this.record.name
  }

  /** The names of those that the user added. */
  get userProperties(): Set<string> {
    const flagged = (list: string, place: number): FbxRecord[] =>
      findChild(this.record, list)?.children.filter(({ values }) => textOf(values[place]).includes('U')) ?? []
    return new Set(
      [...flagged('Properties60', 2), ...flagged('Properties70', 3)].map(({ values }) => textOf(values[0])),
    )
  }

  /** Its own parts: not what drives a property of it, as a light's target does. */
  inputsOf(kind: string, subtype?: string): FbxObject[] {
    return this.inputs
      .filter(({ object, property }) => !property && object.kind === kind && (!subtype || object.subtype === subtype))
      .map(({ object }) => object.markRead())
  }

  ownersOf(kind: string): FbxObject[] {
    return this.owners.filter(({ object, property }) => !property && object.kind === kind).map(({ object }) => object)
  }

  /** Notes that it has its effect on the scene. */
  markRead(): this {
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
function readProperties(record: FbxRecord | undefined): Properties {
  const rows = (list: string, skipped: number): [string, FbxValue[]][] =>
    findChild(record, list)?.children.map(({ values }) => [textOf(values[0]), values.slice(skipped)]) ?? []
  return new Map([...rows('Properties60', 3), ...rows('Properties70', 4)])
}

/** Binary files write "Name\0\x01Class", and text files "Class::Name". */
function parseObjectName(value: FbxValue | undefined): string {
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
  exporter: 'blender' | 'maya' | 'other'
  ticksPerSecond: number
  settings: FbxObject
  objects: FbxObject[]
  /** The objects that are connected to the scene itself. */
  scene: FbxObject
  /** Version 6 has no numbers for its objects, and calls them by name. */
  findObject(id: FbxValue | undefined): FbxObject | undefined
}

const TICKS_PER_SECOND = { older: 46_186_158_000, newer: 141_120_000 }
const OLDER_TC_DEFINITION = 127

function readTicksPerSecond(header: FbxRecord | undefined, version: number): number {
  const mark = findChild(findChild(header, 'OtherFlags'), 'TCDefinition')?.values[0]
  const isMarked = mark !== undefined && Number(findChild(header, 'FBXHeaderVersion')?.values[0]) >= 1004
  return (isMarked ? Number(mark) === OLDER_TC_DEFINITION : version < 8000)
    ? TICKS_PER_SECOND.older
    : TICKS_PER_SECOND.newer
}

function detectExporter(root: FbxRecord, header: FbxRecord | undefined): FbxDocument['exporter'] {
  if (/Blender/.test(childText(header, 'Creator') + childText(root, 'Creator'))) return 'blender'
  const about = readProperties(findChild(header, 'SceneInfo') ?? findChild(findChild(root, 'Objects'), 'SceneInfo'))
  return textOf(about.get('LastSaved|ApplicationName')?.[0]) === 'Maya' ? 'maya' : 'other'
}

export function readDocument(bytes: Uint8Array, progress: (fraction: number) => void): FbxDocument {
  const { root, version } = (latin1(bytes.subarray(0, 18)) === 'Kaydara FBX Binary' ? parseBinary : parseAscii)(
    bytes,
    progress,
  )
  if (version < 6000)
    throw new UserError(`It is FBX version ${version}, from before 2005. Export it again as FBX 2011 or later.`)
  const records = findChild(root, 'Objects')
  if (!records) throw new UserError('It has no "Objects" section, so it is not an FBX model.')
  const templates = new Map(
    childrenNamed(findChild(root, 'Definitions'), 'ObjectType').map((type) => [
      textOf(type.values[0]),
      readProperties(findChild(type, 'PropertyTemplate')),
    ]),
  )

  const first = version < 7000 ? 0 : 1
  const byId = new Map(
    records.children.map((record) => [
      textOf(record.values[0]),
      new FbxObject(
        record,
        parseObjectName(record.values[first]),
        textOf(record.values[first + 1]),
        templates.get(record.name),
      ),
    ]),
  )
  const scene = new FbxObject(root, '', '')
  for (const { values } of findChild(root, 'Connections')?.children ?? []) {
    const [kind, from, to, property = ''] = values.map(textOf)
    const object = byId.get(from)
    const owner = byId.get(to) ?? (to === '0' || parseObjectName(values[2]) === 'Scene' ? scene : undefined)
    if (!object || !owner || kind.startsWith('P')) continue
    owner.inputs.push({ object, property })
    object.owners.push({ object: owner, property })
  }
  const settings = new FbxObject(
    findChild(root, 'GlobalSettings') ?? findChild(records, 'GlobalSettings') ?? root,
    '',
    '',
  )
  const header = findChild(root, 'FBXHeaderExtension')
  return {
    root,
    version,
    exporter: detectExporter(root, header),
    ticksPerSecond: readTicksPerSecond(header, version),
    settings,
    objects: [...byId.values()],
    scene,
    findObject: (id) => byId.get(textOf(id)),
  }
}
