import { readFileSync } from 'node:fs'
import {
  agg,
  aggregate,
  chain,
  explode,
  fromSpec,
  group,
  limit,
  mapEach,
  run,
  type RunHandle,
  type Snapshot,
  type Step,
} from '@keyfold/core'
import { deserialize } from '@keyfold/core/internal'
import { iterate } from '@keyfold/iter'
import { toTransform } from '@keyfold/node'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { statefulRecords, statefulSpecs } from '../stateful.js'
import { asJson, collect, outcome, range, settle, thrownBy } from '../support.js'
import { hosts } from './hosts.js'

/** The rows of a run that is cut off after these records, and its snapshot, through JSON. */
async function cutOff(records: unknown[], step: Step<any>) {
  let handle!: RunHandle
  const rows: unknown[] = []
  const stop = new Error('stop')
  function* source() {
    yield* records
    throw stop
  }
  try {
    for await (const row of iterate(source(), step, {
      onStart: (run) => (handle = run),
      onReject() {},
    }))
      rows.push(row)
  } catch (error) {
    if (error !== stop) throw error
  }
  return { rows, snapshot: asJson(handle.snapshot()) as Snapshot }
}

test.each(Object.entries(statefulSpecs))(
  'resuming %s at any record equals an unbroken run',
  (_, spec) =>
    fc.assert(
      fc.asyncProperty(statefulRecords, fc.nat(), async (records, cut) => {
        const { rows, snapshot } = await cutOff(
          records.slice(0, cut % (records.length + 1)),
          fromSpec(spec),
        )
        const rest = run(records.slice(snapshot.consumed), fromSpec(spec), {
          resume: snapshot,
          onReject() {},
        })
        expect([...rows, ...rest]).toEqual(outcome(records, fromSpec(spec)).rows)
      }),
    ),
)

test.each(Object.entries(statefulSpecs))(
  'resuming %s after any row equals an unbroken run',
  (_, spec) =>
    fc.assert(
      fc.asyncProperty(statefulRecords, fc.integer({ min: 1, max: 6 }), async (records, wanted) => {
        let handle!: RunHandle
        const rows = await hosts.iterate!(
          records,
          fromSpec(spec),
          { onStart: (run) => (handle = run), onReject() {} },
          wanted,
        )
        const resume = asJson(handle.snapshot()) as Snapshot
        const rest = run(records.slice(resume.consumed), fromSpec(spec), { resume, onReject() {} })
        expect([...rows, ...rest]).toEqual(outcome(records, fromSpec(spec)).rows)
      }),
      { numRuns: 30 },
    ),
)

describe.each(Object.entries(hosts))('%s', (_, host) => {
  test('takes a snapshot, and resumes from one with rows still to come', async () => {
    const step = chain(
      explode('xs'),
      aggregate({ running: true, fields: { total: agg.sum('xs') } }),
    )
    let handle!: RunHandle
    const onStart = (run: RunHandle) => (handle = run)
    await hosts.iterate!([{ xs: [1, 2, 3] }], step, { onStart }, 1)
    const rows = await host([{ xs: [4] }], step, { resume: handle.snapshot(), onStart })
    expect(rows).toEqual([{ total: 3 }, { total: 6 }, { total: 10 }])
    expect(handle.snapshot().consumed).toBe(2)
  })
})

test("a Node stream's snapshot has the rows that wait in its buffer", async () => {
  let handle!: RunHandle
  const step = explode('xs')
  const stream = toTransform(step, { onStart: (run) => (handle = run) })
  stream.write({ xs: range(1000) })
  const read = range(300).map(() => stream.read())
  await settle()
  const rest = run([], step, { resume: handle.snapshot() })
  expect([...read, ...rest]).toEqual(range(1000).map((xs) => ({ xs })))
})

describe('refusals', () => {
  const step = group({ by: 'k' })

  test('another pipeline', async () => {
    const { snapshot: resume } = await cutOff([{ k: 1 }], step)
    expect(() => run([], group({ by: 'j' }), { resume })).toThrow(
      'step 1 (group) has other options',
    )
    expect(() => run([], chain(step, limit(1)), { resume })).toThrow(
      'step 2 was absent, and is now limit',
    )
  })

  test('damage, a later version, or something else altogether', async () => {
    const { snapshot } = await cutOff([{ k: 1 }], step)
    const refusal = (resume: unknown) =>
      thrownBy(() => run([], step, { resume: resume as Snapshot }))
    expect(refusal({ ...snapshot, state: snapshot.state.replace('1', '2') }).message).toMatch(
      'damaged',
    )
    expect(refusal({ ...snapshot, consumed: 0 }).message).toMatch('damaged')
    expect(refusal({ ...snapshot, steps: undefined }).message).toMatch('damaged')
    expect(refusal({ ...snapshot, version: 3 }).message).toMatch('version 3')
    expect(refusal(JSON.stringify(snapshot)).message).toMatch('parse its JSON first')
    expect(refusal(null).code).toBe('bad-snapshot')
  })

  test('state that would not come back unchanged', async () => {
    await expect(cutOff([{ k: new URL('http://a.test') }], step)).rejects.toThrow(
      'cannot save an instance of URL',
    )
  })

  test('a snapshot in the middle of a record', async () => {
    let handle!: RunHandle
    const rows = iterate(
      [1],
      mapEach(() => handle.snapshot()),
      { onStart: (run) => (handle = run) },
    )
    await expect(collect(rows)).rejects.toThrow("from inside a step's function")
  })
})

// Users have snapshots like these in store. The file is never regenerated.
describe('version 1', () => {
  const stored = JSON.parse(
    readFileSync(new URL('../stored/snapshots-v1.json', import.meta.url), 'utf8'),
  ) as {
    rest: string
    runs: { name: string; spec: unknown; snapshot: Snapshot; rows: string }[]
  }

  test.each(stored.runs)('$name resumes', ({ spec, snapshot, rows }) => {
    const rest = deserialize(stored.rest) as unknown[]
    expect(run(rest, fromSpec(spec), { resume: snapshot, onReject() {} })).toEqual(
      deserialize(rows),
    )
  })
})
