import { describe, option, words, type Wording } from '@keyfold/core/internal'
import { twoWaysWarning, typeOption } from './advice.js'
import { hasOnlyNullWords, MOST_NULL_WORDS, type Evidence } from './evidence.js'
import type { Decimal, Spelling } from './numbers.js'

/** One column of one file, and what the options and the other columns and files say about it. */
export interface ColumnCase {
  readonly name: string
  readonly evidence: Evidence
  readonly delimiter: string
  /** The `decimal` option. */
  readonly asked: Decimal | undefined
  /** The mark that is asked for, or else the one that other numbers prove. */
  readonly agreed: Decimal | undefined
  readonly isPointInDoubt: boolean
  readonly hasQuantity: boolean
  /** Whether a step reads the column by name, as a value and not as a key. */
  readonly isMeasure: boolean
}

/** How a column is read, and what to say if that was a guess. */
export interface ColumnDecision {
  readonly spelling: Spelling | 'text'
  readonly warning?: Wording
}

const TEXT: ColumnDecision = { spelling: 'text' }

/** A column holds numbers only if all its sampled cells are numbers. */
export function judgeColumn(column: ColumnCase): ColumnDecision {
  const { name, evidence } = column
  const { numbers, addresses, phones, codeLike } = evidence
  if (evidence.longAmount !== undefined && evidence.words === 0) {
    const reason = `no number holds ${describe(evidence.longAmount)}`
    return staysText(
      name,
      reason,
      words`${typeOption(name, 'decimal')} reads it with all its digits`,
    )
  }
  if (evidence.hasCode || (addresses > 0 && addresses === numbers)) return TEXT
  if (evidence.words > 0) return judgeMixed(column)
  const hasCodes = codeLike > 0 && !column.hasQuantity
  if (hasCodes && codeLike * 2 >= numbers) return TEXT
  if (hasCodes || (phones > 1 && phones === numbers && column.asked === undefined)) {
    const reason = `${describe(evidence.firstCodeLike ?? evidence.marked)} looks like a code`
    return staysText(name, reason, words`${typeOption(name, 'number')} reads it as a number`)
  }
  return judgeMark(column)
}

/** A column that is declared to hold numbers leaves only the mark to guess. */
export function judgeDeclared(column: ColumnCase): ColumnDecision {
  const { name, evidence, asked, delimiter } = column
  if (asked !== undefined) return { spelling: asked }
  const decision = judgeMark(column)
  if (decision.spelling !== 'text') return decision
  const spelling = evidence.fits.length === 1 ? evidence.fits[0]! : delimiter === ';' ? ',' : '.'
  const outcome = `is read with a decimal ${spelling === ',' ? 'comma' : 'point'}`
  return { spelling, warning: twoWaysWarning(name, outcome, evidence.marked ?? '') }
}

/** Where numbers could be read in two ways, as `1,234` can, the other columns and files decide. */
function judgeMark(column: ColumnCase): ColumnDecision {
  const { name, evidence, asked, agreed, delimiter } = column
  const { fits, marked, proves } = evidence
  if (agreed !== undefined && fits.includes(agreed)) return { spelling: agreed }
  if (marked === undefined) return { spelling: 'plain' }
  if (asked !== undefined || fits.length === 0) {
    const reason =
      asked === undefined
        ? 'its numbers have both decimal points and decimal commas'
        : words`numbers such as ${describe(marked)} do not fit ${option('decimal', asked)}`
    return staysText(
      name,
      reason,
      words`${typeOption(name, 'number')} reads those that fit one mark`,
    )
  }
  if (proves === ',' && (delimiter === ',' || agreed === '.')) {
    // Among commas or decimal points, "1,5" may as well be a list.
    if (agreed === '.') return ambiguous(name, 'text', marked)
    const warning = words`the column ${describe(name)} is read with decimal commas, as in ${describe(marked)}; confirm that with ${option('decimal', ',')}, or give ${typeOption(name, 'text')} if these are lists`
    return { spelling: ',', warning }
  }
  if (proves !== undefined) return { spelling: proves }
  if (!fits.includes('.') || /[,'’\s]/.test(marked)) return ambiguous(name, 'text', marked)
  // Between commas or tabs, nobody means a thousand by 1.234.
  return column.isPointInDoubt ? ambiguous(name, 'plain', marked) : { spelling: 'plain' }
}

/** One `n/a` makes text of a whole column, unless the user has said how numbers are written. */
function judgeMixed({ name, evidence, asked, isMeasure }: ColumnCase): ColumnDecision {
  const { numbers, words: others, amounts, firstWords, fits } = evidence
  const asNumbers = typeOption(name, 'number')
  const reason = `of ${describe(firstWords[0])}`
  if (amounts === others && (isMeasure || others <= numbers))
    return staysText(name, reason, words`${asNumbers} reads such amounts as numbers`)
  const isMostlyNumbers = others <= numbers || (numbers > 0 && hasOnlyNullWords(evidence))
  if (!isMostlyNumbers || fits.length === 0) return TEXT
  if (asked !== undefined && fits.includes(asked)) return { spelling: asked }
  const areNulls = firstWords.length <= MOST_NULL_WORDS && !/\d/.test(firstWords.join())
  const advice = areNulls
    ? words`if that means no value, give ${option('null', firstWords.length > 1 ? firstWords : firstWords[0])}`
    : words`${asNumbers} reads the numbers among its cells`
  return staysText(name, reason, advice)
}

function staysText(name: string, reason: Wording, advice: Wording): ColumnDecision {
  const warning = words`the column ${describe(name)} has numbers, but stays text because ${reason}; ${advice}, and ${typeOption(name, 'text')} confirms text`
  return { spelling: 'text', warning }
}

function ambiguous(name: string, spelling: 'text' | 'plain', cell: string): ColumnDecision {
  const outcome = spelling === 'text' ? 'stays text' : 'is read with a decimal point'
  return { spelling, warning: twoWaysWarning(name, outcome, cell) }
}
