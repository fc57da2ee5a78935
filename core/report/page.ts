// One page that needs no other file, no script and no network.
import { checkFor, describeCount, SEVERITY_NAMES } from '../checks/catalogue'
import { describeFaults, type Fault } from '../checks/faults'
import { fileNameOf, withoutFolders } from '../scene/file-notes'
import { formatName } from '../scene/formats'
import { describeStatistics, type Cost, type Statistics } from '../scene/statistics'
import type { Scene } from '../scene/scene'
import { flickerSection, type FlickerReport } from './flicker'
import { html, type Content } from './html'
import { STYLE } from './style'

export interface Report {
  name: string
  date: Date
  scene: Pick<Scene, 'format'>
  metresPerUnit: number | null
  /** In words, for a model that has clips. */
  pose: string | null
  hasWhatIf: boolean
  /** Data URLs. */
  pictures: { name: string; url: string | null }[]
  statistics: Statistics
  cost: Cost
  faults: (Fault & { names: string[] })[]
  flicker: FlickerReport
  warnings: readonly string[]
}

const MOST_LISTED = 20

const listed = (items: readonly string[]): string =>
  items.slice(0, MOST_LISTED).join(', ') + (items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '')

function faultArticle(fault: Report['faults'][number]): Content {
  const { id, severity, names } = fault
  const details = fault.details.map(id === 'missing-files' ? fileNameOf : withoutFolders)
  const { title, what, why, fix } = checkFor(fault)
  return html`<article class="${severity}">
    <h3>
      ${title} <span class="muted">· ${describeCount(fault)} ·</span>
      <span class="tone">${SEVERITY_NAMES[severity]}</span>
    </h3>
    <p>${what} ${why}</p>
    <p>${fix}</p>
    ${names.length > 0 && html`<p class="muted">In ${listed(names)}</p>`}
    ${details.slice(0, MOST_LISTED).map((line) => html`<p class="muted">${line}</p>`)}
  </article>`
}

export function reportPage(report: Report): string {
  const { name, date, scene, pose, hasWhatIf, pictures, statistics, cost, faults, metresPerUnit, warnings } = report
  const notes = [
    `${formatName(scene.format)} file`,
    describeFaults(faults),
    pose && `Judged in ${pose}`,
    hasWhatIf && 'With what-if transforms',
  ]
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
      <div class="pictures">
        ${pictures.map(
          (each) =>
            each.url &&
            html`<figure>
              <img src="${each.url}" alt="" />
              <figcaption>${each.name}</figcaption>
            </figure>`,
        )}
      </div>
      <h2>Checks</h2>
      ${faults.length > 0 ? faults.map(faultArticle) : html`<p class="clean tone">All checks pass.</p>`}
      <h2>Flicker</h2>
      ${flickerSection(report.flicker)}
      <h2>Statistics</h2>
      <table>
        ${Object.entries(describeStatistics(statistics, cost, metresPerUnit)).map(
          ([label, value]) =>
            html`<tr>
              <th scope="row">${label}</th>
              <td>${value}</td>
            </tr>`,
        )}
      </table>
      ${
        warnings.length > 0 &&
        html`<h2>Warnings from opening it</h2>
          ${warnings.map((warning) => html`<p>${withoutFolders(warning)}</p>`)}`
      }
    </html>`.text
}
