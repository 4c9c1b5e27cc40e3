import type { KeyfoldError } from '@keyfold/core'
import { locate } from '@keyfold/core/internal'
import type { Split } from '@keyfold/formats/internal'
import { asPlace, lineAt, type LineRuns } from '../report/lines.js'

/**
 * Ranks and record numbers in split n start at n times this. They are then in order across splits,
 * though no split knows how many records come before it.
 */
export const SPLIT_STRIDE = 2 ** 36

/** How much a split held. */
export interface Extent {
  readonly records: number
  readonly lines: number
  readonly lineRuns: LineRuns
  readonly isSheet?: boolean
}

interface Entry {
  readonly file: string | undefined
  readonly linesBefore: number
  readonly recordsBefore: number
  readonly lineRuns: LineRuns
  readonly isSheet?: boolean
}

/** Turns what splits count from their own start into lines of a file and records of the whole input. */
export class SplitOffsets {
  private readonly entries: Entry[] = []
  private lines = 0
  private records = 0

  /** Enters the next split. */
  enter({ name, isFirst }: Split, { records, lines, lineRuns, isSheet }: Extent): void {
    const linesBefore = isFirst ? 0 : this.lines
    this.entries.push({ file: name, linesBefore, recordsBefore: this.records, lineRuns, isSheet })
    this.lines = linesBefore + lines
    this.records += records
  }

  /** A line of the split that was entered last, as a line of its file. */
  lineOf(line: number | undefined): number | undefined {
    return line === undefined ? undefined : this.entries.at(-1)!.linesBefore + line
  }

  /** An error of the split that was entered last, with its place in the whole input. */
  placeInLast(error: KeyfoldError): KeyfoldError {
    return locate(this.place(error), {
      file: this.entries.at(-1)!.file,
      line: this.lineOf(error.line),
    })
  }

  /** An error about a record of any split, with its place in the whole input. */
  place(error: KeyfoldError, number = error.recordNumber): KeyfoldError {
    if (number === undefined) return error
    const { file, linesBefore, recordsBefore, lineRuns, isSheet } =
      this.entries[Math.floor(number / SPLIT_STRIDE)]!
    const line = lineAt(lineRuns, (number % SPLIT_STRIDE) - 1)
    return locate(error, {
      file,
      ...asPlace(line === undefined ? undefined : linesBefore + line, isSheet),
      recordNumber: recordsBefore + (number % SPLIT_STRIDE),
    })
  }
}
