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
  where,
  type RunHandle,
  type Snapshot,
  upgradeSnapshot,
} from '@keyfold/core'
import { deserialize } from '@keyfold/core/internal'
import { iterate } from '@keyfold/iter'
import { toTransform } from '@keyfold/node'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { snapshotAfter } from '../snapshots.js'
import { statefulRecords, statefulSpecs } from '../stateful.js'
import { asJson, collect, outcome, range, settle, thrownBy } from '../support.js'
import { hosts } from './hosts.js'

const quiet = { onReject() {}, onWarning() {} }

describe.each(Object.entries(statefulSpecs))('resuming %s', (_, spec) => {
  // As after a restart, the step that resumes is not the one that was saved.
  const [before, after] = [fromSpec(spec), fromSpec(spec)]
  function expectUnbroken(records: unknown[], rows: unknown[], resume: Snapshot) {
    const rest = run(records.slice(resume.consumed), after, { resume, ...quiet })
    expect([...rows, ...rest]).toEqual(outcome(records, before).rows)
  }

  test('at any record equals an unbroken run', () =>
    fc.assert(
      fc.property(statefulRecords, fc.nat(), (records, cut) => {
        const { rows, snapshot } = snapshotAfter(
          records.slice(0, cut % (records.length + 1)),
          before,
        )
        expectUnbroken(records, rows, snapshot)
      }),
    ))

  test('after any row equals an unbroken run', () =>
    fc.assert(
      fc.asyncProperty(statefulRecords, fc.integer({ min: 1, max: 6 }), async (records, wanted) => {
        let handle!: RunHandle
        const onStart = (run: RunHandle) => (handle = run)
        const rows = await hosts.iterate!(records, before, { onStart, ...quiet }, wanted)
        expectUnbroken(records, rows, asJson(handle.snapshot()) as Snapshot)
      }),
      { numRuns: 30 },
    ))
})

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

  test('another pipeline', () => {
    const { snapshot: resume } = snapshotAfter([{ k: 1 }], step)
    expect(() => run([], group({ by: 'j' }), { resume })).toThrow(
      'step 1 (group) has other options: "by" was "k", and is now "j"',
    )
    expect(() => run([], chain(step, limit(1)), { resume })).toThrow(
      'step 2 was absent, and is now limit',
    )
  })

  test('damage, a later version, or something else altogether', () => {
    const { snapshot } = snapshotAfter([{ k: 1 }], step)
    const refusal = (resume: unknown) =>
      thrownBy(() => run([], step, { resume: resume as Snapshot }))
    expect(refusal({ ...snapshot, state: snapshot.state.replace('1', '2') }).message).toMatch(
      'damaged',
    )
    expect(refusal({ ...snapshot, consumed: 0 }).message).toMatch('damaged')
    expect(refusal({ ...snapshot, steps: undefined }).message).toMatch('damaged')
    expect(refusal({ ...snapshot, version: 3 }).message).toMatch('version 3')
    expect(refusal({ ...snapshot, version: 1 }).message).toMatch('damaged')
    expect(refusal(JSON.stringify(snapshot)).message).toMatch('parse its JSON first')
    expect(refusal(null).code).toBe('bad-snapshot')
  })

  test('state that would not come back unchanged', () => {
    class Secret {}
    expect(() => snapshotAfter([{ k: 1, v: new Secret() }], step)).toThrow('an instance of Secret')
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

/** The same data with the members of every object in reverse, and so every option and field. */
function reversed(value: unknown): any {
  if (Array.isArray(value)) return value.map(reversed)
  if (typeof value !== 'object' || value === null) return value
  return Object.fromEntries(
    Object.entries(value)
      .map(([name, inner]) => [name, reversed(inner)])
      .reverse(),
  )
}

const namedKeys = { by: { first: 'k', second: 'c' } }
const twoFields = { fields: { n: 'count', most: { max: 'v' } } }

test.each(
  Object.entries({
    ...statefulSpecs,
    namedKeys: [{ aggregate: { ...namedKeys, ...twoFields } }],
    namedSessions: [
      { aggregate: { ...namedKeys, ...twoFields, window: { time: 't', gap: 9, lateness: 60 } } },
    ],
    namedTop: [{ top: { ...namedKeys, n: 1, order: 'v' } }],
    namedPivot: [{ pivot: { ...namedKeys, column: 't', value: 'count' } }],
    namedLag: [{ annotate: { ...namedKeys, fields: { i: 'index', last: { lag: 'v' } } } }],
    namedRuns: [
      {
        perGroup: {
          ...namedKeys,
          step: [{ aggregate: { by: { a: 't', b: 'xs' }, ...twoFields } }],
        },
      },
    ],
  }),
)('%s resumes with its options in another order', (_, spec) => {
  const [records] = fc.sample(
    statefulRecords.filter(({ length }) => length > 20),
    { numRuns: 1, seed: 7 },
  )
  const twice = [...records!, ...records!]
  const { rows, snapshot: resume } = snapshotAfter(records!, fromSpec(spec))
  const rest = run(twice.slice(resume.consumed), fromSpec(reversed(spec)), { resume, ...quiet })
  expect([...rows, ...rest]).toEqual(outcome(twice, fromSpec(spec)).rows)
})

describe('after the end of a source', () => {
  /** The rows of each night's run, which goes on from the snapshot of the night before. */
  function nightly(spec: unknown[], ...nights: unknown[][]) {
    let resume: Snapshot | undefined
    return nights.map((records) => {
      let handle!: RunHandle
      const rows = run(records, fromSpec(spec), { resume, onStart: (run) => (handle = run) })
      resume = asJson(handle.snapshot()) as Snapshot
      return rows
    })
  }
  const count = { aggregate: { by: '$', fields: { n: 'count' } } }

  test('steps that emit as they go simply go on', () => {
    expect(nightly([{ unique: null }, { batch: 2 }], [1, 2, 3], [], [3, 4, 1, 5])).toEqual([
      [[1, 2], [3]],
      [],
      [[4, 5]],
    ])
  })

  test('a summary gives the result of all input so far, and the steps behind it start afresh', () => {
    const spec = [count, { orderBy: { desc: 'n' } }, { limit: 1 }]
    expect(nightly(spec, [1, 1, 2], [], [2, 2], [1, 1])).toEqual([
      [{ key: 1, n: 2 }],
      [],
      [{ key: 2, n: 3 }],
      [{ key: 1, n: 4 }],
    ])
  })

  test('a limit counts over all sources, also if a flush reaches it', () => {
    expect(nightly([{ limit: 3 }], [1, 2], [3, 4], [5])).toEqual([[1, 2], [3], []])
    expect(nightly([{ batch: 2 }, { limit: 1 }], [1], [2, 3])).toEqual([[[1]], []])
  })

  test.each([
    { orderBy: '$' },
    { tail: 1 },
    { group: { by: '$', sorted: true } },
    { aggregate: { window: { time: '$', size: 10 }, fields: { n: 'count' } } },
  ])('%j refuses more input, even after a night without any, and says what to do', (item) => {
    expect(() => nightly([item, count], [1], [], [2])).toThrow(
      `when ${Object.keys(item)[0]} had given up its state; take the snapshot after the last record`,
    )
  })

  test.each(Object.entries(hosts))('%s goes on, after the rows that were owed', async (_, host) => {
    let handle!: RunHandle
    const step = fromSpec([count, { limit: 2 }])
    await hosts.iterate!([1, 2, 3], step, { onStart: (run) => (handle = run) }, 1)
    expect(await host([1], step, { resume: handle.snapshot() })).toEqual([
      { key: 2, n: 1 },
      { key: 1, n: 2 },
      { key: 2, n: 1 },
    ])
  })
})

// Users have snapshots like these in store. The files are never regenerated.
describe.each([1, 2])('version %i', (version) => {
  const stored = JSON.parse(
    readFileSync(new URL(`../stored/snapshots-v${version}.json`, import.meta.url), 'utf8'),
  ) as {
    rest: string
    runs: { name: string; spec: unknown; snapshot: Snapshot; rows: string }[]
  }
  const rest = deserialize(stored.rest) as unknown[]

  test.each(stored.runs)('$name resumes', ({ spec, snapshot, rows }) => {
    expect(snapshot.version).toBe(version)
    expect(run(rest, fromSpec(spec), { resume: snapshot, ...quiet })).toEqual(deserialize(rows))
  })

  test.each(stored.runs)('$name is upgraded', ({ name, spec, snapshot, rows }) => {
    const added = name === 'limit' ? chain() : where(() => true)
    const step = chain(added, fromSpec(spec))
    const resume = upgradeSnapshot(snapshot, step).snapshot
    expect(resume.version).toBe(2)
    expect(run(rest, step, { resume, ...quiet })).toEqual(deserialize(rows))
  })
})

describe('version 1, which has only hashes', () => {
  const stored = JSON.parse(
    readFileSync(new URL('../stored/edges-v1.json', import.meta.url), 'utf8'),
  )
  const windowed = (lateness: number) =>
    aggregate({ window: { time: '$', size: 10, lateness }, fields: { n: agg.count() } })

  test('takes other options for a step with state in a second upgrade, and opens no window again', () => {
    expect(() => upgradeSnapshot(stored.windowed, windowed(99))).toThrow(
      'upgrade it with its own pipeline first',
    )
    const same = upgradeSnapshot(stored.windowed, windowed(0))
    const resume = upgradeSnapshot(same.snapshot, windowed(99)).snapshot
    expect(same.changes).toEqual([])
    expect(() => run([2], windowed(99), { resume })).toThrow('late')
  })

  test('drops no input after the end', () => {
    expect(
      run([{ a: 2 }], fromSpec([{ select: ['a'] }]), { resume: stored.endedStateless }),
    ).toEqual([{ a: 2 }])
    const ranked = fromSpec([{ aggregate: { fields: { n: 'count' } } }, { limit: 1 }])
    expect(run([], ranked, { resume: stored.endedRanked })).toEqual([])
    expect(() => run([1], ranked, { resume: stored.endedRanked })).toThrow('its source had ended')
    expect(() => run([1], limit(5), { resume: stored.endedBelowLimit })).toThrow(
      'its source had ended',
    )
  })
})
