import { createRequire } from 'node:module'
import { compileFunction } from 'node:vm'
import script from 'three/examples/jsm/libs/basis/basis_transcoder.js?raw'
import wasmUri from 'three/examples/jsm/libs/basis/basis_transcoder.wasm?url&inline'
import { UserError } from '@core/basics/errors'
import { dataViewOf } from '../bytes'
import { checkImageSize, type Pixels } from './pixels'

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

const RGBA32 = 13
let loading: Promise<Transcoder> | undefined

/** The Basis Universal transcoder that three.js ships. It is a plain script in a package of modules, so it cannot be imported. */
async function loadTranscoder(): Promise<Transcoder> {
  const create = compileFunction(`${script}\nreturn BASIS`, ['require', '__dirname'])(
    createRequire(import.meta.url),
    '',
  )
  const transcoder: Transcoder = await create({
    wasmBinary: Buffer.from(wasmUri.slice(wasmUri.indexOf(',')), 'base64'),
  })
  transcoder.initializeBasis()
  return transcoder
}

export async function decodeKtx2(bytes: Uint8Array): Promise<Pixels> {
  const [width, height] = [20, 24].map((at) => dataViewOf(bytes).getUint32(at, true))
  checkImageSize(width, height)
  const file = new (await (loading ??= loadTranscoder())).KTX2File(bytes)
  try {
    if (!file.isValid())
      throw new UserError('Of KTX2 files, only whole Basis Universal ones (ETC1S or UASTC) are read.')
    const pixels = new Uint8Array(width * height * 4)
    if (!file.startTranscoding() || !file.transcodeImage(pixels, 0, 0, 0, RGBA32, 0, -1, -1))
      throw new UserError('Its data is damaged.')
    return { width, height, bytes: pixels }
  } finally {
    file.close()
    file.delete()
  }
}
