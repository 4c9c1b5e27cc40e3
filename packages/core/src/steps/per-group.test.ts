import fc from 'fast-check'
import { expect, test } from 'vitest'
import { byHand, expectEveryWay } from '../../../../test/stateful-runs.js'
import { outcome, thrownBy } from '../../../../test/support.js'
import { neededPaths } from '../engine/needed-paths.js'
import { fromSpec, perGroup, run } from '../index.js'

const nesting = (options: object) => fromSpec([{ perGroup: options }])

const events = fc
  .array(fc.record({ k: fc.constantFrom('a', 'b', null), v: fc.nat(4), jitter: fc.nat(14) }), {
    maxLength: 30,
    size: 'max',
  })
  .map((list) => list.map(({ jitter, ...event }, id) => ({ ...event, id, t: id * 2 + jitter })))

const windows = fc.constantFrom<object | undefined>(
  undefined,
  { count: 3 },
  { time: 't', size: 10, lateness: 4 },
  { time: 't', size: 10, every: 4, offset: 1, lateness: 4 },
  { time: 't', gap: 5, lateness: 8 },
)

const steps = fc.constantFrom<unknown[]>(
  [{ top: { n: 2, order: 'v' } }],
  [{ limit: 2 }],
  [{ limit: 0 }, { aggregate: { fields: { n: 'count' } } }],
  [{ unique: { by: 'v' } }, { select: ['id'] }],
  [{ aggregate: { by: 'v', fields: { ids: { list: 'id' } } } }, { orderBy: 'v' }],
  [{ annotate: { fields: { n: 'count', before: { lag: 'id' } } } }],
  [{ perGroup: { by: 'v', step: [{ tail: 1 }] } }],
)

test('perGroup equals a run over the items of each group, also resumed', () => {
  const spell = (row: object) => JSON.stringify(Object.entries(row).sort())
  fc.assert(
    fc.property(events, windows, steps, fc.nat(), (records, window, step, cut) => {
      const hand = byHand(fromSpec([{ group: { by: 'k', window } }]))
      const expected = [...hand.send(...records), ...hand.end()].flatMap(({ items, ...labels }) => {
        const own = items.sort((a: any, b: any) => a.id - b.id)
        return run(own, fromSpec(step)).map((row: any) => ({ ...labels, ...row }))
      })
      const nested = byHand(nesting({ by: 'k', window, step }))
      const rows = [...nested.send(...records), ...nested.end()]
      expect(rows.map(spell).sort()).toEqual(expected.map(spell).sort())
      expectEveryWay(records, nesting({ by: 'k', window, step }), cut, {
        rows,
        rejected: hand.rejects.length,
      })
    }),
  )
})

test('around a total, it equals aggregate: in order, fields and rejects', () => {
  const fields = { sum: { sum: 'v' } }
  fc.assert(
    fc.property(events, windows, (good, window) => {
      fc.pre(!(window && 'gap' in window))
      const records = good.map((record) => (record.v === 0 ? { ...record, v: 'bad' } : record))
      const [nested, flat] = [
        nesting({ by: 'k', window, step: [{ aggregate: { fields } }] }),
        fromSpec([{ aggregate: { by: 'k', window, fields } }]),
      ].map((step) => {
        const hand = byHand(step)
        const rows = JSON.stringify([...hand.send(...records), ...hand.end()])
        return [rows, hand.rejects.map(({ recordNumber }) => recordNumber)]
      })
      expect(nested).toEqual(flat)
    }),
  )
})

test('rows come when the inner step gives them, and a limit ends only its own run', () => {
  const hand = byHand(nesting({ by: 'k', step: [{ limit: 1 }, { deepGet: 'v' }] }))
  expect(hand.send({ k: 1, v: 'a' }, { k: 1, v: 'b' }, { k: 2, v: 'c' })).toEqual(['a', 'c'])
})

test('a reject names the inner step and the source record', () => {
  const step = [{ explode: 'v' }, { aggregate: { fields: { sum: { sum: 'v' } } } }]
  const { rows, rejects } = outcome(
    [
      { k: 1, v: [1] },
      { k: 2, v: ['x', 2] },
    ],
    nesting({ by: 'k', step }),
  )
  expect(rows).toEqual([
    { k: 1, sum: 1 },
    { k: 2, sum: 2 },
  ])
  expect(rejects[0]!.message).toMatch(/^perGroup, record 2, at v: in aggregate, expected/)
  expect(thrownBy(() => run([{ v: ['x'] }], nesting({ step }))).code).toBe('wrong-type')
})

test('in a session, a reject has the number of its own record', () => {
  const step = [{ aggregate: { fields: { sum: { sum: 'v' } } } }]
  const records = [
    { t: 0, v: 'x' },
    { t: 1, v: 1 },
    { t: 9, v: 2 },
  ]
  const { rejects } = outcome(records, nesting({ window: { time: 't', gap: 2 }, step }))
  expect(rejects).toMatchObject([{ recordNumber: 1, record: records[0] }])
})

test('an inner step has its timers, across a restart too', () => {
  const step = [{ aggregate: { window: { count: 9, idle: 10 }, fields: { n: 'count' } } }]
  const hand = byHand(nesting({ by: 'k', step }))
  hand.send({ k: 'a' }, { k: 'b' })
  hand.restart()
  hand.wait(5)
  hand.send({ k: 'a' })
  expect(hand.wait(5)).toEqual([{ k: 'b', n: 1 }])
  expect(hand.wait(5)).toEqual([{ k: 'a', n: 2 }])
})

test.each([{ size: 100 }, { gap: 100 }, { count: 9 }])(
  'early rows come from a copy of the run: %j',
  (window) => {
    const step = [{ top: { n: 1, order: { desc: 'v' } } }]
    const hand = byHand(nesting({ by: 'k', window: { ...window, early: 10 }, step }))
    const brief = (rows: any[]) => rows.map(({ v, isFinal }) => [v, isFinal])
    hand.send({ k: 1, v: 1 }, { k: 2, v: 2 })
    expect(brief(hand.wait(10))).toEqual([
      [1, false],
      [2, false],
    ])
    hand.send({ k: 2, v: 3 })
    expect(brief(hand.wait(30))).toEqual([[3, false]])
    expect(brief(hand.end())).toEqual([
      [1, true],
      [3, true],
    ])
  },
)

test('an inner join warns only if it matched in no group', () => {
  function warningsOf(...records: unknown[]) {
    const hand = byHand(nesting({ by: 'g', step: [{ join: { on: 'k' } }] }))
    hand.send(...records)
    hand.end()
    return hand.warnings
  }
  const pair = (g: number, k: unknown) => [
    { g, left: { k: g } },
    { g, right: { k } },
  ]
  expect(warningsOf(...pair(1, 1), ...pair(2, 9))).toEqual([])
  expect(warningsOf(...pair(1, '1'), ...pair(2, '2'))).toEqual([
    expect.stringMatching('no key matched'),
  ])
})

test('a reader may skip the fields that the inner step does not need', () => {
  const needed = (step: unknown[]) => neededPaths(nesting({ by: 'k', step }))?.map(String)
  expect(new Set(needed([{ where: { ok: true } }, { select: ['v'] }]))).toEqual(
    new Set(['k', 'ok', 'v']),
  )
  expect(needed([{ limit: 1 }])).toBeUndefined()
})

test('perGroup refuses what is no step', () => {
  expect(() => perGroup({ step: [] as never })).toThrow('"step" must be a step')
})

test.each([
  [{ explode: 'v' }, { k: 'a', v: ['x'] }, { k: 'a', v: 'x' }],
  [{ unpivot: { keep: ['k'], value: 'v' } }, { k: 'a', w: 'x' }, { k: 'a', name: 'w', v: 'x' }],
  [{ lookup: { from: { a: 'x' }, on: 'k', as: 'v' } }, { k: 'a' }, { k: 'a', v: 'x' }],
])('a record whose only row is rejected after %j still opens its group', (first, record, row) => {
  const step = [first, { aggregate: { fields: { total: { sum: 'v' } } } }]
  const { rows, rejects } = outcome([record], nesting({ by: 'k', step }))
  expect(rows.map(({ k }) => k)).toEqual(['a'])
  expect(rejects.map((reject) => reject.record)).toEqual([row])
})
