// The tree of node records that both the binary and the ASCII parser produce, and functions that read from it.
import { decodeName } from '../text/encoding'

export type NumberArray = Float64Array | Float32Array | Int32Array

/**
 * One value of a node record. A string stays in bytes until it is known whether it is a name, a path or an image.
 * A 64-bit integer may be a bigint, since a number would round an object's id.
 */
export type FbxValue = number | bigint | Uint8Array | NumberArray

/** A node record: a name, a list of values (which the format calls properties), and nested records. */
export interface FbxRecord {
  name: string
  values: FbxValue[]
  children: FbxRecord[]
  /** Whether the reader has used the record. A record that it never uses may be reported as not shown. */
  isRead?: boolean
}

/** The result of parsing a file. */
export interface RecordTree {
  /** A nameless record whose children are the file's top-level records. */
  root: FbxRecord
  /** The version of the format, such as 7400 for FBX 7.4. */
  version: number
}

function markRead(record: FbxRecord): FbxRecord {
  record.isRead = true
  return record
}

/** Returns the first child record with a name, and marks it as read. */
export function findChild(record: FbxRecord | undefined, name: string): FbxRecord | undefined {
  const found = record?.children.find((child) => child.name === name)
  return found && markRead(found)
}

/** Returns all the child records with a name, and marks them as read. */
export const childrenNamed = (record: FbxRecord | undefined, name: string): FbxRecord[] =>
  record?.children.filter((child) => child.name === name).map(markRead) ?? []

/** Returns a value as a string, or '' for a missing one. */
export const textOf = (value: FbxValue | undefined): string =>
  value instanceof Uint8Array ? decodeName(value) : String(value ?? '')

/** Returns the first value of a child record as a string, or '' if there is none. */
export const childText = (record: FbxRecord | undefined, name: string): string =>
  textOf(findChild(record, name)?.values[0])

/** Returns a one-letter code, which an ASCII file writes as a bare letter and a binary file as its character code. */
export const letterCode = (value: FbxValue | undefined): string =>
  typeof value === 'number' ? String.fromCharCode(value) : textOf(value)

/**
 * Returns the numbers of a child record, or none if it is missing. Version 7 stores them as one array value, which is
 * not copied, and version 6 as many single values.
 */
export function childNumbers(record: FbxRecord | undefined, name: string): NumberArray {
  const values = findChild(record, name)?.values ?? []
  const [first] = values
  if (ArrayBuffer.isView(first) && !(first instanceof Uint8Array)) return first
  return Float64Array.from(values, (value) => (ArrayBuffer.isView(value) ? NaN : Number(value)))
}
