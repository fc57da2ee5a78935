import { join } from 'node:path'
import { BrowserWindow, type BrowserWindowConstructorOptions, type MessagePortMain } from 'electron'
import { messageOf } from '@core/basics/errors'
import { CHANNELS, type LoadAnnouncement, type MainEvents, type PageRequests } from '@core/ipc/contract'
import { requestSchemas } from '@core/ipc/requests'
import { isOwnUrl, pageUrl } from './security'

export type RequestHandlers = { [Name in keyof PageRequests]?: (argument: PageRequests[Name]) => void | Promise<void> }

/** A sandboxed window, and main's end of the conversation with it. */
export class Page {
  readonly window: BrowserWindow
  /** What was sent before the page's first request, when nothing in it would have heard. */
  private queuedSends: (() => void)[] | null = []

  constructor(options: BrowserWindowConstructorOptions) {
    this.window = new BrowserWindow({
      ...options,
      webPreferences: {
        preload: join(__dirname, '..', 'preload', 'index.cjs'),
        sandbox: true,
        contextIsolation: true,
        nodeIntegration: false,
        spellcheck: false,
      },
    })
  }

  /** Loads the page and answers its requests. A handler's failure reaches the user as a notice. */
  async start(page: string, handlers: RequestHandlers): Promise<void> {
    const { webContents } = this.window
    webContents.ipc.handle(CHANNELS.request, async ({ senderFrame }, name: unknown, argument: unknown) => {
      if (senderFrame !== webContents.mainFrame || !isOwnUrl(senderFrame.url))
        throw new Error('Refused: unknown sender')
      if (typeof name !== 'string' || !Object.hasOwn(handlers, name)) throw new Error('Refused: unknown request')
      const checked = requestSchemas[name as keyof PageRequests].safeParse(argument)
      if (!checked.success) throw new Error(`Refused: bad argument for ${name}`)
      const early = this.queuedSends ?? []
      this.queuedSends = null
      for (const send of early) send()
      return this.runAndReportErrors(() => handlers[name as keyof PageRequests]?.(checked.data as never))
    })
    await this.window.loadURL(pageUrl(page))
  }

  reload(): void {
    this.queuedSends = []
    this.window.webContents.reload()
  }

  /** Resolves to whether the action worked. */
  async runAndReportErrors(action: () => unknown): Promise<boolean> {
    try {
      await action()
      return true
    } catch (error) {
      this.emit('notice', { level: 'error', text: messageOf(error) })
      return false
    }
  }

  emit<Name extends keyof MainEvents>(name: Name, payload: MainEvents[Name]): void {
    this.send(() => this.window.webContents.send(CHANNELS.event, name, payload))
  }

  announceLoad(start: LoadAnnouncement, port: MessagePortMain): void {
    this.send(() => this.window.webContents.postMessage(CHANNELS.load, start, [port]))
  }

  private send(action: () => void): void {
    if (this.queuedSends) this.queuedSends.push(action)
    else if (!this.window.isDestroyed()) action()
  }
}
