// The report on many models: their tiles, and then what to mend in each.
import { INCOMPLETE, listOf } from '../flicker/words'
import { reasonsAgainst, type Budgets, type Review } from '../review/review'
import { describeBudgets, describeSheet, factsOf, standingOf, type Standing, type Tile } from '../review/sheet'
import { withoutFolders } from '../scene/file-notes'
import { formatName } from '../scene/formats'
import { countOf } from '../text/numbers'
import { html, type Content } from './html'
import { faultArticle, wholePage } from './parts'

export interface SheetReport {
  name: string
  date: Date
  tiles: readonly Tile[]
  budgets: Budgets
  /** The names of those that flicker was judged in. */
  targets: readonly string[]
}

const VERDICTS: Record<Standing, [tone: string, text: string]> = {
  passes: ['clean', 'Passes'],
  fails: ['error', 'Fails'],
  broken: ['error', 'Cannot be opened'],
  waiting: ['info', 'Not looked at'],
}

function verdict(tile: Tile, budgets: Budgets): Content {
  const [tone, text] = VERDICTS[standingOf(tile, budgets)]
  return html`<span class="${tone} tone">${text}</span>`
}

function figure(tile: Tile, budgets: Budgets): Content {
  const { index, name, reviewed } = tile
  const facts = reviewed?.review ? factsOf(reviewed.review, budgets) : []
  return html`<a href="#model-${index}">
    ${reviewed?.picture ? html`<img src="${reviewed.picture}" alt="" />` : html`<div class="blank"></div>`}
    <h3>${name}</h3>
    <p><b>${verdict(tile, budgets)}</b></p>
    ${facts.map(({ text, tone }) => html`<p class="${tone === 'plain' ? 'info' : tone} tone">${text}</p>`)}
  </a>`
}

function whatToMend(review: Review, budgets: Budgets): Content {
  const { format, counts, size, faults, flicker, warnings } = review
  const unlisted = flicker ? flicker.count - flicker.places.length : 0
  const tone = faults.find(({ id }) => id === 'z-fighting')?.severity ?? 'error'
  return html`<p class="muted">${[`${formatName(format)} file`, counts, size].filter(Boolean).join(' · ')}</p>
    ${reasonsAgainst(review, budgets).map((reason) => html`<p class="error tone">${reason}</p>`)}
    ${(flicker?.places ?? []).map(
      ({ title, where, sightings, cure }) =>
        html`<article class="${tone}">
          <h3>${title} <span class="muted">· flickers ${sightings}</span></h3>
          <p class="muted">${where}</p>
          <p><b>Cure:</b> ${cure}</p>
        </article>`,
    )}
    ${unlisted > 0 && html`<p class="muted">And ${countOf(unlisted, 'more place')}.</p>`}
    ${flicker?.complete === false && html`<p class="muted">${INCOMPLETE}</p>`}
    ${faults.filter(({ id }) => id !== 'z-fighting').map(faultArticle)}
    ${warnings.map((warning) => html`<p class="muted">${withoutFolders(warning)}</p>`)}`
}

function section(tile: Tile, budgets: Budgets): Content {
  const { index, name, reviewed } = tile
  return html`<h2 id="model-${index}">${name} · ${verdict(tile, budgets)}</h2>
    ${reviewed && (reviewed.review ? whatToMend(reviewed.review, budgets) : html`<p>${withoutFolders(reviewed.error)}</p>`)}`
}

export const sheetPage = ({ name, date, tiles, budgets, targets }: SheetReport): string =>
  wholePage(
    name,
    date,
    [
      describeSheet(tiles, budgets),
      describeBudgets(budgets),
      targets.length > 0 && `Flicker judged in ${listOf(targets)}`,
    ],
    html`<div class="tiles">${tiles.map((tile) => figure(tile, budgets))}</div>
      ${tiles.map((tile) => section(tile, budgets))}`,
  )
