import { describe, expect, test } from 'vitest'
import { cyclic, outcome, range, thrownBy } from '../../../../test/support.js'
import {
  agg,
  aggregate,
  batch,
  chain,
  defineAggregator,
  defineStep,
  ExactDecimal,
  fromSpec,
  live,
  mapEach,
  orderBy,
  run,
  toSpec,
  upgradeSnapshot,
  type Snapshot,
  type Step,
} from '../index.js'
import { Runner } from '../run/runner.js'

const totals = { aggregate: { by: 'shop', fields: { n: 'count', sum: { sum: 'p' } } } }
const ofAll = (name: string) => ({ aggregate: { fields: { x: { [name]: 'p' } } } })
const gone = (id: unknown) => ({ id, op: 'd' })

function viewOf(step: unknown, options: object = {}): Step<any, any> {
  return fromSpec([{ live: { key: 'id', deleted: { op: 'd' }, step, ...options } }])
}

/** Each result that a view shows, without a warning. */
function results(step: unknown, records: Iterable<unknown>, options: object = {}) {
  const { rows, rejects, warnings } = outcome(records, viewOf(step, { emit: 'rows', ...options }))
  expect({ rejects, warnings }).toEqual({ rejects: [], warnings: [] })
  return rows
}

const valuesOf = (name: string, records: unknown[]) =>
  results(ofAll(name), records).map(([{ x }]) => x)

function snapshotAfter(records: unknown[], view: Step<any>): Snapshot {
  let take!: () => Snapshot
  run(records, view, { onStart: (handle) => (take = () => handle.snapshot()) })
  return JSON.parse(JSON.stringify(take()))
}

describe('updates and deletes', () => {
  test('an update is one change, with no state between the removal and the addition', () => {
    const records = [5, 6].map((p) => ({ id: 1, shop: 'a', p }))
    expect(run(records, viewOf(totals))).toEqual([
      { key: '["a"]', before: null, after: { shop: 'a', n: 1, sum: 5 } },
      { key: '["a"]', before: { shop: 'a', n: 1, sum: 5 }, after: { shop: 'a', n: 1, sum: 6 } },
    ])
  })

  test('a group that has lost its last row goes, and a total stays', () => {
    const records = [{ id: 1, shop: 'a', p: 5 }, gone(1)]
    expect(results(totals, records).at(-1)).toEqual([])
    expect(valuesOf('sum', records)).toEqual([5, null])
  })

  test("the sender's before is not believed", () => {
    const lie = { shop: 'b', p: 100 }
    const changes = [
      { key: 1, before: lie, after: { shop: 'a', p: 5 } },
      { key: 1, before: null, after: { shop: 'a', p: 6 } },
      { key: 2, before: { shop: 'a', p: 6 }, after: null },
    ]
    expect(results(totals, changes, { key: undefined }).at(-1)).toEqual([
      { shop: 'a', n: 1, sum: 6 },
    ])
  })

  test('a second delete, and one for a key that never came, do nothing', () => {
    const records = [{ id: 1, p: 1 }, { id: 2, p: 2 }, gone(1), gone(1), gone(9)]
    expect(valuesOf('count', records)).toEqual([1, 2, 1])
  })

  test('a min or max may be 0, and a first or last empty text', () => {
    const withZero = (p: number) => [{ id: 1, p: 0 }, { id: 2, p }, gone(1)]
    expect(valuesOf('min', withZero(4))).toEqual([0, 4])
    expect(valuesOf('max', withZero(-4))).toEqual([0, -4])
    expect(valuesOf('first', [{ id: 1, p: '' }, { id: 2, p: 'b' }, gone(1)])).toEqual(['', 'b'])
    const least = { top: { n: 1, order: 'p' } }
    expect(
      results(least, [
        { id: 1, p: '' },
        { id: 2, p: 'b' },
      ]),
    ).toEqual([[{ id: 1, p: '' }]])
  })

  test('a min of empty text is rejected, as it is outside a view', () => {
    const { rows, rejects } = outcome(
      [
        { id: 1, p: 0 },
        { id: 1, p: '' },
      ],
      viewOf(ofAll('min')),
    )
    expect(rows.map(({ after }) => after)).toEqual([{ x: 0 }])
    expect(rejects).toMatchObject([{ code: 'wrong-type', path: 'p' }])
  })

  test('keys may be dates, bigints and lists, and each kind is apart', () => {
    const keys = () => [new Date(1), 1n, [1], 1, '1', '[1]', { a: 1 }, true]
    const records = [1, 2].flatMap((p) => keys().map((key) => ({ id: key, shop: key, p })))
    expect(results(totals, records).at(-1)).toEqual(keys().map((shop) => ({ shop, n: 1, sum: 2 })))
    expect(new Set(run(records, viewOf(totals)).map(({ key }) => key)).size).toBe(8)
    expect(results(totals, [...records, ...keys().map(gone)]).at(-1)).toEqual([])
  })

  test.each(['sum', 'decimalSum', 'mean'])('%s forgets Infinity, and 1e40 beside 0.01', (name) => {
    for (const p of [Infinity, -Infinity, 1e40, 1e308, 10n ** 40n, new ExactDecimal('1.000')]) {
      const records = [{ id: 1, p }, { id: 2, p }, { id: 3, p: 0.01 }, gone(1), gone(2)]
      const { rows } = outcome(records, viewOf(ofAll(name)))
      expect(rows.at(-1).after).toEqual({ x: 0.01 })
    }
  })

  test('an update moves a row across a where, and into another group', () => {
    const records = [
      ['a', 5],
      ['a', -1],
      ['a', 2],
      ['b', 2],
    ].map(([shop, p]) => ({ id: 1, shop, p }))
    expect(results([{ where: { p: { gt: 0 } } }, totals], records)).toEqual([
      [{ shop: 'a', n: 1, sum: 5 }],
      [],
      [{ shop: 'a', n: 1, sum: 2 }],
      [{ shop: 'b', n: 1, sum: 2 }],
    ])
  })

  test('a field that holds undefined is still there', () => {
    const step = [{ where: { p: { exists: true } } }, { aggregate: { fields: { n: 'count' } } }]
    const records = range(100).map((id) => (id % 2 === 0 ? { id, p: undefined } : { id }))
    expect(results(step, records).at(-1)).toEqual([{ n: 50 }])
  })

  test('an update changes the length of an exploded list', () => {
    const records = [[1, 2, 4], [1], [], [8, 16]].map((p) => ({ id: 1, p }))
    const sums = results([{ explode: 'p' }, ofAll('sum')], records)
    expect(sums.map(([{ x }]) => x)).toEqual([7, 1, null, 24])
  })

  test.each([
    ['an aggregate', { aggregate: { by: 'at.shop', fields: { all: { list: 'tags' } } } }],
    ['top', { top: { n: 1, order: 'at.shop' } }],
  ])('the caller may change an object and send it again, to %s', (_, step) => {
    const order = { id: [1], at: { shop: 'a' }, tags: ['x'] }
    const expected: unknown[] = []
    function* records() {
      for (const shop of range(70).map(String)) {
        order.at.shop = shop
        order.tags.push(shop)
        expected.push(run([structuredClone(order)], fromSpec([step])))
        yield order
      }
      order.id[0] = 2
      yield gone([1])
    }
    expect(outcome(records(), viewOf(step, { emit: 'rows' })).rows).toEqual([...expected, []])
  })

  test('the consumer may change a row that it was given, and send that', () => {
    const seen: any[] = []
    function* records() {
      yield { id: 1, p: [1] }
      seen[0].after.p.push(2)
      yield seen[0].after
    }
    run(
      records(),
      chain(
        viewOf([]),
        mapEach((change) => seen.push(change)),
      ),
    )
    expect(seen[1]).toMatchObject({ before: { p: [1] }, after: { p: [1, 2] } })
  })

  test('an instance of a class may be changed and sent again too', () => {
    class Order {
      id = 1
      p = 1
    }
    const order = new Order()
    function* records() {
      yield* [order, order]
      order.p = 2
      yield order
    }
    expect(results([], records()).map(([{ p }]) => p)).toEqual([1, 2])
  })

  test('a row is updated even when the result stays as it was', () => {
    const records = [{ id: 1, p: 9 }, { id: 2, p: 1 }, { id: 2, p: 5 }, gone(1)]
    expect(valuesOf('max', records)).toEqual([9, 5])
  })

  test('an update keeps its place in the order, and a row that comes back is last', () => {
    const [a, b] = [
      { id: 1, p: 'a' },
      { id: 2, p: 'b' },
    ]
    const lists = valuesOf('list', [a, b, { id: 1, p: 'c' }, [gone(1), a]])
    expect(lists.slice(2)).toEqual([
      ['c', 'b'],
      ['b', 'a'],
    ])
  })
})

describe('what comes out', () => {
  test('a transaction gives its net effect, and the rows that have gone first', () => {
    const order = (id: number, shop: string) => ({ id, shop, p: 1 })
    const second = [order(1, 'c'), order(3, 'd'), gone(3), order(2, 'e'), order(2, 'b')]
    const changes = run([[order(1, 'a'), order(2, 'b')], [], second], viewOf(totals)).slice(2)
    expect(changes.map(({ key, after }) => [key, after?.n])).toEqual([
      ['["a"]', undefined],
      ['["c"]', 1],
    ])
  })

  test('rows that did not change are the same objects, in a new list', () => {
    const [first, second] = results(totals, [
      [
        { id: 1, shop: 'a', p: 1 },
        { id: 2, shop: 'b', p: 1 },
      ],
      [
        { id: 1, shop: 'a', p: 1 },
        { id: 2, shop: 'b', p: 2 },
      ],
    ])
    expect(second).not.toBe(first)
    expect(second[0]).toBe(first[0])
    expect(first[1].sum).toBe(1)
  })

  test('the same rows in another order are another result', () => {
    const records = [
      [
        { id: 1, p: 1 },
        { id: 2, p: 2 },
      ],
      { id: 1, p: 0 },
      { id: 1, p: 3 },
    ]
    expect(results([{ orderBy: 'p' }, { deepGet: 'id' }], records)).toEqual([
      [1, 2],
      [2, 1],
    ])
  })

  test('a value in another spelling is a change, and an equal copy is none', () => {
    const values = () => [
      new ExactDecimal('1.1'),
      new ExactDecimal('1.10'),
      new Date(0),
      new Map([[1, [2]]]),
      new Set([1]),
      Uint8Array.of(1),
      NaN,
    ]
    const records = values().flatMap((p, at) => [
      { id: 1, p },
      { id: 1, p: values()[at] },
    ])
    expect(results([], records).map(([{ p }]) => p)).toEqual(values())
  })

  test('a row with private fields comes out whole', () => {
    class Price {
      readonly #cents: number
      constructor(cents: number) {
        this.#cents = cents
      }
      spell() {
        return `${this.#cents}c`
      }
    }
    const records = [1, 2].map((p) => ({ id: 1, p }))
    const changes = run(records, live({ key: 'id', step: mapEach(({ p }) => new Price(p)) }))
    expect(changes.map(({ after }) => after!.spell())).toEqual(['1c', '2c'])
  })

  test('a view feeds a view', () => {
    const records = [{ id: 1, shop: 'a', p: 5 }, { id: 2, shop: 'b', p: 7 }, gone(2)]
    const best = live({ step: aggregate({ fields: { best: agg.max('sum') } }), emit: 'rows' })
    expect(run(records, chain(viewOf(totals), best)).flat()).toEqual(
      [5, 7, 5].map((best) => ({ best })),
    )
  })

  test('a row that is null cannot be a change, and is rejected', () => {
    const { rejects } = outcome([{ id: 1, p: null }], viewOf({ deepGet: 'p' }))
    expect(rejects).toMatchObject([{ code: 'wrong-type' }])
  })
})

describe('joins', () => {
  const named = [
    { join: { on: { left: 'by', right: 'name' }, kind: 'left' } },
    { select: { order: 'left.id', city: 'right.city' } },
  ]
  const [order, ann] = [
    { id: 1, by: 'ann', note: 'unread' },
    { name: 'ann', city: 'Oslo' },
  ]
  const expected = [[{ order: 1 }], [{ order: 1, city: 'Oslo' }], [{ order: 1 }]]
  const options = { key: { left: 'id', right: 'name' }, deleted: { right: { closed: true } } }

  test('each side has its own key and condition', () => {
    const records = [{ left: order }, { right: ann }, { right: { name: 'ann', closed: true } }]
    expect(results(named, records, options)).toEqual(expected)
  })

  test('each side may bring changes, and their keys do not meet', () => {
    const records = [
      { left: { key: 1, after: order } },
      { right: { key: 1, after: ann } },
      { right: { key: 1, after: null } },
    ]
    expect(results(named, records, { key: undefined })).toEqual(expected)
  })

  test('steps before the join may make the sides', () => {
    const step = [{ select: { left: 'order', right: 'customer' } }, ...named]
    expect(results(step, [{ id: 1, order }, { id: 2, customer: ann }, gone(2)])).toEqual(expected)
  })

  test('a function before the join may take sides and give sides', () => {
    const step = chain(
      mapEach((side: unknown) => side),
      fromSpec(named),
    )
    const records = [{ left: order }, { right: { id: 1, ...ann } }]
    const lists = run(records, live({ key: 'id', step, emit: 'rows' } as any))
    expect(lists).toEqual(expected.slice(0, 2))
  })

  test('a side keeps only the fields that are read', () => {
    expect(
      snapshotAfter([[{ left: order }, { right: ann }]], viewOf(named, options)).state,
    ).not.toContain('unread')
  })
})

describe('rejects', () => {
  const deep = [totals, { top: { n: 5, order: 'n' } }, { validate: { required: ['sum'] } }]
  const order = (id: number, p: unknown, shop = 'a') => ({ id, shop, p })

  test('a rejected record leaves its row as it was, however deep the reject', () => {
    const records = [order(1, 5), order(1, 'x'), order(1, null, 'b'), order(2, 1)]
    const { rows, rejects } = outcome(records, viewOf(deep, { emit: 'rows' }))
    expect(rows).toEqual([[{ shop: 'a', n: 1, sum: 5 }], [{ shop: 'a', n: 2, sum: 6 }]])
    expect(rejects.map(({ record }) => record)).toEqual(records.slice(1, 3))
    expect(rejects[0]!.message).toMatch(/^live, record 2, at p: in aggregate, /)
    expect(rejects[1]!.message).toMatch(/^live, record 3, at sum: in validate, /)
  })

  test('the other records of its transaction still count', () => {
    const records = [order(1, null, 'b'), order(2, 'x'), order(3, 1), {}, order(4, 2)]
    const { rows, rejects } = outcome(records, chain(batch(5), viewOf(deep, { emit: 'rows' })))
    expect(rows).toEqual([[{ shop: 'a', n: 2, sum: 3 }]])
    expect(rejects.map(({ record }) => records.indexOf(record as object))).toEqual([0, 1, 3])
  })

  test('only the end of a transaction is judged', () => {
    const seats = { aggregate: { by: 'shop', fields: { p: { only: 'p' } } } }
    const records = [
      [order(1, 1, 'a'), order(2, 2, 'b')],
      [order(1, 1, 'b'), order(2, 2, 'a')],
    ]
    expect(results(seats, records).at(-1)).toEqual([
      { shop: 'b', p: 1 },
      { shop: 'a', p: 2 },
    ])
  })

  test('without onReject, the first one fails the run', () => {
    const error = thrownBy(() => run([[order(1, 1), order(2, 'x')]], viewOf(totals)))
    expect(error).toMatchObject({ code: 'wrong-type', step: 'live', record: order(2, 'x') })
  })

  test('a record without its key, or with a cyclic one, is rejected', () => {
    const records = [{ p: 1 }, { id: null }, { id: cyclic() }, { id: 1, shop: cyclic() }, 5, null]
    const { rows, rejects } = outcome(records, viewOf(totals))
    expect(rows).toEqual([])
    expect(rejects.map(({ code }) => code).join()).toBe(
      'missing,missing,too-large,too-large,missing,missing',
    )
    expect(outcome([{ id: 1 }], viewOf(totals, { key: ['id', 'n'] })).rejects[0]!.path).toBe('n')
  })

  test('plain records without the option "key" are rejected with that advice', () => {
    const { rejects } = outcome([order(1, 1)], viewOf(totals, { key: undefined }))
    expect(rejects[0]!.message).toContain('for plain records, give "key"')
  })

  test('a row that is a list is taken for a transaction, and the advice works', () => {
    const view = viewOf([], { key: '[0]', deleted: undefined, emit: 'rows' })
    expect(outcome([[1, 'a']], view).rejects[0]!.message).toContain('inside another list')
    expect(run([[[1, 'a']], [[1, 'b']]], view)).toEqual([[[1, 'a']], [[1, 'b']]])
  })

  test('a view whose every record is rejected keeps nothing', () => {
    const runner = new Runner(viewOf([{ orderBy: 'id' }, { limit: 9 }, ...deep]), { onReject() {} })
    runner.push(range(50).map((id) => order(id, null, `${id}`)))
    expect(runner.held().filter(({ count }) => count > 0)).toEqual([])
  })

  test("a step of one's own may reject after its first rows", () => {
    const twice = defineStep('twice', () => ({
      *push(record: { p: number }) {
        yield record
        if (record.p < 0) throw new Error('negative')
        yield record
      },
    }))
    const step = chain(twice(), fromSpec([ofAll('sum')]))
    const { rows, rejects } = outcome(
      [order(1, 1), order(1, -1), order(2, 2)],
      live({ key: 'id', step } as any),
    )
    expect(rows.map(({ after }) => after.x)).toEqual([2, 6])
    expect(rejects).toHaveLength(1)
  })

  test('inside perGroup, a reject loses no rows of its transaction', () => {
    const step = fromSpec([{ perGroup: { step: toSpec(viewOf(totals)) } }])
    const { rows, rejects } = outcome([[order(1, 'x'), order(2, 1)]], step)
    expect([rows.length, rejects.length]).toEqual([1, 1])
  })
})

describe('what is refused', () => {
  const fields = { n: 'count' }
  test.each([
    [{ aggregate: { fields, window: { count: 2 } } }, 'aggregate with "window"'],
    [{ aggregate: { fields, running: true } }, 'aggregate with "running"'],
    [{ group: { by: 'a', sorted: true } }, 'group with "sorted"'],
    [{ unique: { expireAfter: '1s' } }, 'unique with "expireAfter"'],
    [{ unique: { identity: true } }, 'unique with "identity"'],
    [{ join: { on: 'a', within: '1s' } }, 'join with "within"'],
    [[{ orderBy: 'a' }, totals, { limit: 1 }], 'limit without an orderBy'],
    [{ tail: 1 }, 'tail'],
    [{ batch: 1 }, 'batch'],
    [{ annotate: { fields } }, 'annotate'],
    [{ perGroup: { step: [] } }, 'perGroup'],
    [{ live: { step: [] } }, 'live'],
  ])('%j', (step, what) => {
    expect(thrownBy(() => viewOf(step)).message).toContain(`live: "step" cannot hold ${what}`)
  })

  test.each([
    [totals, { key: { left: 'a', right: 'b' } }, 'has no join'],
    [{ join: { on: 'a' } }, { key: { left: 'a' } }, 'needs both'],
    [totals, { key: [] }, 'at least one'],
    [totals, { emit: 'row' }, 'did you mean'],
  ])('%j with %j', (step, options, message) => {
    expect(thrownBy(() => viewOf(step, options)).message).toContain(message)
  })
})

describe('warnings', () => {
  const records = [{ id: 1, shop: 'a', status: 'open', at: { price: 1 }, p: 1 }]
  const misspelt = { aggregate: { fields: { x: { sum: 'at.prise' } } } }

  test.each([
    [totals, { key: 'idd' }, /^live: the path "idd".*mean "id"/],
    [totals, { deleted: { stauts: 'cancelled' } }, /^live: the path "stauts".*mean "status"/],
    [totals, { deleted: { status: 1 } }, /"status" holds text/],
    [misspelt, {}, /^live: aggregate: the path "at.prise".*mean "at.price"/],
    [[{ where: { p: 1 } }, misspelt], {}, /mean "at.price"/],
    [[totals, { orderBy: 'summ' }], {}, /^live: orderBy: .*mean "sum"/],
  ])('%j with %j', (step, options, warning) => {
    for (const input of [records, [records]]) {
      expect(outcome(input, viewOf(step, options)).warnings).toEqual([
        expect.stringMatching(warning),
      ])
    }
  })

  const open = range(100).map((id) => ({ id, shop: 'd', p: 1, isPaid: true, status: 'open' }))

  test.each([
    [{ delted: true }, { deleted: true }, 'deleted'],
    [{ isDeleted: true }, { deleted: 1 }, 'deleted'],
    [{ op: 'd' }, { __op: 'u' }, '__op'],
    [{ op: 'd' }, { type: 'd' }, 'type'],
    [{ phase: { in: ['cancelled'] } }, { status: 'cancelled' }, 'status'],
    [{ 'meta.delted': true }, { meta: { deleted: true } }, 'meta.deleted'],
  ])('"deleted" is %j, and a late record has %j', (deleted, fields, meant) => {
    const view = viewOf(totals, { deleted })
    expect(outcome(open, view).warnings).toEqual([])
    expect(outcome([...open, { id: 1, ...fields }], view).warnings).toEqual([
      expect.stringContaining(`did you mean "${meant}"?`),
    ])
  })

  test('"deleted" holds for every row, since none has its field', () => {
    const { warnings } = outcome(open, viewOf(totals, { deleted: { phase: { ne: 'open' } } }))
    expect(warnings).toEqual([expect.stringContaining('"phase" matched nothing')])
  })

  test('a join that matches nothing, and duplicates without a key', () => {
    const sides = [{ left: { id: 1 } }, { right: { id: '1' } }]
    expect(outcome(sides, viewOf({ join: { on: 'id' } })).warnings[0]).toContain('no key matched')
    const nameless = [{ id: 1, a: null }, { id: 2 }]
    expect(outcome(nameless, viewOf({ unique: { by: 'a' } })).warnings[0]).toContain(
      'no value for "a"',
    )
  })

  test('a running aggregate that feeds another is warned of, and the advice works', () => {
    const orders = [1, 2].map((p) => ({ shop: 'a', p }))
    const running = { aggregate: { ...totals.aggregate, running: true } }
    const later = [{ where: { n: { gt: 0 } } }, { aggregate: { fields: { all: { sum: 'sum' } } } }]
    expect(outcome(orders, fromSpec([running, ...later]))).toMatchObject({
      rows: [{ all: 4 }],
      warnings: [expect.stringMatching(/^aggregate: each update .* inside live/)],
    })
    const advised = { live: { key: 'shop', step: later, emit: 'rows' } }
    expect(outcome(orders, fromSpec([running, advised]))).toMatchObject({
      rows: [[{ all: 1 }], [{ all: 3 }]],
      warnings: [],
    })
    const best = { top: { n: 1, by: 'shop', order: { desc: 'n' } } }
    expect(outcome(orders, fromSpec([running, best, ...later])).warnings).toEqual([])
  })
})

describe('snapshots', () => {
  const records = [{ id: 1, shop: 'a', city: 'x', p: 5, note: 'unread' }]
  const snapshot = snapshotAfter(records, viewOf(totals))

  test('hold only the fields that the step reads', () => {
    expect(snapshot.state).toContain('{"shop":"a","p":5}')
    expect(snapshot.state).not.toContain('unread')
  })

  test('go on under another condition, and behind a new step', () => {
    const changed = chain(fromSpec([{ where: { id: 1 } }]), viewOf(totals, { deleted: { p: 0 } }))
    const resume = upgradeSnapshot(snapshot, changed).snapshot
    expect(run([{ id: 1, p: 0 }], changed, { resume })).toEqual([
      { key: '["a"]', before: { shop: 'a', n: 1, sum: 5 }, after: null },
    ])
  })

  test.each([
    [[{ where: { note: 'x' } }, totals], {}, 'in "step", step 1 was aggregate'],
    [{ aggregate: { by: 'shop', fields: { n: 'count' } } }, {}, '"fields.sum" was'],
    [totals, { key: 'shop' }, '"key" was "id"'],
    [totals, { emit: 'rows' }, '"emit" was'],
  ])('are refused for %j with %j', (step, options, reason) => {
    const view = viewOf(step, options)
    expect(thrownBy(() => upgradeSnapshot(snapshot, view)).message).toContain(reason)
    expect(thrownBy(() => run([], view, { resume: snapshot })).message).toContain(reason)
  })

  test('keep the keys of changes when the parts of "by" change places', () => {
    const byParts = (by: object) => viewOf({ aggregate: { by, fields: { n: 'count' } } })
    const [first, second] = [byParts({ a: 'shop', b: 'city' }), byParts({ b: 'city', a: 'shop' })]
    const [change] = run([gone(1)], second, { resume: snapshotAfter(records, first) })
    expect(change.key).toBe(run(records, first)[0].key)
  })
})

describe('cost', () => {
  const rows = range(2000).map((id) => ({ id, p: id }))

  function counting(hasRemove: boolean) {
    const calls = { count: 0 }
    const change = (sign: number) => (state: number[], value: number) => {
      calls.count++
      state[0]! += sign * value
      return state
    }
    const total = defineAggregator('total', {
      create: () => [0],
      add: change(1),
      remove: hasRemove ? change(-1) : undefined,
      merge: (earlier, later) => [earlier[0]! + later[0]!],
      result: (state) => state,
    })
    const step = aggregate({ by: (row: any) => row.id % 2, fields: { x: total('p') } })
    const changes = run([rows, { id: 1, p: 0 }], live({ key: 'id', step } as any)) as any[]
    return { calls: calls.count - rows.length, ...changes.at(-1) }
  }

  test("an aggregator's remove spares the rest of the group; without it, only that group is done again", () => {
    const change = { before: { x: [1_000_000] }, after: { x: [999_999] } }
    expect(counting(true)).toMatchObject({ calls: 2, ...change })
    expect(counting(false)).toMatchObject({ calls: 1000, ...change })
  })

  test('a step after a sort sees only the rows that changed', () => {
    let seen = 0
    const step = chain(
      orderBy('p' as string),
      fromSpec([{ limit: 1000 }]),
      mapEach(() => ++seen),
    )
    run([rows, { id: 0, p: 5000 }], live({ key: 'id', step } as any))
    expect(seen).toBe(1001)
  })
})
