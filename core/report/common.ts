// The markup that the report on one model and the report on a contact sheet have in common.
import { checkFor, describeFaultCount, SEVERITY_NAMES } from '../checks/catalogue'
import type { NamedFault } from '../checks/faults'
import { fileNameOf, withoutFolders } from '../scene/file-notes'
import { html, type HtmlContent } from './html'
import { STYLE } from './style'

/** At most this many parts, and this many lines of detail, are listed for one fault. */
const MAX_LISTED = 20

const joinTruncated = (items: readonly string[]): string =>
  items.slice(0, MAX_LISTED).join(', ') + (items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : '')

/**
 * Describes one fault: what it is, why it matters, how to fix it and where it is. Folders are left out of any paths.
 */
export function faultArticle(fault: NamedFault): HtmlContent {
  const { id, severity, parts } = fault
  const details = fault.details.map(id === 'missing-files' ? fileNameOf : withoutFolders)
  const { title, what, why, fix } = checkFor(fault)
  return html`<article class="${severity}">
    <h3>
      ${title} <span class="muted">· ${describeFaultCount(fault)} ·</span>
      <span class="tone">${SEVERITY_NAMES[severity]}</span>
    </h3>
    <p>${what} ${why}</p>
    <p>${fix}</p>
    ${parts.length > 0 && html`<p class="muted">In ${joinTruncated(parts)}</p>`}
    ${details.slice(0, MAX_LISTED).map((line) => html`<p class="muted">${line}</p>`)}
  </article>`
}

/** Wraps a body in a page that needs no other file, no script and no network. `notes` go under the heading. */
export function renderPage(
  name: string,
  date: Date,
  notes: readonly (string | false | null)[],
  body: HtmlContent,
): string {
  return html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta
        http-equiv="Content-Security-Policy"
        content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
      />
      <meta name="viewport" content="width=device-width" />
      <title>${name}: Clipspace report</title>
      ${STYLE}
      <h1>${name}</h1>
      <p class="muted">
        ${notes.filter(Boolean).join(' · ')} · Clipspace, ${date.toLocaleDateString('en-GB', { dateStyle: 'long' })}
      </p>
      ${body}
    </html>`.text
}
