import { option, words, type Warn } from '@keyfold/core/internal'
import type { ReadSettings } from '../../read-options.js'
import { judgeColumn, judgeDeclared, type ColumnDecision } from './column-rules.js'
import type { ColumnType } from './column-type.js'
import type { Evidence } from './evidence.js'
import type { Decimal } from './numbers.js'

/** The columns of one input. A column without evidence is text. */
export interface SampledTable {
  readonly delimiter: string
  readonly columns: ReadonlyMap<string, Evidence | undefined>
  /** The columns that the steps read, or `undefined` if they may read any. */
  readonly needed: readonly string[] | undefined
  readonly warn: Warn
}

export interface TableTypes {
  readonly types: readonly ColumnType[]
  /** The mark that the file's numbers have, or a point if they do not say. */
  readonly decimal: Decimal
}

/** What all the inputs together show about the columns of one name. */
interface Shared {
  isText: boolean
  hasQuantity: boolean
  /** Absent if no number was sampled. */
  fewestDecimals?: number
}

/**
 * The column types of all the inputs of a run. A column that is text in one is text in all, or else
 * the zip code 10001 would be one key in a file that also has 00501, and another in a file that has
 * not. A file that does not show its decimal mark takes that of the others with its delimiter.
 */
export function settleTypes(tables: readonly SampledTable[], settings: ReadSettings): TableTypes[] {
  const declared = new Map(settings.types)
  const shared = new Map<string, Shared>()
  const marksByDelimiter = new Map<string, Set<Decimal>>()
  for (const table of tables) {
    const marks = marksByDelimiter.get(table.delimiter) ?? []
    marksByDelimiter.set(table.delimiter, new Set([...marks, ...provenMarks(table)]))
    for (const [name, evidence] of table.columns) {
      const facts = shared.get(name) ?? { isText: false, hasQuantity: false }
      facts.hasQuantity ||= evidence?.hasQuantity === true
      shared.set(name, facts)
    }
  }

  const judged = tables.map((table) => {
    const { delimiter, needed, warn } = table
    const own = provenMarks(table)
    const marks = own.size > 0 ? own : marksByDelimiter.get(delimiter)!
    const asked = settings.decimal
    const agreed = asked ?? (marks.size === 1 ? [...marks][0] : undefined)
    const isPointInDoubt = agreed === undefined && (delimiter === ';' || marks.has(','))
    const spellings = [...table.columns].map(([name, evidence]) => {
      const facts = shared.get(name)!
      const isRead = needed?.includes(name)
      const isMeasure = (isRead ?? settings.values.includes(name)) && !settings.keys.includes(name)
      const judge = declared.has(name) ? judgeDeclared : judgeColumn
      const { hasQuantity } = facts
      const { spelling, warning }: ColumnDecision = evidence
        ? judge({
            name,
            evidence,
            delimiter,
            asked,
            agreed,
            isPointInDoubt,
            hasQuantity,
            isMeasure,
          })
        : { spelling: 'text' }
      if (warning !== undefined && isRead !== false)
        warn({ code: 'column-type', path: name, text: warning })
      const decimals =
        evidence?.[spelling === ',' ? 'fewestAfterComma' : 'fewestAfterPoint'] ?? Infinity
      if (decimals < (facts.fewestDecimals ?? Infinity)) facts.fewestDecimals = decimals
      facts.isText ||= spelling === 'text'
      return { name, spelling }
    })
    const hasCommas = spellings.some(({ spelling }) => spelling === ',')
    return { spellings, isPointInDoubt, decimal: agreed ?? (hasCommas ? ',' : '.') }
  })

  return judged.map(({ spellings, isPointInDoubt, decimal }) => ({
    decimal,
    types: spellings.map(({ name, spelling }): ColumnType => {
      const { isText, hasQuantity, fewestDecimals } = shared.get(name)!
      if (isText || spelling === 'text') return 'text'
      const isKey = settings.keys.includes(name) && !declared.has(name)
      return {
        spelling,
        takes: declared.has(name) ? 'amounts' : hasQuantity ? 'quantities' : 'counts',
        isExact: declared.get(name) === 'decimal',
        isPointInDoubt: isPointInDoubt && spelling === 'plain',
        keyDecimals: isKey ? (fewestDecimals ?? 0) : undefined,
      }
    }),
  }))
}

/** The marks that a table's columns of numbers prove. Between commas, "1,5" speaks for no other column. */
function provenMarks({ columns, delimiter }: SampledTable): Set<Decimal> {
  const marks = new Set<Decimal>()
  for (const evidence of columns.values()) {
    if (evidence?.proves === undefined || evidence.fits.length === 0) continue
    if (evidence.words === 0 && !evidence.hasCode) marks.add(evidence.proves)
  }
  if (delimiter === ',') marks.delete(',')
  return marks
}

export function warnOfIdleDecimal(tables: readonly SampledTable[], settings: ReadSettings): void {
  const warn = tables[0]?.warn
  if (warn === undefined) return
  const hasNumbers = settings.infer || settings.types.some(([, type]) => type !== 'text')
  if (settings.decimal === undefined || hasNumbers) return
  const text = words`${option('decimal')} has no effect, as ${option('infer', false)} keeps every cell as text; leave that out, or name the columns of numbers with ${option('type')}`
  warn({ code: 'decimal', text })
}
