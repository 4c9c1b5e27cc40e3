import type { Batch } from '@keyfold/formats/internal'

/**
 * The line on which each record of an input starts, as plain data. It holds three numbers for each
 * run of evenly spaced records: the first one's index, its line, and the lines that each takes.
 * Most files are a single run.
 */
export type LineRuns = readonly number[]

/** So many earlier runs are remembered, for a step that rejects a record some time after it came. */
const RUNS_KEPT = 1000

/** Notes the lines of records as they are read. */
export class LineIndex {
  readonly runs: number[] = []
  /** How many records it has been given. */
  count = 0
  /** Whether its lines are the rows of a sheet. */
  isSheet = false
  private readonly keepsAll: boolean

  /** Unless it `keepsAll`, it forgets old runs, so that an endless input takes no memory. */
  constructor(keepsAll: boolean) {
    this.keepsAll = keepsAll
  }

  add({ records, lines, isSheet = false }: Batch): void {
    this.isSheet = isSheet
    const { runs } = this
    if (!this.keepsAll && runs.length > 6 * RUNS_KEPT) runs.splice(0, runs.length - 3 * RUNS_KEPT)
    for (let index = 0; index < lines.length;) {
      const first = lines[index]!
      const spacing = (lines[index + 1] ?? first) - first
      if (lineAt(runs, this.count + index) !== first || runs.at(-1) !== spacing) {
        runs.push(this.count + index, first, spacing)
      }
      let line = first
      for (; lines[index] === line; index++) line += spacing
    }
    this.count += records.length
  }
}

/** A record's line, under the name that an error has for it. */
export function asPlace(
  line: number | undefined,
  isSheet = false,
): { line?: number; row?: number } {
  return isSheet ? { row: line } : { line }
}

/** The line of the record with this index, from 0. */
export function lineAt(runs: LineRuns, record: number): number | undefined {
  let low = 0
  let high = runs.length / 3
  while (low < high) {
    const middle = (low + high) >>> 1
    if (runs[middle * 3]! <= record) low = middle + 1
    else high = middle
  }
  if (low === 0) return undefined
  const at = (low - 1) * 3
  return runs[at + 1]! + (record - runs[at]!) * runs[at + 2]!
}
