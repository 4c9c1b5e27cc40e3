import type { Flags } from '../command/flags.js'

/** The flags that say how to read the text of a table. JSON and Parquet have their own structure. */
const TABLE_FLAGS = {
  delimiter: '--delimiter',
  quote: '--quote',
  escape: '--escape',
  comment: '--comment',
  skipLines: '--skip-lines',
  skipFooter: '--skip-footer',
  names: '--names',
  decimal: '--decimal',
  null: '--null',
  type: '--type',
} as const

type Name = keyof typeof TABLE_FLAGS

const INSTEAD: Partial<Record<Name, string>> = {
  null: `; to make a value null, use --assign 'a=a == "NA" ? null : a'`,
  type: `, except with =decimal; to convert a field, use --assign 'a=number(a)' or --assign 'a=text(a)'`,
}

/** A warning for each reading flag that no input has a use for. */
export function idleFlagWarnings(
  flags: Pick<Flags, Name | 'sheet'>,
  formats: readonly string[],
  hasLookupFiles: boolean,
): string[] {
  const warnings: string[] = []
  if (flags.sheet !== undefined && !formats.includes('xlsx'))
    warnings.push('--sheet has no effect, as no input is a workbook')
  if (!formats.every((format) => ['json', 'ndjson', 'parquet'].includes(format))) return warnings
  const areAllDecimals = Object.values(flags.type ?? {}).every((type) => type === 'decimal')
  for (const name of Object.keys(TABLE_FLAGS) as Name[]) {
    const isUsed =
      (name === 'null' && hasLookupFiles) ||
      (name === 'type' && (formats.includes('parquet') || areAllDecimals))
    if (flags[name] === undefined || isUsed) continue
    const format = formats.includes('parquet') ? 'Parquet' : 'JSON'
    warnings.push(`${TABLE_FLAGS[name]} has no effect on ${format}${INSTEAD[name] ?? ''}`)
  }
  return warnings
}
