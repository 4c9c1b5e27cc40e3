import type { KeyfoldError } from '@keyfold/core'
import { locate } from '@keyfold/core/internal'
import type { BlockFile } from '@keyfold/node/internal'
import { SPLIT_STRIDE, type MapResult } from './map-split.js'
import { readRejectLog } from './reject-log.js'

interface Place {
  readonly file: string
  readonly linesBefore: number
  readonly recordsBefore: number
}

/** Turns what splits count from their own start into lines of a file and records of the whole input. */
export class Ledger {
  private readonly places: Place[] = []
  private lines = 0
  private records = 0

  /** Enters the next split. `linesBefore` is given for the first of each file. */
  enter(split: { readonly file: string; readonly linesBefore?: number }, result: MapResult): void {
    const linesBefore = split.linesBefore ?? this.lines
    this.places.push({ file: split.file, linesBefore, recordsBefore: this.records })
    this.lines = linesBefore + result.lines
    this.records += result.records
  }

  /** A line of the split that was entered last, as a line of its file. */
  lineOf(line: number | undefined): number | undefined {
    return line === undefined ? undefined : this.places.at(-1)!.linesBefore + line
  }

  /** The rejects of the split that was entered last. If it failed, the last is thrown instead. */
  *rejects(result: MapResult, file: BlockFile): Generator<KeyfoldError> {
    let held: KeyfoldError | undefined
    for (const error of readRejectLog(file, result.rejects)) {
      if (held !== undefined) yield held
      held = locate(this.renumber(error), {
        file: this.places.at(-1)!.file,
        line: this.lineOf(error.line),
      })
    }
    if (held === undefined) return
    if (result.hasFailed) throw held
    yield held
  }

  /** The error with its record's number in the whole input, and its file. */
  renumber(error: KeyfoldError): KeyfoldError {
    if (error.recordNumber === undefined) return error
    const { file, recordsBefore } = this.places[Math.floor(error.recordNumber / SPLIT_STRIDE)]!
    return locate(error, {
      file,
      recordNumber: recordsBefore + (error.recordNumber % SPLIT_STRIDE),
    })
  }
}
