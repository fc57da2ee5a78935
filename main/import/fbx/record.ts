import { decodeName } from '../text/encoding'

export type NumberArray = Float64Array | Float32Array | Int32Array
/** Text stays in bytes until it is known to be a name, a path or a picture. A bigint is too large for a number. */
export type FbxValue = number | bigint | Uint8Array | NumberArray

/** Both kinds of FBX file are a tree of these. */
export interface FbxRecord {
  name: string
  values: FbxValue[]
  children: FbxRecord[]
  /** Set when it is asked for, so that those which never are can be reported. */
  isRead?: boolean
}

function markRead(record: FbxRecord): FbxRecord {
  record.isRead = true
  return record
}

export function findChild(record: FbxRecord | undefined, name: string): FbxRecord | undefined {
  const found = record?.children.find((each) => each.name === name)
  return found && markRead(found)
}

export const childrenNamed = (record: FbxRecord | undefined, name: string): FbxRecord[] =>
  record?.children.filter((each) => each.name === name).map(markRead) ?? []

export const textOf = (value: FbxValue | undefined): string =>
  value instanceof Uint8Array ? decodeName(value) : String(value ?? '')
export const childText = (record: FbxRecord | undefined, name: string): string =>
  textOf(findChild(record, name)?.values[0])

/** Text files write a one-letter code bare, and binary files as its number. */
export const letterCode = (value: FbxValue | undefined): string =>
  typeof value === 'number' ? String.fromCharCode(value) : textOf(value)

/** Version 7 stores a list as one array, and version 6 as many values. */
export function childNumbers(record: FbxRecord | undefined, name: string): NumberArray {
  const values = findChild(record, name)?.values ?? []
  const [first] = values
  if (ArrayBuffer.isView(first) && !(first instanceof Uint8Array)) return first
  return Float64Array.from(values, (value) => (ArrayBuffer.isView(value) ? NaN : Number(value)))
}
