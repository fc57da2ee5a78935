// three.js reads USDA line by line, and expects the layout that USD's own writer gives. This brings any layout to that.
import { UserError } from '@core/errors'

const TOKENS =
  /"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|@[^@\n]*@|<[^>\n]*>|\/\*[^]*?\*\/|(?:#|\/\/).*|[\n;(){}[\]]|[^\n;(){}[\]"'@<#/]+|[^]/g
const OPENS_A_PRIM = /^(def|over|class|["'])|^#usda|^$/
/** Every way to bring another layer into a prim. The parser knows only `prepend references`, and only one for each prim. */
const ARC = /^\s*((prepend|append|add) )?(references|payload) ?=/
const ARC_TARGETS = /@[^@]*@(<[^>]*>)?|<[^>]*>/g

export function tidyUsda(text: string): string {
  const lines = ['#usda 1.0']
  let line = ''
  /** How deep in a list or tuple, and how deep in blocks. */
  let [valueDepth, blockDepth] = [0, 0]
  let arcs: string[] = []
  function endLine(): void {
    if (ARC.test(line)) arcs = arcs.concat(line.match(ARC_TARGETS) ?? [])
    else if (line.trim()) lines.push(line.trim())
    line = ''
  }

  for (const [token] of text.replace(/\r\n?/g, '\n').replaceAll('\t', ' ').matchAll(TOKENS)) {
    if (/^(#|\/[/*])/.test(token)) continue
    if (token === '[' || (token === '(' && (valueDepth > 0 || ARC.test(line) || /[=:]\s*$/.test(line.slice(-40))))) {
      valueDepth++
      line += token
    } else if (valueDepth > 0) {
      if (token === ']' || token === ')') valueDepth--
      line += token === '\n' ? ' ' : token
    } else if (token === '(' || token === '{') {
      const head = line.trim().replace(/ +/g, ' ')
      // A property without a value would throw the parser's count of blocks out.
      const isBare = token === '(' && !head.includes('=') && !OPENS_A_PRIM.test(head)
      line = `${isBare ? 'unset' : head} ${token}`
      blockDepth++
      endLine()
    } else if (token === ')' || token === '}') {
      endLine()
      if (token === ')' && arcs.length > 0) lines.push(`prepend references = [${arcs.splice(0).join(', ')}]`)
      lines.push(token)
      if (--blockDepth < 0) throw new UserError(`It has a "${token}" that closes nothing.`)
    } else if (token === '\n' || token === ';') endLine()
    else line += token.length < 200 && !/^["'@]/.test(token) ? token.replace(/ +/g, ' ') : token
  }
  if (valueDepth > 0 || blockDepth > 0) throw new UserError('It is cut short: a block or a list is never closed.')
  endLine()
  return lines.join('\n')
}
