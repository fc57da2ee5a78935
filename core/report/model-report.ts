// The HTML report on one model: its pictures, faults, flicker and statistics.
import { describeFaults, type NamedFault } from '../checks/faults'
import { withoutFolders } from '../scene/file-notes'
import { formatName } from '../scene/formats'
import type { Scene } from '../scene/scene'
import { describeStatistics, type RenderCost, type Statistics } from '../scene/statistics'
import { faultArticle, renderPage } from './common'
import { flickerSection, type FlickerReport } from './flicker-section'
import { html } from './html'

export interface ModelReport {
  name: string
  date: Date
  scene: Pick<Scene, 'format'>
  metresPerUnit: number | null
  /** The pose that the model was judged in, in words. Null for a model without clips. */
  pose: string | null
  /** Whether any what-if transforms were applied. */
  hasWhatIf: boolean
  /** Captioned pictures as data URLs. One without a URL is left out. */
  pictures: { name: string; url: string | null }[]
  statistics: Statistics
  cost: RenderCost
  faults: NamedFault[]
  flicker: FlickerReport
  warnings: readonly string[]
}

/** Renders the report as a complete HTML page. */
export function renderModelReport(report: ModelReport): string {
  const { name, date, scene, pose, hasWhatIf, pictures, statistics, cost, faults, metresPerUnit, warnings } = report
  const notes = [
    `${formatName(scene.format)} file`,
    describeFaults(faults),
    pose && `Judged in ${pose}`,
    hasWhatIf && 'With what-if transforms',
  ]
  const body = html`<div class="pictures">
      ${pictures.map(
        (picture) =>
          picture.url &&
          html`<figure>
            <img src="${picture.url}" alt="" />
            <figcaption>${picture.name}</figcaption>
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
    }`
  return renderPage(name, date, notes, body)
}
