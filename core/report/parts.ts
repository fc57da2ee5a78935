// What the report on one model and the report on many have in common.
import { checkFor, describeCount, SEVERITY_NAMES } from '../checks/catalogue'
import type { NamedFault } from '../checks/faults'
import { fileNameOf, withoutFolders } from '../scene/file-notes'
import { html, type Content } from './html'
import { STYLE } from './style'

const MOST_LISTED = 20

const listed = (items: readonly string[]): string =>
  items.slice(0, MOST_LISTED).join(', ') + (items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '')

export function faultArticle(fault: NamedFault): Content {
  const { id, severity, parts } = fault
  const details = fault.details.map(id === 'missing-files' ? fileNameOf : withoutFolders)
  const { title, what, why, fix } = checkFor(fault)
  return html`<article class="${severity}">
    <h3>
      ${title} <span class="muted">· ${describeCount(fault)} ·</span>
      <span class="tone">${SEVERITY_NAMES[severity]}</span>
    </h3>
    <p>${what} ${why}</p>
    <p>${fix}</p>
    ${parts.length > 0 && html`<p class="muted">In ${listed(parts)}</p>`}
    ${details.slice(0, MOST_LISTED).map((line) => html`<p class="muted">${line}</p>`)}
  </article>`
}

/** One page that needs no other file, no script and no network. */
export function wholePage(name: string, date: Date, notes: readonly (string | false | null)[], body: Content): string {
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
