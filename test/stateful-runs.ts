import { run, type KeyfoldError, type RunHandle, type Snapshot, type Step } from '@keyfold/core'
import { NOTHING, Runner } from '@keyfold/core/adapter'
import { spillToDisk } from '@keyfold/node'
import { expect } from 'vitest'
import { asJson } from './support.js'

/** A run that is fed by hand, on a clock that moves only when told to. Each call returns its rows. */
export function byHand(step: Step<any>) {
  const rejects: KeyfoldError[] = []
  const warnings: string[] = []
  let time = 0
  let handle!: RunHandle
  const open = (resume?: Snapshot) =>
    new Runner(
      step,
      {
        resume,
        onStart: (started) => (handle = started),
        onReject: (error) => rejects.push(error),
        onWarning: (text) => warnings.push(text),
      },
      { now: () => time },
    )
  let runner = open()

  function rowsFrom(first: unknown) {
    const rows: any[] = []
    for (let row = first; row !== NOTHING; row = runner.pull()) rows.push(row)
    return rows
  }

  return {
    rejects,
    warnings,
    send: (...records: unknown[]) => records.flatMap((record) => rowsFrom(runner.push(record))),
    wait(milliseconds: number) {
      const until = time + milliseconds
      const rows = []
      while (runner.deadline !== undefined && runner.deadline <= until) {
        time = Math.max(time, runner.deadline)
        rows.push(...rowsFrom(runner.tick()))
      }
      time = until
      return rows
    },
    end: () => rowsFrom(runner.end()),
    /** Goes on in a new run, from a snapshot that has been through JSON. */
    restart() {
      runner = open(asJson(handle.snapshot()) as Snapshot)
    },
    snapshotSize: () => JSON.stringify(handle.snapshot()).length,
  }
}

/** Checks a step's rows and its count of rejects: unbroken, resumed after `cut` records, and spilled. */
export function expectEveryWay(
  records: unknown[],
  step: Step<any>,
  cut: number,
  expected: { rows: unknown[]; rejected: number },
) {
  const at = cut % (records.length + 1)
  for (const restarts of [false, true]) {
    const hand = byHand(step)
    const rows = hand.send(...records.slice(0, at))
    if (restarts) hand.restart()
    rows.push(...hand.send(...records.slice(at)), ...hand.end())
    expect({ rows, rejected: hand.rejects.length }).toEqual(expected)
  }
  // Spilling takes most of the time, so only every third case is put to it.
  if (cut % 3 !== 0) return
  let rejected = 0
  const rows = run(records, step, {
    spill: spillToDisk({ memory: 1024 + (cut % 8) * 1024 }),
    onReject: () => rejected++,
    onWarning() {},
  })
  expect({ rows, rejected }).toEqual(expected)
}
