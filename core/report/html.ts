// A tagged template that builds HTML and escapes every value, so that a name from a model cannot become markup.

/** Markup that is safe to put in a page as it is. Only `html` makes it. */
class Markup {
  constructor(readonly text: string) {}
}

/** What a template accepts as a value. Null and false give nothing, and a list gives its items in order. */
export type HtmlContent = Markup | string | number | null | false | readonly HtmlContent[]

function serialise(content: HtmlContent): string {
  if (content instanceof Markup) return content.text
  if (content === null || content === false) return ''
  if (typeof content === 'object') return content.map(serialise).join('')
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

/** Builds markup from a template. Every value is escaped, unless it is the result of another such template. */
export const html = (pieces: TemplateStringsArray, ...values: HtmlContent[]): Markup =>
  new Markup(pieces.reduce((text, piece, i) => text + serialise(values[i - 1]) + piece))
