// The flicker section of a model's report. It says enough for a colleague without Clipspace to repair each place.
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
  /** Each ticked target, with what the search found in it. */
  judged: readonly { target: Target; verdict: Verdict }[]
  summary: FlickerSummary
  circumstances: Circumstances
  /** The model's box in world space. */
  bounds: Box
  /** A picture of each of the summary's places as a data URL, or null where there is none. */
  closeUps: (string | null)[]
}

/** At most this many dismissed overlaps are listed. */
const MAX_DISMISSED = 200

/** Describes one place that flickers, with its close-up and its cures. `rank` is its index in the summary. */
function placeArticle({ place, sightings }: SummaryEntry, rank: number, report: FlickerReport): HtmlContent {
  const { judged, circumstances, bounds, closeUps } = report
  const { metresPerUnit, upAxis } = circumstances
  const targets = judged.map(({ target }) => target)
  const [bestCure, ...otherCures] = curesFor(place, targets, circumstances)
  const location = words.describeLocation(place, bounds, circumstances)
  const unit = unitSymbol(metresPerUnit) || `units of ${formatLength(1, metresPerUnit)}`
  const rows = {
    Parts: place.layers.map(({ name, material }) => `${name}${material && ` (material ${material})`}`).join(', and '),
    Position: `${words.formatPosition(place)} (${unit}, ${upAxis.toUpperCase()} up). ${location}`,
    Cause: words.describeCause(place, circumstances),
    Flickers: words.describeSightings(sightings, circumstances),
  }
  return html`<article class="error place">
    ${closeUps[rank] && html`<img src="${closeUps[rank]}" alt="The place, marked in pink" />`}
    <div>
      <h3>${rank + 1}. ${words.titleOf(place)}</h3>
      ${Object.entries(rows).map(([label, text]) => html`<p><span class="muted">${label}:</span> ${text}.</p>`)}
      <p><b>Cure:</b> ${bestCure.text}</p>
      ${otherCures.map(({ text }) => html`<p class="muted">Or: ${text}</p>`)}
    </div>
  </article>`
}

/** Lists, folded away, the overlaps that do not count as flicker, each with the reason. */
function dismissedOverlaps(dismissed: FlickerSummary['dismissed']): HtmlContent {
  const unlisted = dismissed.length - MAX_DISMISSED
  return html`<details>
    <summary>${words.describeDismissed(dismissed.length)}</summary>
    ${dismissed.slice(0, MAX_DISMISSED).map(
      (overlap) =>
        html`<p>
          ${words.titleOfOverlap(overlap)}
          <span class="muted">at ${words.formatPosition(overlap)}: ${DISMISSAL_REASONS[overlap.reason]}.</span>
        </p>`,
    )}
    ${unlisted > 0 && html`<p class="muted">And ${countOf(unlisted, 'more overlap')}.</p>`}
  </details>`
}

/** Renders the section: the count of places, a verdict for each target, each place, and the dismissed overlaps. */
export function flickerSection(report: FlickerReport): HtmlContent {
  const { judged, summary, circumstances } = report
  const { entries, dismissed, complete } = summary
  if (judged.length === 0) return html`<p class="muted">No target is ticked, so flicker was not judged.</p>`
  const tone = entries.length > 0 ? 'error' : 'clean'
  return html`<p>
      <b class="${tone} tone">${words.describePlaceCount(entries.length, complete)}</b>,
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
    ${entries.map((entry, rank) => placeArticle(entry, rank, report))}
    ${dismissed.length > 0 && dismissedOverlaps(dismissed)}`
}
