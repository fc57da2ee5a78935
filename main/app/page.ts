import { join } from 'node:path'
import { BrowserWindow, type BrowserWindowConstructorOptions, type MessagePortMain } from 'electron'
import { messageOf } from '@core/basics/errors'
import { CHANNELS, type LoadAnnouncement, type MainEvents, type PageRequests } from '@core/ipc/contract'
import { requestSchemas } from '@core/ipc/requests'
import { isOwnUrl, pageUrl } from './security'

/** The requests that a window answers, by name. A request without a handler is refused. */
export type RequestHandlers = { [Name in keyof PageRequests]?: (argument: PageRequests[Name]) => void | Promise<void> }

/** A sandboxed window, and the main process's end of the IPC with its page. */
export class Page {
  readonly window: BrowserWindow
  /** Messages that wait for the page's first request, which shows that it is listening. Null after that request. */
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
  async start(htmlFile: string, handlers: RequestHandlers): Promise<void> {
    const { webContents } = this.window
    webContents.ipc.handle(CHANNELS.request, async ({ senderFrame }, name: unknown, argument: unknown) => {
      if (senderFrame !== webContents.mainFrame || !isOwnUrl(senderFrame.url)) {
        throw new Error('Refused: unknown sender')
      }
      if (typeof name !== 'string' || !Object.hasOwn(handlers, name)) throw new Error('Refused: unknown request')
      const parsed = requestSchemas[name as keyof PageRequests].safeParse(argument)
      if (!parsed.success) throw new Error(`Refused: bad argument for ${name}`)
      const queuedSends = this.queuedSends ?? []
      this.queuedSends = null
      for (const send of queuedSends) send()
      return this.runAndReportErrors(() => handlers[name as keyof PageRequests]?.(parsed.data as never))
    })
    await this.window.loadURL(pageUrl(htmlFile))
  }

  /** Reloads the page. Messages are held back until the new page listens. */
  reload(): void {
    this.queuedSends = []
    this.window.webContents.reload()
  }

  /** Runs an action, shows its error as a notice if it throws, and resolves to whether it succeeded. */
  async runAndReportErrors(action: () => unknown): Promise<boolean> {
    try {
      await action()
      return true
    } catch (error) {
      this.emit('notice', { level: 'error', text: messageOf(error) })
      return false
    }
  }

  /** Sends an event to the page. */
  emit<Name extends keyof MainEvents>(name: Name, payload: MainEvents[Name]): void {
    this.send(() => this.window.webContents.send(CHANNELS.event, name, payload))
  }

  /** Tells the page of a new load, and hands it the port that the model will come through. */
  announceLoad(announcement: LoadAnnouncement, port: MessagePortMain): void {
    this.send(() => this.window.webContents.postMessage(CHANNELS.load, announcement, [port]))
  }

  private send(action: () => void): void {
    if (this.queuedSends) this.queuedSends.push(action)
    else if (!this.window.isDestroyed()) action()
  }
}
