import fc from 'fast-check'
import { expect, test } from 'vitest'
import { serialize } from '../codec/codec.js'
import { NOTHING } from '../engine/stage.js'
import { ExactDecimal, fromSpec, live, run, type Change, type Step } from '../index.js'
import type { Snapshot } from '../index.js'
import { Runner } from '../run/runner.js'

// Every step here takes and gives records with the keys `k` and `c`, a number `v`, and perhaps a list `xs`.
const AGGREGATORS = [
  'count',
  ...['sum', 'decimalSum', 'mean', 'min', 'max', 'variance', 'stddev', 'median', 'first', 'last']
    .concat(['countDistinct', 'approxDistinct', 'count'])
    .map((name) => ({ [name]: 'v' })),
  { quantile: { of: 'v', p: 0.3 } },
  { approxQuantile: { of: 'v', p: 0.3 } },
]
const aggregator = fc.constantFrom(...AGGREGATORS)
const by = fc.constantFrom<unknown>('k', 'c', ['k', 'c'], [])
const order = fc.constantFrom<unknown>('v', { desc: 'v' }, 'c', ['c', { desc: 'v' }])

const middleSteps = fc.oneof(
  fc.constantFrom<object[]>(
    [{ where: { v: { gt: 0 } } }],
    [{ where: { c: { ne: 'x' } } }],
    [{ explode: { path: 'xs', keepEmpty: true } }],
    [{ explode: 'xs' }, { select: { k: 'k', c: 'c', v: 'xs' } }],
    [{ select: { k: 'c', c: 'c', v: 'v', xs: 'xs' } }],
    [{ validate: { required: ['v'] } }],
    [
      {
        lookup: {
          from: [{ c: 'x' }, { c: 'x' }, { c: 'y' }],
          key: 'c',
          on: 'c',
          value: 'c',
          as: 'c',
        },
      },
    ],
    [{ group: { by: ['k', 'c'], value: 'v', as: 'xs' } }],
    [{ regroup: { from: 'xs', by: { v: 'xs' }, value: 'v', as: 'xs' } }],
    [{ aggregate: { by: ['k', 'c'], fields: { v: { only: 'v' } } } }],
    [{ unique: null }],
  ),
  fc.tuple(by, aggregator, fc.constantFrom('list', 'set')).map(([by, v, list]) => {
    const isByC = [by].flat().includes('c')
    const fields = { v, xs: { [list]: 'v' }, ...(isByC ? {} : { c: { last: 'c' } }) }
    return [{ aggregate: { by, fields } }]
  }),
  fc.constantFrom('k', 'c').map((by) => [{ unique: { by } }]),
  fc.record({ n: fc.nat(3), by, order, ties: fc.boolean() }).map((top) => [{ top }]),
  order.map((orderBy) => [{ orderBy }]),
  fc
    .tuple(order, fc.integer({ min: 1, max: 3 }))
    .map(([orderBy, limit]) => [{ orderBy }, { limit }]),
)

const lastSteps = fc.oneof(
  fc.constant([]),
  fc.constantFrom<object[]>(
    [{ pivot: { by: 'k', column: 'c', value: 'v' } }],
    [{ pivot: { by: 'c', column: 'k', value: { count: null }, maxColumns: 3 } }],
    [{ pivot: { by: 'k', column: 'c', value: { count: null }, columns: ['y', 'x', null] } }],
    [{ nest: { by: ['k', 'c'] } }],
    [{ aggregate: { fields: { text: { join: { of: 'c' } }, all: 'list' } } }],
  ),
  aggregator
    .filter((value) => value !== 'count')
    .map((value) => [{ pivot: { by: 'k', column: 'c', value, fill: 0 } }]),
  aggregator.map((leaf) => [{ nest: { by: ['c', 'k'], leaf, into: 'map' } }]),
)

const joinSteps = fc
  .tuple(
    fc.constantFrom('inner', 'left', 'full'),
    fc.constantFrom<unknown>('k', 'c', ['c', 'k']),
    fc.boolean(),
  )
  .map(([kind, on, isFiltered]) => [
    ...(isFiltered ? [{ where: { 'left.c': { ne: 'y' } } }] : []),
    { join: { on, kind } },
    { select: { k: 'left.k', c: 'right.c', v: 'right.v', xs: 'left.xs' } },
  ])

const pipelines = fc
  .tuple(fc.array(middleSteps, { maxLength: 3 }), lastSteps)
  .map(([middle, last]) => [...middle.flat(), ...last])

const number = fc.oneof(
  { weight: 12, arbitrary: fc.integer({ min: -2, max: 3 }) },
  { weight: 3, arbitrary: fc.constantFrom(0.25, -7.5, -0, null, undefined) },
  { weight: 2, arbitrary: fc.constantFrom(1n, 2n ** 60n, '2', Infinity, -Infinity, 'bad') },
  { weight: 1, arbitrary: fc.constantFrom(new ExactDecimal('1.00'), new ExactDecimal('0.5')) },
)
const records = fc.record({
  id: fc.constantFrom<unknown>(1, 2, 3, 4, 5, '1', 1n, [1]),
  // Two of these are one key in two spellings.
  k: fc.constantFrom<unknown>('a', 'a', '', 1, new ExactDecimal('1.0'), '1', null, new Date(0)),
  c: fc.constantFrom('x', 'y', '2031', '2030', undefined),
  v: number,
  xs: fc.array(fc.nat(2), { maxLength: 3 }),
  op: fc.constantFrom('u', 'u', 'u', 'd'),
  side: fc.constantFrom('left', 'right'),
})
type Edit = typeof records extends fc.Arbitrary<infer Each> ? Each : never
const histories = fc.array(fc.array(records, { minLength: 1, maxLength: 4 }), {
  maxLength: 14,
  size: 'max',
})

/** What each transaction made a view emit and reject. The view is resumed from a snapshot before `cut`. */
function play(view: Step<unknown>, transactions: readonly object[][], cut: number) {
  let rejected: unknown[] = []
  let snapshot: () => Snapshot
  const open = (resume?: Snapshot) =>
    new Runner(view, {
      resume,
      onStart: (handle) => (snapshot = () => handle.snapshot()),
      onReject: (_, record) => rejected.push(record),
      onWarning() {},
    })
  let runner = open()
  return transactions.map((transaction, index) => {
    if (index === cut) runner = open(JSON.parse(JSON.stringify(snapshot())))
    rejected = []
    const emitted: unknown[] = []
    const record = transaction.length === 1 ? transaction[0] : transaction
    for (let row = runner.push(record); row !== NOTHING; row = runner.pull()) emitted.push(row)
    return { emitted, rejected }
  })
}

/** The rows of a batch run, as text that keeps types and the order of fields. None if it rejects any. */
function batchRows(present: Map<string, object>, step: Step<unknown>) {
  try {
    return run(present.values(), step, { onWarning() {} }).map(serialize)
  } catch {
    return undefined
  }
}

function checkLaw(spec: object[], history: Edit[][], cut: number, isSided: boolean) {
  const step = fromSpec(spec)
  const transactions = history.map((edits) =>
    edits.map((edit): object => (isSided ? { [edit.side]: { ...edit } } : { ...edit })),
  )
  const viewOf = (emit: 'changes' | 'rows') => live({ key: 'id', deleted: { op: 'd' }, step, emit })
  const changes = play(viewOf('changes'), transactions, cut)
  const lists = play(viewOf('rows'), transactions, cut)
  expect(serialize(changes)).toBe(serialize(play(viewOf('changes'), transactions, -1)))

  const isOrdered = ['orderBy', 'top', 'limit'].some((name) => name in (spec.at(-1) ?? {}))
  const inOrder = (rows: string[]) => (isOrdered ? rows : rows.toSorted())
  const shown = new Map<string, string>()
  let list: string[] = []
  let present = new Map<string, object>()
  let hasResult = false
  transactions.forEach((transaction, index) => {
    const { emitted, rejected } = changes[index]!
    const after = (skipped: unknown[]) => {
      const rows = new Map(present)
      history[index]!.forEach(({ id, op, side }, at) => {
        if (skipped.includes(transaction[at])) return
        const name = serialize([isSided && side, id])
        if (op === 'd') rows.delete(name)
        else rows.set(name, transaction[at]!)
      })
      return rows
    }
    // A batch run stops reading at a limit, so only without one does it meet every reject.
    if (transaction.length === 1 && !spec.some((item) => 'limit' in item)) {
      expect(rejected.length === 1).toBe(batchRows(after([]), step) === undefined)
    }
    present = after(rejected)

    const keys = (emitted as Change<unknown>[]).map(({ key, before, after }) => {
      expect(serialize(before)).toBe(shown.get(key) ?? 'null')
      expect(serialize(after)).not.toBe(serialize(before))
      if (after === null) shown.delete(key)
      else shown.set(key, serialize(after))
      return key
    })
    expect(new Set(keys).size).toBe(keys.length)
    const [rows, second] = lists[index]!.emitted as unknown[][]
    expect(second).toBeUndefined()
    if (rows !== undefined) list = rows.map(serialize)

    hasResult ||= rejected.length < transaction.length
    if (!hasResult) return
    const expected = batchRows(present, step)!
    expect([...shown.values()].sort()).toEqual(expected.toSorted())
    expect(inOrder(list)).toEqual(inOrder(expected))
    // Though it is not promised, each list that comes out is in the order of a batch run.
    if (rows !== undefined) expect(list).toEqual(expected)
  })
}

const numRuns = Number(process.env.FUZZ_RUNS ?? 300)

test("after each transaction, a view's rows are those of a run over the present rows", () => {
  fc.assert(
    fc.property(pipelines, histories, fc.nat(14), (spec, history, cut) =>
      checkLaw(spec, history, cut, false),
    ),
    { numRuns },
  )
})

test('so they are with a join', () => {
  fc.assert(
    fc.property(joinSteps, pipelines, histories, fc.nat(14), (joining, spec, history, cut) =>
      checkLaw([...joining, ...spec], history, cut, true),
    ),
    { numRuns },
  )
})
