import { readFileSync } from 'node:fs'
import { fromSpec, KeyfoldError, upgradeSnapshot, type Snapshot } from '@keyfold/core'
import { NOTHING, Runner } from '@keyfold/core/adapter'
import { deserialize, serialize } from '@keyfold/core/internal'
import { describe, expect, test } from 'vitest'
import { asJson } from '../support.js'

/** What the release gave. `rows` is an index into `rowLists`, and `rejects` are error codes. */
type Outcome =
  { changes?: string[]; rows: number; rejects?: string[] } | { code: string; refusal: string }

interface StoredRun {
  name: string
  spec: unknown
  snapshot: Snapshot
  /** The name of the remaining input, in `inputs`. */
  rest: string
  resume: Outcome
  /** Other pipelines, each given the same snapshot and input. */
  changed: { name: string; spec: unknown; upgrade: Outcome; resume?: Outcome }[]
}

// The release 93443ac wrote these snapshots, and went on from them. The file is never regenerated.
// Many runs share an input or their rows, so those are stored once, in the form of `serialize`.
const stored = JSON.parse(
  readFileSync(new URL('../stored/snapshots-93443ac.json', import.meta.url), 'utf8'),
) as { inputs: Record<string, unknown>; runs: StoredRun[]; rowLists: unknown[] }

/** What the clock showed when each snapshot was taken. */
const TAKEN_AT = 10_000

/** Runs to the end of an input. Each record has a clock time, for `idle`, `early` and `expireAfter`. */
function goOn(spec: unknown, resume: Snapshot, input: string) {
  const arrivals = deserialize(JSON.stringify(stored.inputs[input])) as {
    at: number
    record: unknown
  }[]
  const rows: unknown[] = []
  const rejects: string[] = []
  let now = TAKEN_AT
  const runner = new Runner(
    fromSpec(spec),
    { resume, onReject: ({ code }) => rejects.push(code), onWarning() {} },
    { now: () => now },
  )
  function drain(first: unknown) {
    for (let row = first; row !== NOTHING; row = runner.pull()) rows.push(row)
  }
  drain(runner.pull())
  for (const { at, record } of arrivals) {
    now = at
    if ((runner.deadline ?? Infinity) <= now) drain(runner.tick())
    if (runner.isEnding) break
    drain(runner.push(record))
  }
  drain(runner.end())
  runner.close()
  return { rows, rejects }
}

function expectOutcome(expected: Outcome, act: () => { rows: unknown[] }) {
  if ('refusal' in expected) {
    expect(act).toThrow(KeyfoldError)
    expect(act).toThrow(expect.objectContaining({ code: expected.code, message: expected.refusal }))
    return
  }
  const actual = act()
  const text = JSON.stringify(stored.rowLists[expected.rows])
  expect(actual).toEqual({ rejects: [], ...expected, rows: deserialize(text) })
  // Unlike `toEqual`, the text also tells the order of fields.
  expect(serialize(actual.rows)).toBe(text)
}

describe.each(stored.runs)('$name', ({ spec, snapshot, rest, resume, changed }) => {
  function upgradeTo(present: unknown) {
    const upgraded = upgradeSnapshot(snapshot, fromSpec(present))
    const resumed = goOn(present, asJson(upgraded.snapshot) as Snapshot, rest)
    return { changes: upgraded.changes, ...resumed }
  }

  test('resumes as it did', () => expectOutcome(resume, () => goOn(spec, snapshot, rest)))

  test('is not changed by an upgrade to its own pipeline', () =>
    expectOutcome({ changes: [], ...resume }, () => upgradeTo(spec)))

  for (const { name, spec, upgrade, resume } of changed) {
    test(`upgrade: ${name}`, () => expectOutcome(upgrade, () => upgradeTo(spec)))
    if (resume === undefined) continue
    test(`resume: ${name}`, () => expectOutcome(resume, () => goOn(spec, snapshot, rest)))
  }
})
