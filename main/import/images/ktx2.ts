// Decodes KTX2 images that are compressed with Basis Universal.
import { createRequire } from 'node:module'
import { compileFunction } from 'node:vm'
import script from 'three/examples/jsm/libs/basis/basis_transcoder.js?raw'
import wasmUri from 'three/examples/jsm/libs/basis/basis_transcoder.wasm?url&inline'
import { UserError } from '@core/basics/errors'
import { dataViewOf } from '../bytes'
import { checkImageSize, type Pixels } from './pixels'

/** An open file in the transcoder. It lives in WebAssembly memory, so it must be closed and deleted. */
interface Ktx2File {
  isValid(): boolean
  startTranscoding(): boolean
  transcodeImage(
    out: Uint8Array,
    level: number,
    layer: number,
    face: number,
    format: number,
    ...options: number[]
  ): number
  close(): void
  delete(): void
}

interface Transcoder {
  initializeBasis(): void
  KTX2File: new (bytes: Uint8Array) => Ktx2File
}

/** The transcoder's number for uncompressed output with four 8-bit channels. */
const RGBA32 = 13
/** The byte offsets of the size in a KTX2 header. */
const WIDTH_OFFSET = 20
const HEIGHT_OFFSET = 24

let transcoderPromise: Promise<Transcoder> | undefined

/**
 * Loads the Basis Universal transcoder that three.js ships. It is a plain script in a package of ES modules, so it
 * cannot be imported, and is compiled from its text instead.
 */
async function loadTranscoder(): Promise<Transcoder> {
  const runScript = compileFunction(`${script}\nreturn BASIS`, ['require', '__dirname'])
  const createTranscoder = runScript(createRequire(import.meta.url), '')
  const wasmBinary = Buffer.from(wasmUri.slice(wasmUri.indexOf(',')), 'base64')
  const transcoder: Transcoder = await createTranscoder({ wasmBinary })
  transcoder.initializeBasis()
  return transcoder
}

/** Decodes the largest mip level of a KTX2 file's first layer and face. */
export async function decodeKtx2(bytes: Uint8Array): Promise<Pixels> {
  const width = dataViewOf(bytes).getUint32(WIDTH_OFFSET, true)
  const height = dataViewOf(bytes).getUint32(HEIGHT_OFFSET, true)
  checkImageSize(width, height)
  transcoderPromise ??= loadTranscoder()
  const transcoder = await transcoderPromise
  const file = new transcoder.KTX2File(bytes)
  try {
    if (!file.isValid()) {
      throw new UserError('Of KTX2 files, only whole Basis Universal ones (ETC1S or UASTC) are read.')
    }
    const pixels = new Uint8Array(width * height * 4)
    // The last three arguments leave the transcoder's flags and its choice of channels at their defaults.
    if (!file.startTranscoding() || !file.transcodeImage(pixels, 0, 0, 0, RGBA32, 0, -1, -1)) {
      throw new UserError('Its data is damaged.')
    }
    return { width, height, bytes: pixels }
  } finally {
    file.close()
    file.delete()
  }
}
