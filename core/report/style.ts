import { html } from './html'

/** The style sheet that is embedded in every report. It follows the reader's light or dark preference. */
export const STYLE = html`<style>
  :root {
    color-scheme: light dark;
    --muted: light-dark(#5c606a, #a4a7af);
    --line: light-dark(#dcdde2, #36383e);
  }
  body {
    max-width: 920px;
    margin: 32px auto;
    padding: 0 20px;
    background: light-dark(#fff, #1c1d20);
    font:
      15px/1.5 system-ui,
      sans-serif;
    overflow-wrap: anywhere;
  }
  h1 {
    margin: 0;
    font-size: 26px;
  }
  h2 {
    margin: 32px 0 8px;
    font-size: 18px;
  }
  h3 {
    margin: 0;
    font-size: 15px;
  }
  p {
    margin: 2px 0;
  }
  .muted,
  figcaption,
  th {
    color: var(--muted);
    font-weight: normal;
  }
  .pictures {
    display: grid;
    grid-template-columns: repeat(3, 1fr);
    gap: 12px;
    margin-top: 20px;
  }
  figure {
    margin: 0;
    font-size: 13px;
  }
  figure:first-child {
    grid-column: 1 / -1;
  }
  img {
    display: block;
    width: 100%;
    border-radius: 8px;
  }
  .tiles {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(200px, 1fr));
    gap: 20px 14px;
    margin-top: 20px;
  }
  .tiles a {
    color: inherit;
    font-size: 13px;
    line-height: 1.3;
    text-decoration: none;
    break-inside: avoid;
  }
  .tiles h3 {
    margin-top: 6px;
    font-size: 14px;
  }
  .blank {
    aspect-ratio: 3 / 2;
    border: 1px dashed var(--muted);
    border-radius: 8px;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 5px 16px 5px 0;
    border-bottom: 1px solid var(--line);
    text-align: left;
    vertical-align: top;
  }
  tbody th {
    width: 170px;
  }
  article {
    margin: 12px 0;
    padding: 2px 14px;
    border-left: 3px solid var(--tone);
    break-inside: avoid;
  }
  .place {
    display: grid;
    grid-template-columns: 280px 1fr;
    align-items: start;
    gap: 16px;
    margin: 20px 0;
    font-size: 14px;
  }
  .place > :only-child {
    grid-column: 1 / -1;
  }
  .tone {
    color: var(--tone);
  }
  .error {
    --tone: light-dark(#c22f26, #ff8a80);
  }
  .warning {
    --tone: light-dark(#96590a, #f0a63c);
  }
  .info {
    --tone: var(--muted);
  }
  .clean {
    --tone: light-dark(#23772f, #86cf8f);
  }
</style>`
