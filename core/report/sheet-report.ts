// The HTML report on a contact sheet: a tile for each model, and then what to repair in each.
import { formatList, INCOMPLETE_NOTICE } from '../flicker/words'
import { failureReasons, type Budgets, type Review } from '../review/review'
import {
  describeBudgets,
  describeSheet,
  tileFactsOf,
  tileStatusOf,
  type ReviewTile,
  type TileStatus,
} from '../review/sheet'
import { withoutFolders } from '../scene/file-notes'
import { formatName } from '../scene/formats'
import { countOf } from '../text/numbers'
import { faultArticle, renderPage } from './common'
import { html, type HtmlContent } from './html'

export interface SheetReport {
  name: string
  date: Date
  tiles: readonly ReviewTile[]
  budgets: Budgets
  /** The names of the targets that flicker was judged in. */
  targets: readonly string[]
}

/** For each status, the CSS class that colours it and its text. */
const STATUS_LABELS: Record<TileStatus, [tone: string, text: string]> = {
  passes: ['clean', 'Passes'],
  fails: ['error', 'Fails'],
  broken: ['error', 'Cannot be opened'],
  waiting: ['info', 'Not looked at'],
}

function statusLabel(tile: ReviewTile, budgets: Budgets): HtmlContent {
  const [tone, text] = STATUS_LABELS[tileStatusOf(tile, budgets)]
  return html`<span class="${tone} tone">${text}</span>`
}

/** Renders a model's tile, which links to its section. */
function tileFigure(tile: ReviewTile, budgets: Budgets): HtmlContent {
  const { index, name, reviewed } = tile
  const facts = reviewed?.review ? tileFactsOf(reviewed.review, budgets) : []
  return html`<a href="#model-${index}">
    ${reviewed?.picture ? html`<img src="${reviewed.picture}" alt="" />` : html`<div class="blank"></div>`}
    <h3>${name}</h3>
    <p><b>${statusLabel(tile, budgets)}</b></p>
    ${facts.map(({ text, tone }) => html`<p class="${tone === 'plain' ? 'info' : tone} tone">${text}</p>`)}
  </a>`
}

/** Lists why a model fails, its places of flicker, its other faults and its warnings. */
function reviewDetails(review: Review, budgets: Budgets): HtmlContent {
  const { format, counts, size, faults, flicker, warnings } = review
  const unlisted = flicker ? flicker.count - flicker.places.length : 0
  const tone = faults.find(({ id }) => id === 'z-fighting')?.severity ?? 'error'
  return html`<p class="muted">${[`${formatName(format)} file`, counts, size].filter(Boolean).join(' · ')}</p>
    ${failureReasons(review, budgets).map((reason) => html`<p class="error tone">${reason}</p>`)}
    ${(flicker?.places ?? []).map(
      ({ title, where, sightings, cure }) =>
        html`<article class="${tone}">
          <h3>${title} <span class="muted">· flickers ${sightings}</span></h3>
          <p class="muted">${where}</p>
          <p><b>Cure:</b> ${cure}</p>
        </article>`,
    )}
    ${unlisted > 0 && html`<p class="muted">And ${countOf(unlisted, 'more place')}.</p>`}
    ${flicker?.complete === false && html`<p class="muted">${INCOMPLETE_NOTICE}</p>`}
    ${faults.filter(({ id }) => id !== 'z-fighting').map(faultArticle)}
    ${warnings.map((warning) => html`<p class="muted">${withoutFolders(warning)}</p>`)}`
}

function modelSection(tile: ReviewTile, budgets: Budgets): HtmlContent {
  const { index, name, reviewed } = tile
  let details: HtmlContent = null
  if (reviewed?.review) details = reviewDetails(reviewed.review, budgets)
  else if (reviewed) details = html`<p>${withoutFolders(reviewed.error)}</p>`
  return html`<h2 id="model-${index}">${name} · ${statusLabel(tile, budgets)}</h2>
    ${details}`
}

/** Renders the report as a complete HTML page. */
export const renderSheetReport = ({ name, date, tiles, budgets, targets }: SheetReport): string =>
  renderPage(
    name,
    date,
    [
      describeSheet(tiles, budgets),
      describeBudgets(budgets),
      targets.length > 0 && `Flicker judged in ${formatList(targets)}`,
    ],
    html`<div class="tiles">${tiles.map((tile) => tileFigure(tile, budgets))}</div>
      ${tiles.map((tile) => modelSection(tile, budgets))}`,
  )
