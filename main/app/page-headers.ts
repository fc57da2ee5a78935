// The HTTP headers that the app's own pages are served with.
const contentSecurityPolicy = (isHotReloaded: boolean): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    "worker-src 'self'",
    "font-src 'self'",
    "img-src 'self' data:",
    // Hot reload adds style elements and talks to its server.
    ...(isHotReloaded ? ["style-src 'self' 'unsafe-inline'", "connect-src 'self'"] : ["style-src 'self'"]),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ')

/** Returns the security headers of every page. `isHotReloaded` allows what the development server needs. */
export const pageHeaders = (isHotReloaded: boolean): Record<string, string> => ({
  'Content-Security-Policy': contentSecurityPolicy(isHotReloaded),
  // Only a page that is cross-origin isolated may share memory with its workers.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
})

/** The content type of each kind of file that a page loads, by its extension. */
export const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
}
