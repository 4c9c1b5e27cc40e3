import { buildSync } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { root } from '../../../../test/files.js'
import { snapshotAfter } from '../../../../test/snapshots.js'
import { outcome, thrownBy } from '../../../../test/support.js'
import { defineStep, fromSpec, run, upgradeSnapshot, type Step } from '../index.js'

const before = [
  { k: 'a', j: 1, t: 1, v: 1, x: [1] },
  { k: 'b', j: 2, t: 2, v: 2, x: [2] },
  { k: 'a', j: 1, t: 3, v: 4, x: [4] },
]
const after = [
  { k: 'a', j: 1, t: 4, v: 8, x: [8] },
  { k: 'b', j: 2, t: 5, v: 16, x: [16] },
]
const window = { time: 't', size: 10 }
const fields = { n: 'count', sum: { sum: 'v' } }
const totals = { aggregate: { by: 'k', window, fields } }
const totalsWith = (options: object) => ({ aggregate: { ...totals.aggregate, ...options } })

/** Runs one pipeline over `first`, and another from its upgraded snapshot over `rest`. */
function deploy(was: unknown[], is: unknown[], first: object[] = before, rest: object[] = after) {
  const old = snapshotAfter(first, fromSpec(was))
  const { snapshot, changes } = upgradeSnapshot(old.snapshot, fromSpec(is))
  const rejects: string[] = []
  const rows: any[] = run(rest, fromSpec(is), {
    resume: snapshot,
    onReject: ({ code }) => rejects.push(code),
    onWarning() {},
  })
  return { earlier: old.rows, rows, changes, rejects }
}

describe('state is kept', () => {
  const table = (size: number) => ({
    lookup: { from: { a: 'A', b: 'B', pad: 'x'.repeat(size) }, on: 'k', as: 'name' },
  })
  const top = (options: object) => ({
    perGroup: { window, step: [{ top: { n: 1, order: 'v' } }], ...options },
  })
  const sides = { select: { left: '$' } }
  const timedJoin = { on: 'k', time: 't', within: 5, kind: 'left' }

  test.each<[string, unknown[], unknown[], string[]]>([
    ['when nothing changed', [totals], [totals], []],
    [
      'through steps that are added and removed',
      [{ explode: 'x' }, totals],
      [{ where: { v: { gt: 0 } } }, totals, { omit: ['n'] }],
      [
        'the former step 1 (explode) was removed',
        'step 1 (where) was added',
        'step 3 (omit) was added',
      ],
    ],
    [
      'through a changed table',
      [table(300), totals],
      [table(301), totals],
      ['step 1 (lookup): "from.pad" has changed'],
    ],
    [
      'through lateness and idle',
      [totals],
      [totalsWith({ window: { ...window, lateness: '1s', idle: '1m' } })],
      [
        'step 1 (aggregate): "window.lateness" was absent, and is now "1s"',
        'step 1 (aggregate): "window.idle" was absent, and is now "1m"',
      ],
    ],
    [
      'when a size is spelt otherwise, and a key renamed',
      [totals],
      [totalsWith({ by: { user: 'k' }, window: { ...window, size: '10ms' } })],
      expect.any(Array),
    ],
    [
      'when early rows and partitions are asked for',
      [totals],
      [totalsWith({ window: { ...window, early: '1h', partitions: { by: 'j', count: 2 } } })],
      expect.any(Array),
    ],
    [
      'beside a step with state that is added',
      [totals],
      [totals, { aggregate: { fields: { all: { sum: 'sum' } } } }],
      ['step 2 (aggregate) was added, and starts empty'],
    ],
    [
      'when unique is removed',
      [{ unique: { by: 't' } }, totals],
      [totals],
      ['the former step 1 (unique) was removed, with its state'],
    ],
    [
      'inside perGroup',
      [top({ by: 'k' })],
      [top({ by: 'k', step: [{ where: { v: { gt: 0 } } }, { top: { order: 'v', n: 1 } }] })],
      ['step 1 (perGroup), step 1 (where) was added'],
    ],
    [
      'by a join',
      [sides, { join: timedJoin }],
      [sides, { join: { ...timedJoin, lateness: 3 } }],
      ['step 2 (join): "lateness" was absent, and is now 3'],
    ],
    [
      'by an annotate that holds its records, whose new fields are therefore whole',
      [{ annotate: { by: 'k', fields: { n: 'count' } } }],
      [{ annotate: { by: 'k', fields } }],
      ['step 1 (annotate): "fields.sum" was absent, and is now sum("v")'],
    ],
  ])('%s', (_, was, is, changes) => {
    const deployed = deploy(was, is)
    expect(deployed.rows).toEqual(outcome([...before, ...after], fromSpec(is)).rows)
    expect(deployed.changes).toEqual(changes)
  })
})

describe('fields', () => {
  const modes = {
    table: {},
    running: { running: true },
    tumbling: { window },
    hopping: { window: { ...window, every: 5 } },
    sessions: { window: { time: 't', gap: 10 } },
    count: { window: { count: 5 } },
    sorted: { sorted: true },
  }
  const changed = { list: { list: 'v' }, sum: { sum: 'v' }, most: { max: 't' } }
  const ofA = (records: typeof before) => records.filter(({ k }) => k === 'a')

  test.each(Object.entries(modes))('are kept, added, changed and removed: %s', (_, mode) => {
    const { rows, changes } = deploy(
      [{ aggregate: { by: 'k', ...mode, fields: { ...fields, most: { max: 'v' } } } }],
      [{ aggregate: { by: 'k', ...mode, fields: changed } }],
      ofA(before),
      ofA(after),
    )
    expect(rows.at(-1)).toMatchObject({ k: 'a', list: [8], sum: 13, most: 4 })
    expect(rows.at(-1)).not.toHaveProperty('n')
    expect(changes).toEqual([
      'step 1 (aggregate): the field "n" was removed',
      'step 1 (aggregate): the field "most" was max("v"), is now max("t"), and starts empty',
      'step 1 (aggregate): the field "list" was added, and starts empty',
    ])
  })

  test.each(Object.entries(modes))('are upgraded inside perGroup: %s', (_, mode) => {
    const spec = (fields: object) => [
      { perGroup: { by: 'k', window, step: [{ aggregate: { ...mode, fields } }] } },
    ]
    const { rows } = deploy(spec(fields), spec(changed), ofA(before), ofA(after))
    expect(rows.at(-1)).toMatchObject({ list: [8], sum: 13 })
  })

  test('of an annotate that looks back', () => {
    const spec = (fields: object) => [{ annotate: { by: 'k', fields } }]
    const { rows } = deploy(spec({ i: 'index' }), spec({ last: { lag: 'v' }, i: 'index' }))
    expect(rows.map(({ last, i }) => [last, i])).toEqual([
      [null, 3],
      [null, 2],
    ])
  })

  test("leave alone users' records that look like saved groups", () => {
    const record = { k: 1, key: [1], rank: 0, state: [1, 2], groups: [{ state: [3] }] }
    const spec = (fields: object) => [{ aggregate: { by: '$', fields } }]
    const { rows } = deploy(spec({ all: 'list' }), spec({ n: 'count', all: 'list' }), [record], [])
    expect(rows).toEqual([{ key: record, n: 0, all: [record] }])
  })
})

test.each([window, { time: 't', gap: 2 }])(
  'more lateness opens no closed window again: %j',
  (kind) => {
    const spec = (lateness: number) => [totalsWith({ window: { ...kind, lateness } })]
    const first = [
      { k: 'a', t: 1 },
      { k: 'a', t: 25 },
    ]
    const { earlier, rows, rejects } = deploy(spec(0), spec(100), first, [{ k: 'a', t: 2 }])
    expect([earlier.length, rows.length, rejects]).toEqual([1, 1, ['late']])
  },
)

test.each<[unknown[], string]>([
  [
    [totalsWith({ by: 'j' })],
    'step 1 (aggregate) would mean something else: "by" was "k", and is now "j"',
  ],
  [[totalsWith({ by: ['k', 'j'] })], '"by" was "k", and is now ["k", "j"]'],
  [[totalsWith({ window: { ...window, size: 20 } })], '"window.size" was 10, and is now 20'],
  [[totalsWith({ window: { ...window, time: 'j' } })], '"window.time" was "t", and is now "j"'],
  [[totalsWith({ window: { ...window, offset: 1 } })], '"window.offset" was absent'],
  [[totalsWith({ window: undefined })], '"window.size" was 10, and is now absent'],
  [
    [{ group: { by: 'k', window } }],
    'the former step 1 (aggregate) was removed or moved, and its state would be lost',
  ],
])('a change of meaning is refused by name: %j', (spec, message) => {
  const error = thrownBy(() => deploy([totals], spec))
  expect(error).toMatchObject({ code: 'bad-snapshot', message: expect.stringContaining(message) })
})

test('keys that had no time are not given an expiry, at which all would go at once', () => {
  const spec = (expireAfter?: string) => [
    { aggregate: { by: 'k', running: true, expireAfter, fields } },
  ]
  expect(() => deploy(spec(), spec('1h'))).toThrow('"expireAfter" was absent')
  expect(deploy(spec('1h'), spec('2h')).rows[0].n).toBe(3)
})

test("a step of one's own keeps its state only under the same argument", () => {
  const scaled = defineStep('scaled', (by: number) => ({
    create: () => ({ total: 0 }),
    push: (value: number, state) => [(state.total += value * by)],
  }))
  const { snapshot } = snapshotAfter([1], scaled(2))
  expect(() => upgradeSnapshot(snapshot, scaled(3))).toThrow('its argument was 2, and is now 3')
})

test('rows that were on their way go on through the new steps', () => {
  const { snapshot } = snapshotAfter([{ x: [1, 2, 3] }], fromSpec([{ explode: 'x' }]), 1)
  const step = fromSpec([{ omit: ['y'] }, { explode: 'x' }, { rename: { x: 'z' } }])
  const resume = upgradeSnapshot(snapshot, step).snapshot
  expect(run([], step, { resume })).toEqual([{ z: 2 }, { z: 3 }])
})

test('a snapshot from after the end is upgraded, and goes on', () => {
  let handle!: { snapshot(): any }
  run(before, fromSpec([{ aggregate: { fields } }]), { onStart: (run) => (handle = run) })
  const step: Step<any> = fromSpec([
    { unique: null },
    { aggregate: { fields: { m: 'count', ...fields } } },
  ])
  const resume = upgradeSnapshot(handle.snapshot(), step).snapshot
  expect(run(after, step, { resume })).toEqual([{ m: 2, n: 5, sum: 31 }])
})

test('only a program that imports it has it in its bundle', () => {
  const isBundledWith = (names: string) =>
    buildSync({
      stdin: {
        contents: `export { ${names} } from './packages/core/src/index.ts'`,
        resolveDir: root,
      },
      bundle: true,
      write: false,
    }).outputFiles[0]!.text.includes('starts empty')
  expect(['run, fromSpec', 'upgradeSnapshot'].map(isBundledWith)).toEqual([false, true])
})

test.each([undefined, window, { count: 9 }])(
  'a limit leaves a perGroup only if no group has reached it: %j',
  (window) => {
    const spec = (...step: object[]) => [{ perGroup: { by: 'k', window, step } }]
    const some = { where: { v: { gt: 0 } } }
    expect(thrownBy(() => deploy(spec({ limit: 2 }), spec(some))).message).toMatch(
      'in step 1 (perGroup), groups that had reached the removed limit kept no state',
    )
    expect(deploy(spec({ limit: 3 }), spec(some)).rows).toMatchObject(after)
    expect(deploy(spec({ limit: 2 }), spec(some, { limit: 2 })).rows).toMatchObject([after[1]])
  },
)
