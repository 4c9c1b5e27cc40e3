import { sampleOf, type Held } from '../engine/held.js'
import type { Context } from '../engine/stage.js'
import { isReject, KeyfoldError } from '../error/keyfold-error.js'
import type { KeyReader } from '../key/by.js'
import type { Pane, Panes } from '../window/sized-windows.js'
import type { Interval } from '../window/timeline.js'
import type { InnerRuns } from './inner-runs.js'
import { RunTable } from './run-table.js'

class RunPane extends RunTable implements Pane {
  readonly start: number
  readonly end: number

  constructor(runs: InnerRuns, window: Interval) {
    super(runs, window)
    this.start = window.start
    this.end = window.end
  }
}

/** Tumbling or hopping windows that each hold a run for every key. */
export function runPanes(runs: InnerRuns, keys: KeyReader, context: Context): Panes<RunPane> {
  return {
    open: (window) => new RunPane(runs, window),
    add(panes, record) {
      const key = keys.read(record)
      const outputs: Iterable<unknown>[] = []
      for (const pane of panes) {
        try {
          const rows = pane.add(key, record)
          if (rows !== undefined) outputs.push(rows)
        } catch (thrown) {
          // Once one window has taken the record, another's reject can no longer undo that.
          if (pane === panes[0] || !(thrown instanceof KeyfoldError && isReject(thrown)))
            throw thrown
          context.reject(thrown, { record, recordNumber: context.recordNumber() })
        }
      }
      return outputs.length > 1 ? inTurn(outputs) : outputs[0]
    },
    held: heldBy,
  }
}

const MOST_WEIGHED = 16

/** A runner leads to the whole outer run, so it cannot be weighed. This weighs about as much. */
const RUNNER_BYTES = 2048

/** What the runs of some tables keep. */
export function heldBy(tables: readonly RunTable[]): Held[] {
  let count = 0
  for (const table of tables) count += table.size
  if (count <= MOST_WEIGHED) return tables.flatMap((table) => [...table.held()].flat())
  const runner = new Uint8Array(RUNNER_BYTES)
  const runs = {
    *[Symbol.iterator]() {
      for (const table of tables) {
        for (const held of table.held())
          yield held.length > 0 && [runner, held.map(({ entries }) => entries)]
      }
    },
  }
  return [sampleOf(runs, count)]
}

function* inTurn(outputs: readonly Iterable<unknown>[]): Generator<unknown> {
  for (const rows of outputs) yield* rows
}
