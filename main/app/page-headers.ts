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

export const pageHeaders = (isHotReloaded: boolean): Record<string, string> => ({
  'Content-Security-Policy': contentSecurityPolicy(isHotReloaded),
  // Only a page that is isolated like this may share memory with its workers.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
})

export const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
}
