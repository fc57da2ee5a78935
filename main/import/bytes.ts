/** Returns a DataView of exactly these bytes, which may be only a part of their ArrayBuffer. Nothing is copied. */
export const dataViewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
