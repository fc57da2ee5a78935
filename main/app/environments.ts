import { mkdir, readFile } from 'node:fs/promises'
import { basename, dirname } from 'node:path'
import { promisify } from 'node:util'
import { gunzip, gzip } from 'node:zlib'
import { writeFile } from 'atomically'
import { prefixError } from '@core/basics/errors'
import type { MainEvents } from '@core/ipc/contract'
import { unpackEnvironment } from '@core/light/environment'
import { DEFAULT_LIGHTING, type Lighting } from '@core/light/lighting'
import { fileError } from '../file-errors'
import type { FileDialogs } from './file-dialogs'
import type { Page } from './page'
import { resourcePath } from './resources'
import { runWorkerTask } from './worker-process'

const readGzipFile = async (path: string): Promise<Uint8Array> =>
  new Uint8Array(await promisify(gunzip)(await readFile(path)))

/**
 * Sends a page the environment maps that it asks for. The user's own panorama is stored, already prefiltered, at
 * `customCachePath`, so that the original file is not needed again. A null path stores nothing.
 */
export class Environments {
  private customEnvironment: MainEvents['environment'] | null = null
  /** Counts the user's choices, so that a panorama is dropped if a later choice was made while it was prepared. */
  private choiceCount = 0
  private hasSentOne = false

  constructor(
    private readonly page: Page,
    private readonly customCachePath: string | null,
  ) {}

  /** Sends a bundled environment or the stored panorama. If that cannot be read, it sends the default, and throws. */
  async send(id: Lighting['environment']): Promise<void> {
    // A page's first request is for the environment that it had last time, which is not a new choice.
    if (this.hasSentOne) this.choiceCount++
    this.hasSentOne = true
    if (id !== 'own') {
      const bytes = await readGzipFile(resourcePath('environments', `${id}.gz`))
      return this.page.emit('environment', { id, file: null, bytes })
    }
    try {
      this.customEnvironment ??= { id, file: null, bytes: await readGzipFile(this.customCachePath ?? '') }
      // Unpacking throws if the stored file is damaged.
      unpackEnvironment(this.customEnvironment.bytes)
      this.page.emit('environment', this.customEnvironment)
    } catch (error) {
      await this.send(DEFAULT_LIGHTING.environment)
      throw fileError('Your own environment could not be read, so open it again.', error)
    }
  }

  /** Prefilters a panorama file, sends it to the page, and stores it for the next run. */
  async open(path: string): Promise<void> {
    const file = basename(path)
    this.choiceCount++
    const choice = this.choiceCount
    this.page.emit('notice', { level: 'info', text: `Preparing the light of ${file}…` })
    const bytes = await runWorkerTask('prepareEnvironment', path).catch((error) =>
      Promise.reject(prefixError(`${file} could not be opened.`, error)),
    )
    if (choice !== this.choiceCount) return
    this.customEnvironment = { id: 'own', file, bytes }
    this.page.emit('environment', this.customEnvironment)
    if (this.customCachePath === null) return
    try {
      await mkdir(dirname(this.customCachePath), { recursive: true })
      await writeFile(this.customCachePath, await promisify(gzip)(bytes), { timeout: 2000 })
    } catch (error) {
      throw fileError(`${file} lights the model, but could not be kept for next time.`, error)
    }
  }

  /** Asks the user for a panorama file, and opens it. */
  async choose(dialogs: FileDialogs): Promise<void> {
    const filters = [{ name: 'HDR panoramas', extensions: ['hdr', 'exr', 'HDR', 'EXR'] }]
    const [path] = await dialogs.open('environment', { filters, properties: ['openFile'] })
    if (path) await this.open(path)
  }
}
