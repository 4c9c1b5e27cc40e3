import type { RunHandle, Snapshot, Step } from '@keyfold/core'
import { NOTHING, Runner } from '@keyfold/core/adapter'
import { asJson } from './support.js'

/** The rows of a run that is cut off after these records, or after `most` rows, and its snapshot, through JSON. */
export function snapshotAfter(records: unknown[], step: Step<any>, most = Infinity) {
  let handle!: RunHandle
  const runner = new Runner(step, {
    onStart: (run) => (handle = run),
    onReject() {},
    onWarning() {},
  })
  const rows: unknown[] = []
  for (const record of records) {
    if (runner.isEnding || rows.length === most) break
    let row = runner.push(record)
    while (row !== NOTHING && rows.push(row) < most) row = runner.pull()
  }
  return { rows, snapshot: asJson(handle.snapshot()) as Snapshot }
}
