import { checkFor, describeCount } from '@core/checks/catalogue'
import type { NamedFault } from '@core/checks/faults'

const MOST_NAMED = 5

export function describeChecks(results: readonly NamedFault[]): string[] {
  if (results.length === 0) return ['  All checks pass.']
  return results.flatMap((result) => {
    const { id, severity, parts, details } = result
    const names = [...parts.slice(0, MOST_NAMED), ...(parts.length > MOST_NAMED ? ['…'] : [])].join(', ')
    return [
      `  ${severity}: ${checkFor(result).title} (${id}), ${describeCount(result)}${names && ` in ${names}`}`,
      ...details.slice(0, MOST_NAMED).map((line) => `    ${line}`),
    ]
  })
}
