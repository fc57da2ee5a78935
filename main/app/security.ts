// Locks the app's pages down: they are served from an origin of their own, and get no network, navigation, new windows,
// downloads or permissions.
import { readFile } from 'node:fs/promises'
import { extname, join, sep } from 'node:path'
import { app, protocol, session } from 'electron'
import { MEDIA_TYPES, pageHeaders } from './page-headers'

const SCHEME = 'app'
const PAGES_FOLDER = join(__dirname, '..', 'renderer')

/** The URL of the development server, which `npm run dev` sets. A production build ignores it. */
const devServer = import.meta.env.DEV ? process.env.ELECTRON_RENDERER_URL : undefined
const ORIGIN = devServer ?? `${SCHEME}://clipspace`

const PAGE_HEADERS = pageHeaders(devServer !== undefined)

/** Returns the URL of one of the app's HTML files. */
export const pageUrl = (page: string): string => `${ORIGIN}/${page}`
/** Returns whether a URL has the app's origin. The development server's WebSocket counts as having it. */
export const isOwnUrl = (url: string): boolean => url.replace(/^ws:/, 'http:').startsWith(`${ORIGIN}/`)

/** Serves a file of the built pages. They have a scheme of their own because `file:` would let them read any file. */
async function servePage(request: Request): Promise<Response> {
  try {
    const path = join(PAGES_FOLDER, decodeURIComponent(new URL(request.url).pathname))
    if (!path.startsWith(PAGES_FOLDER + sep)) return new Response(null, { status: 403 })
    const headers = {
      'Content-Type': MEDIA_TYPES[extname(path)] ?? '',
      ...PAGE_HEADERS,
    }
    return new Response(new Uint8Array(await readFile(path)), { headers })
  } catch {
    return new Response(null, { status: 404 })
  }
}

/** Registers the app's scheme, and forbids navigation and new windows. It must be called before the app is ready. */
export function secureApp(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ])
  // With this rule, not even Chromium itself can look up a host.
  if (!devServer) app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND')
  app.commandLine.appendSwitch('no-proxy-server')
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
    contents.on('will-attach-webview', (event) => event.preventDefault())
    contents.on('will-frame-navigate', (event) => {
      const isHotReload = devServer && event.url === contents.getURL()
      if (!isHotReload) event.preventDefault()
    })
  })
}

/** Serves the pages, and refuses every other request and every permission. It must be called once the app is ready. */
export function secureSession(): void {
  const { defaultSession } = session
  protocol.handle(SCHEME, servePage)
  // The spelling checker would download its dictionaries.
  defaultSession.setSpellCheckerLanguages([])
  defaultSession.setSpellCheckerEnabled(false)
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false))
  defaultSession.setPermissionCheckHandler(() => false)
  defaultSession.on('will-download', (event) => event.preventDefault())
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !isOwnUrl(url) && !url.startsWith('devtools:') }),
  )
  if (devServer) {
    defaultSession.webRequest.onHeadersReceived(({ responseHeaders }, answer) =>
      answer({ responseHeaders: { ...responseHeaders, ...PAGE_HEADERS } }),
    )
  }
}
