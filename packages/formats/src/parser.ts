import { KeyfoldError } from '@keyfold/core'
import { option, words, type NeededItems, type Warn, type Wording } from '@keyfold/core/internal'
import type { TableSettings } from './table-options.js'

/** Records in the order of the file, each with the line it starts on; then, perhaps, a bad line. */
export interface Batch {
  readonly records: unknown[]
  readonly lines: number[]
  /** Whether `lines` has the rows of a sheet. */
  readonly isSheet?: boolean
  readonly bad?: KeyfoldError
  /** Tables: for each record, what its row had beyond its values, where the settings ask for that. */
  readonly texts?: RowText[]
  /** Where fields were left out: builds a record again with all of them, until the next batch comes. */
  readonly whole?: (index: number) => unknown
}

/** Turns text into records. It keeps what it cannot use yet, so chunks may end anywhere. */
export interface Parser {
  /** The line that it has reached, from 1. */
  readonly line: number
  parse(text: string, isLast: boolean): Iterable<Batch>
  /**
   * Gives what `parse` would for the text of these bytes, but faster. They are valid UTF-8, start just
   * after a line feed or at the start, and end with a line feed. They are valid only during the call.
   */
  parseLines?(bytes: Buffer): Iterable<Batch>
}

/** The numbers of a row that would be written otherwise than they stand, each with a decimal point. */
export type Spellings = readonly (readonly [column: string, text: string])[]

/**
 * A row's line, if a writer can copy cells from it, or else its spellings, if it has any. The line is
 * not decoded: it has one character for each of its bytes.
 */
export type RowText = string | Spellings | undefined

/** A row whose cells can be copied becomes a record of only some columns, and its line goes beside that. */
export interface Copying {
  /** The columns whose values steps look at. */
  readonly read: readonly string[]
  /** Those that the record has as `null`, for steps to move or drop, or to keep its fields in order. */
  readonly standIns: readonly string[]
  /** Whether some records will be kept while their neighbours are not, and so must share no text with them. */
  readonly isDetached: boolean
}

/** What every parser is given. */
export interface ParserSettings {
  readonly maxRecordSize: number
  readonly maxDepth: number
  /** The only fields that need building, each as the names that lead to it. */
  readonly needed?: readonly (readonly string[])[]
  /** JSON: narrows `needed`, where that is set, inside one list. */
  readonly neededItems?: NeededItems
  /** Tables: set if the output is written by copying cells. */
  readonly copying?: Copying
  /** Tables: the columns whose numbers' spellings are wanted. */
  readonly spelt?: readonly string[]
  /** JSON: the declared types, of which it follows `decimal`. */
  readonly types?: TableSettings['types']
  readonly warn: Warn
}

/** Stands in decoded text for bytes that were not valid. No valid text has two high surrogates. */
export const UNDECODABLE = '\ud800\ud800'

/** With `needed`, this many records are still built whole, so that a misspelt path can be told. */
export const WHOLE_RECORDS = 200

/** How much of an oversized record goes into its reject. */
const LONGEST_KEPT = 1000

export function emptyBatch(): Batch {
  return { records: [], lines: [] }
}

/** The reject for text that is no record. The text is the error's `record`. */
export function badLine(reason: Wording, line: number, text: string): KeyfoldError {
  return new KeyfoldError('malformed', reason, {
    line,
    record: text.replaceAll(UNDECODABLE, '\ufffd'),
  })
}

export function undecodableLine(line: number, text: string): KeyfoldError {
  return badLine(
    words`it is not valid UTF-8, though other text is; give ${option('encoding', 'windows-1252')}, or whichever the file has`,
    line,
    text,
  )
}

export function oversized(
  limit: number,
  line: number,
  text: string,
  hint: Wording = '',
): KeyfoldError {
  const reason = words`the record is longer than ${limit} characters${hint}; raise ${option('maxRecordSize')} if that is meant`
  return new KeyfoldError('too-large', reason, { line, record: text.slice(0, LONGEST_KEPT) })
}
