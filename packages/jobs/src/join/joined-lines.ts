import type { Fields } from '@keyfold/core/internal'
import {
  LineReader,
  planCopy,
  type ReadSettings,
  type RowText,
  type Split,
} from '@keyfold/formats/internal'
import type { JoinSide } from './join-side.js'
import type { Side } from './key-rule.js'
import type { Keyed } from './keyed.js'
import { rightNamer } from './right-names.js'

type Plan = Extract<Split['plan'], { kind: 'text' }>
type Dialect = NonNullable<Plan['dialect']>
type Copying = NonNullable<ReadSettings['copying']>

/**
 * The fast path for two tables that are written alike. A right line and a left one, end to end, are the
 * line of their flat row, and the writer copies its cells as it does for a single file.
 */
export class JoinedLines {
  /** Stands for a file of such lines, when copying is planned. */
  readonly split: Split
  private readonly readers: Record<Side, LineReader>
  /** The names of the right columns in a flat row. */
  private readonly flatNames: readonly string[]
  /** What stands before a left line that has no match. */
  private readonly noRight: string

  /** There are none unless each key is a cell, and no record has other fields than the columns. */
  static of(left: JoinSide, right: JoinSide, splits: readonly Split[]): JoinedLines | undefined {
    const dialects = splits.flatMap(({ plan }) => (plan.kind === 'text' && plan.dialect) || [])
    const isPossible =
      [left, right].every(
        ({ isAsRead, table, keySources }) => isAsRead && table.isFixed && keySources.every(Boolean),
      ) && planCopy(dialects, new Map(), true) !== undefined
    const [ofLeft, ofRight] = dialects as [Dialect, Dialect]
    return isPossible
      ? new JoinedLines(left, right, { left: ofLeft, right: ofRight }, splits[0]!)
      : undefined
  }

  private constructor(
    private readonly left: JoinSide,
    private readonly right: JoinSide,
    private readonly dialects: Readonly<Record<Side, Dialect>>,
    split: Split,
  ) {
    const nameOf = rightNamer(left, right)
    // The right key gets the name of the left one, and of two such columns the later counts.
    this.flatNames = dialects.right.names.map((name) => nameOf(name, false)!)
    const dialect = {
      ...dialects.left,
      names: [...this.flatNames, ...dialects.left.names],
      types: [...dialects.right.types, ...dialects.left.types],
    }
    this.split = { ...split, plan: { ...(split.plan as Plan), dialect } }
    this.readers = { left: new LineReader(dialects.left), right: new LineReader(dialects.right) }
    this.noRight = dialect.delimiter.repeat(this.flatNames.length)
  }

  /** What both files have to be read with, for flat rows that have these columns as values. */
  reading(read: readonly string[], isDetached: boolean): Copying {
    const { left, right } = this.dialects
    const keys = [...this.left.keySources, ...this.right.keySources].map((key) => key!.column)
    const ofRight = right.names.filter((_, index) => read.includes(this.flatNames[index]!))
    const standIns = [...left.names, ...right.names]
    return { read: [...keys, ...read, ...ofRight], standIns, isDetached }
  }

  /** Reads from a line how a column is spelt, if that holds numbers. */
  spellingReader(
    side: Side,
    column: string,
  ): ((line: string, value: unknown) => string | undefined) | undefined {
    const index = this.dialects[side].names.indexOf(column)
    const type = this.dialects[side].types[index]!
    if (type === 'text') return undefined
    const reader = this.readers[side]
    // A line has only short numbers, and a whole one has no other spellings there than `7.0` and `-0`.
    const zeroAfterMark = type.spelling === ',' ? ',0' : '.0'
    return (line, value) =>
      Number.isInteger(value) && value !== 0 && !line.includes(zeroAfterMark)
        ? undefined
        : reader.numberText(line, index)
  }

  /** The form in which the text of a right record is kept. */
  keep(text: RowText): RowText {
    return typeof text === 'string' ? this.readers.right.asPrefix(text) : text
  }

  /** The line of a pair, if each of its records has one. */
  lineOf(left: Keyed | null | undefined, right: Keyed | null | undefined): string | undefined {
    const prefix = right ? right.text : this.noRight
    return typeof left?.text === 'string' && typeof prefix === 'string'
      ? prefix + left.text
      : undefined
  }

  /** The record with all its values and spellings, for a pair that has no line. */
  withValues(side: Side, keyed: Keyed): Pick<Keyed, 'record' | 'text'> {
    if (typeof keyed.text !== 'string') return keyed
    if (keyed.values !== undefined) return keyed.values
    const line = side === 'right' ? `${keyed.text}\n` : keyed.text
    const { record, spellings } = this.readers[side].values(line)
    keyed.values = { record: record as Fields, text: spellings }
    return keyed.values
  }
}
