import { spillToDisk } from '@keyfold/node'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { byHand, expectEveryWay } from '../../../../test/stateful-runs.js'
import { outcome, range, thrownBy } from '../../../../test/support.js'
import { agg, aggregate, annotate, defineAggregator, fromSpec, over, run } from '../index.js'

const annotating = (options: object) => fromSpec([{ annotate: options }])

const readings = fc.array(
  fc.record({
    k: fc.constantFrom('a', 'a', 1, null, new Date(1)),
    o: fc.constantFrom(1, 2, 2, 3, null),
    v: fc.oneof({ weight: 5, arbitrary: fc.nat(9) }, fc.constantFrom(null, undefined, 'bad')),
  }),
  { maxLength: 40, size: 'max' },
)

const present = (group: any[]) => group.map(({ v }) => v).filter((v) => typeof v === 'number')
const sum = (group: any[]) =>
  present(group).length ? present(group).reduce((a, b) => a + b) : null
const last = (group: any[], at: number, size: number) =>
  group.slice(Math.max(0, at + 1 - size), at + 1)

/** Each field's spec, and its value for the record at a position of its sorted group. */
type Fields = Record<string, [spec: unknown, value: (group: any[], at: number) => unknown]>

const lookingBack: Fields = {
  index: ['index', (_, at) => at + 1],
  lag: [{ lag: 'v' }, (group, at) => group[at - 1]?.v ?? null],
  lag3: [{ lag: { of: 'v', n: 3 } }, (group, at) => group[at - 3]?.v ?? null],
  running: [{ running: { sum: 'v' } }, (group, at) => sum(last(group, at, Infinity))],
  rolling: [{ rolling: { of: { sum: 'v' }, size: 3 } }, (group, at) => sum(last(group, at, 3))],
  recent: [{ rolling: { of: { list: 'v' }, size: 4 } }, (group, at) => present(last(group, at, 4))],
  own: [{ rolling: { of: 'count', size: 1 } }, () => 1],
}
const lookingAhead: Fields = {
  lead: [{ lead: 'v' }, (group, at) => group[at + 1]?.v ?? null],
  lead3: [{ lead: { of: 'v', n: 3 } }, (group, at) => group[at + 3]?.v ?? null],
  total: [{ sum: 'v' }, sum],
  all: [{ list: 'v' }, present],
}
const ranking: Fields = {
  rank: ['rank', (group, at) => group.findIndex(({ o }) => o === group[at].o) + 1],
  dense: ['denseRank', (group, at) => new Set(group.slice(0, at + 1).map(({ o }) => o)).size],
}

test.each([
  ['that looks back', lookingBack, undefined],
  ['that looks ahead', { ...lookingBack, ...lookingAhead }, undefined],
  ['with an order', { ...lookingBack, ...lookingAhead, ...ranking }, { desc: 'o' }],
])('annotate %s equals a search of each group, also resumed or spilled', (_, fields, order) => {
  const mapFields = (pick: (field: Fields[string]) => unknown) =>
    Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, pick(field)]))
  const step = annotating({ by: 'k', order, fields: mapFields(([spec]) => spec) })
  fc.assert(
    fc.property(readings, fc.nat(), (records, cut) => {
      const good = records.filter(({ v }) => v !== 'bad')
      const rows = good.map((record) => {
        const group = good.filter(({ k }) => k === record.k)
        if (order) group.sort((a, b) => (b.o ?? 0) - (a.o ?? 0))
        return { ...record, ...mapFields(([, value]) => value(group, group.indexOf(record))) }
      })
      expectEveryWay(records, step, cut, { rows, rejected: records.length - good.length })
    }),
    { numRuns: 50 },
  )
})

test('rolling equals aggregate over the same records, for every aggregator', () => {
  const records = range(400).map((n) => ({ v: n % 7 === 0 ? null : (n * 37) % 101, n }))
  const names = ['count', 'mean', 'min', 'max', 'variance', 'median', 'first', 'last', 'set']
  for (const of of [...names.map((name) => ({ [name]: 'v' })), { join: { of: 'v' } }]) {
    const rows: any[] = run(records, annotating({ fields: { x: { rolling: { of, size: 150 } } } }))
    const whole = fromSpec([{ aggregate: { fields: { x: of } } }])
    for (const at of [0, 149, 150, 151, 230, 299, 300, 399]) {
      expect([{ x: rows[at].x }]).toEqual(run(last(records, at, 150), whole))
    }
  }
})

test('rows do not change afterwards, though an aggregator gives out its own state', () => {
  const own = defineAggregator('own', {
    create: (): unknown[] => [],
    add: (state, value) => (state.push(value), state),
    merge: (earlier, later) => (earlier.length === 0 ? later : earlier.concat(later)),
    result: (state) => state,
  })
  const fields = { x: over.running(own('v')), y: over.rolling({ of: own('v'), size: 9 }) }
  for (const step of [annotate({ fields }), annotate({ order: 'v', fields })]) {
    expect(run([{ v: 1 }, { v: 2 }], step)[0]).toEqual({ v: 1, x: [1], y: [1] })
  }
  const running = aggregate({ running: true, fields: { x: own('v') } })
  expect(run([{ v: 1 }, { v: 2 }], running)).toEqual([{ x: [1] }, { x: [1, 2] }])
})

test('a huge value leaves no trace in a rolling sum once it has passed', () => {
  const step = annotate({ fields: { sum: over.rolling({ of: agg.sum('v'), size: 2 }) } })
  const rows: any[] = run(
    [Infinity, 1e300, 1, 2].map((v) => ({ v })),
    step,
  )
  expect(rows.map(({ sum }) => sum)).toEqual([Infinity, Infinity, 1e300, 3])
})

test('one group need not fit the budget', () => {
  const records = range(3000).map((n) => ({ v: (n * 7919) % 1009 }))
  const fields = { total: { sum: 'v' }, rank: 'rank', next: { lead: 'v' } }
  const step = annotating({ order: 'v', fields })
  const spill = spillToDisk({ memory: '64kb' })
  expect(JSON.stringify(run(records, step, { spill }))).toBe(JSON.stringify(run(records, step)))
})

test('fields that look back come at once, and expireAfter forgets a key', () => {
  const hand = byHand(annotating({ by: 'k', fields: { n: 'index' }, expireAfter: 10 }))
  expect(hand.send({ k: 1 }, { k: 1 })).toEqual([
    { k: 1, n: 1 },
    { k: 1, n: 2 },
  ])
  hand.wait(10)
  expect(hand.send({ k: 1 })).toEqual([{ k: 1, n: 1 }])
})

test('a second value for only is rejected, and counts in no field', () => {
  const records = [{ v: 1 }, {}, { v: 2 }, ...range(30).map(() => ({}))]
  const step = annotating({ fields: { one: { only: 'v' }, n: 'count', i: 'index' } })
  const rows = records
    .filter((_, at) => at !== 2)
    .map((each, at) => ({ ...each, one: 1, n: 32, i: at + 1 }))
  expectEveryWay(records, step, 24, { rows, rejected: 1 })
})

test('a field is overwritten only by one that is made from it', () => {
  const fill = annotating({ fields: { v: { running: { last: 'v' } } } })
  expect(run([{ v: 1 }, { v: null }], fill)).toEqual([{ v: 1 }, { v: 1 }])
  const { rows, rejects } = outcome([{ n: 9 }, 5, {}], annotating({ fields: { n: 'index' } }))
  expect(rows).toEqual([{ n: 1 }])
  expect(rejects.map(({ code }) => code)).toEqual(['conflict', 'wrong-type'])
})

test.each([
  [{ fields: { r: 'rank' } }, '"fields.r" needs "order"'],
  [{ order: 'v', fields: { r: { rank: 'v' } } }, 'takes no argument'],
  [{ fields: { r: { lag: { of: 'v', n: 0 } } } }, '"fields.r.lag.n" must be a whole number'],
  [{ fields: { r: { running: { only: 'v' } } } }, 'cannot be only'],
  [{ fields: { r: 'count' }, expireAfter: 1 }, 'needs fields that only look back'],
])('annotate refuses %j', (options, message) => {
  expect(thrownBy(() => annotating(options)).message).toMatch(message)
})

test('aggregate refuses a field of over', () => {
  expect(() => aggregate({ fields: { n: over.index() as never } })).toThrow('must be an aggregator')
})
