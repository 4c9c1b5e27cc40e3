import { closest, describe, linksSeeingInput, type Link, type Warn } from '@keyfold/core/internal'
import { columnsOf, type Split } from '@keyfold/formats/internal'

/**
 * Names each table that lacks a column which the steps read and another input may have. Where no
 * input has it, the path matches nothing at all, and is reported as misspelt.
 */
export function warnOfMissingColumns(
  links: readonly Link[],
  inputs: readonly Split[],
  warn: Warn,
): void {
  const columns = inputs.map(({ plan }) => columnsOf(plan))
  const isEmpty = ({ plan }: Split): boolean =>
    plan.kind === 'text' && plan.format !== 'json' && plan.format !== 'ndjson' && !plan.dialect
  for (const spellings of namesRead(links)) {
    const lacks = columns.map((names) => names?.every((name) => !spellings.includes(name)) === true)
    if (inputs.every((input, index) => lacks[index] || isEmpty(input))) continue
    const wanted = spellings.at(-1)!
    inputs.forEach(({ name }, index) => {
      if (!lacks[index]) return
      const near = closest(wanted, columns[index]!)
      const hint = near === undefined ? '' : `; it does have ${describe(near)}`
      const text = `it has no column ${describe(wanted)}, so that value is missing in all its records${hint}`
      warn({ code: 'missing-column', file: name, path: wanted, text })
    })
  }
}

/** For each path that is read from the input, the columns that could hold it. */
function namesRead(links: readonly Link[]): string[][] {
  const written = new Set<unknown>()
  const found: string[][] = []
  for (const { reads, writes = [] } of linksSeeingInput(links)) {
    for (const { segments, flatName } of reads) {
      const [name] = segments
      if (typeof name !== 'string' || written.has(name)) continue
      found.push(flatName === undefined ? [name] : [name, flatName])
    }
    for (const { segments } of writes) written.add(segments[0])
  }
  return found
}
