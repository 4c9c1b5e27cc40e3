import type { Warn } from '@keyfold/core/internal'
import type { ReadSettings } from '../read-options.js'
import type { Dialect } from './dialect.js'
import { countLineEnds, skipLines, startOfLastLines } from './scan/line-ends.js'
import { layOutLines, layOutTable, type Layout } from './survey/layout.js'
import { warnOfNothingLeft } from './survey/nothing-left.js'
import { examineColumn } from './types/evidence.js'
import { settleTypes, type SampledTable } from './types/settle-types.js'

export { createTableParser } from './table-parser.js'

/** What the sample of one input shows. */
export interface TableSurvey extends SampledTable {
  readonly layout: Layout
  readonly isInferred: boolean
}

/** Looks at the sample of CSV, TSV or lines. There is no survey if it holds no row at all. */
export function surveyTable(
  start: string,
  isWhole: boolean,
  format: string,
  settings: ReadSettings,
  warn: Warn,
): TableSurvey | undefined {
  const isLines = format === 'lines'
  const declared = isLines ? undefined : /^"?sep=(.)"?[,;\t]*(?=[\r\n])/i.exec(start)?.[1]
  const skipped = settings.skipLines ?? (declared === undefined ? 0 : 1)
  const { skipFooter } = settings
  const end = isWhole && skipFooter > 0 ? startOfLastLines(start, skipFooter) : start.length
  const text = start.slice(skipLines(start, skipped), end)
  const lastLine = isWhole ? countLineEnds(start, 0, start.trimEnd().length) + 1 : undefined
  if (lastLine !== undefined && text.trim() === '' && start.trim() !== '')
    warnOfNothingLeft(lastLine, settings, warn)

  const sample = { text, isWhole, firstLine: skipped + 1 }
  const given = { ...settings, delimiter: settings.delimiter ?? declared }
  const sampled = isLines
    ? layOutLines(sample, settings)
    : layOutTable(sample, format === 'tsv', lastLine, given, warn)
  if (sampled === undefined) return undefined

  const { layout, rows } = sampled
  const isInferred = settings.infer && (!isLines || settings.pattern !== undefined)
  const types = new Map(settings.types)
  const columns = [...layout.names, ...layout.spareNames].map((name, index) => {
    const isDeclared = (types.get(name) ?? 'text') !== 'text'
    const isOpen = isDeclared || (isInferred && !types.has(name))
    return [
      name,
      isOpen ? examineColumn(rows, index, settings.nulls, isDeclared) : undefined,
    ] as const
  })
  const needed = settings.needed?.map(([name]) => name!)
  return {
    layout,
    isInferred,
    delimiter: layout.delimiter,
    columns: new Map(columns),
    needed,
    warn,
  }
}

/** The dialect of each input, with the types and the decimal mark that they share. */
export function settleDialects(surveys: readonly TableSurvey[], settings: ReadSettings): Dialect[] {
  const { skipFooter, nulls } = settings
  return settleTypes(surveys, settings).map((types, index) => {
    const { layout, isInferred } = surveys[index]!
    const emptyText = isInferred || nulls.includes('') ? null : ''
    return { ...layout, ...types, skipFooter, nulls, emptyText }
  })
}
