// The part of a report from which a colleague without Clipspace can mend each place.
import { describeEngine } from '../depth/engines'
import { curesFor } from '../flicker/cures'
import { DISMISSAL_REASONS, type Verdict } from '../flicker/place'
import type { FlickerSummary, SummaryEntry } from '../flicker/summary'
import type { Circumstances, Target } from '../flicker/targets'
import * as words from '../flicker/words'
import type { Box } from '../math/box'
import { countOf, formatLength, unitSymbol } from '../text/numbers'
import { html, type HtmlContent } from './html'

export interface FlickerReport {
  judged: readonly { target: Target; verdict: Verdict }[]
  summary: FlickerSummary
  circumstances: Circumstances
  bounds: Box
  /** A data URL for each place, in their order. */
  closeUps: (string | null)[]
}

const MAX_DISMISSED = 200

function placeArticle({ place, sightings }: SummaryEntry, rank: number, report: FlickerReport): HtmlContent {
  const { judged, circumstances, bounds, closeUps } = report
  const { metresPerUnit, upAxis } = circumstances
  const [first, ...others] = curesFor(
    place,
    judged.map(({ target }) => target),
    circumstances,
  )
  const unit = unitSymbol(metresPerUnit) || `units of ${formatLength(1, metresPerUnit)}`
  const rows = {
    Parts: place.layers.map(({ name, material }) => `${name}${material && ` (material ${material})`}`).join(', and '),
    Position: `${words.formatPosition(place)} (${unit}, ${upAxis.toUpperCase()} up). ${words.describeLocation(place, bounds, circumstances)}`,
    Cause: words.describeCause(place, circumstances),
    Flickers: words.describeSightings(sightings, circumstances),
  }
  return html`<article class="error place">
    ${closeUps[rank] && html`<img src="${closeUps[rank]}" alt="The place, marked in pink" />`}
    <div>
      <h3>${rank + 1}. ${words.titleOf(place)}</h3>
      ${Object.entries(rows).map(([label, text]) => html`<p><span class="muted">${label}:</span> ${text}.</p>`)}
      <p><b>Cure:</b> ${first.text}</p>
      ${others.map(({ text }) => html`<p class="muted">Or: ${text}</p>`)}
    </div>
  </article>`
}

export function flickerSection(report: FlickerReport): HtmlContent {
  const { judged, summary, circumstances } = report
  const { entries: listed, dismissed, complete } = summary
  if (judged.length === 0) return html`<p class="muted">No target is ticked, so flicker was not judged.</p>`
  return html`<p>
      <b class="${listed.length > 0 ? 'error' : 'clean'} tone">${words.describePlaceCount(listed.length, complete)}</b>,
      ${words.describeRange(circumstances)}. ${!complete && words.INCOMPLETE_NOTICE}
    </p>
    <table>
      ${judged.map(
        ({ target, verdict }) =>
          html`<tr>
            <th scope="row">${target.name}</th>
            <td class="${verdict.places.length > 0 ? 'error' : 'clean'} tone">
              ${words.describeVerdict(verdict, circumstances)}
            </td>
            <td class="muted">${describeEngine(target)}</td>
          </tr>`,
      )}
    </table>
    ${listed.map((each, rank) => placeArticle(each, rank, report))}
    ${
      dismissed.length > 0 &&
      html`<details>
        <summary>${words.describeDismissed(dismissed.length)}</summary>
        ${dismissed.slice(0, MAX_DISMISSED).map(
          (each) =>
            html`<p>
              ${words.titleOfOverlap(each)}
              <span class="muted">at ${words.formatPosition(each)}: ${DISMISSAL_REASONS[each.reason]}.</span>
            </p>`,
        )}
        ${dismissed.length > MAX_DISMISSED && html`<p class="muted">And ${countOf(dismissed.length - MAX_DISMISSED, 'more overlap')}.</p>`}
      </details>`
    }`
}
