import { Decimal128 } from 'bson'
import { Decimal } from 'decimal.js'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { snapshotAfter } from '../../../../test/snapshots.js'
import { outcome } from '../../../../test/support.js'
import {
  agg,
  aggregate,
  cast,
  chain,
  ExactDecimal,
  fromSpec,
  orderBy,
  run,
  unique,
  where,
} from '../index.js'

const Wide = Decimal.clone({ precision: 1000 })
const exact = (text: string) => new ExactDecimal(text)

/** Short and long ones, so that some share their nearest number, and some are equal at two scales. */
const texts = fc.oneof(
  fc.stringMatching(/^-?[1-3]\.[05]{1,3}$/),
  fc.stringMatching(/^-?9007199254740992\.0{0,20}[0-2]$/),
  fc.stringMatching(/^-?[1-9]\d{0,30}(\.\d{1,30})?$/),
)
const lists = fc.array(texts, { minLength: 1 })
const placesOf = (text: string) => text.split('.')[1]?.length ?? 0

test.each([
  ['1.10', '1.10'],
  ['-0.050', '-0.050'],
  ['+007', '7'],
  ['.5', '0.5'],
  ['1.50e3', '1500'],
  ['15e-4', '0.0015'],
  [0.1, '0.1'],
  [1e21, '1000000000000000000000'],
  [2n ** 70n, '1180591620717411303424'],
])('%o is %s, as text, in JSON and as a query parameter', (value, digits) => {
  const decimal = new ExactDecimal(value)
  expect([String(decimal), decimal.toJSON(), decimal.toPostgres()]).toEqual([
    digits,
    digits,
    digits,
  ])
  expect(Object.isFrozen(decimal)).toBe(true)
})

test.each([
  ['decimal', ' 1.10 ', exact('1.10')],
  ['decimal', 0.1, exact('0.1')],
  ['decimal', new Decimal('1e-30'), exact('1e-30')],
  ['decimal', Decimal128.fromString('2.50'), exact('2.50')],
  ['bigint', '9007199254740993', 9007199254740993n],
  ['bigint', exact('12.00'), 12n],
  ['number', exact('1.10'), 1.1],
  ['string', exact('1.10'), '1.10'],
] as const)('a cast to %s takes %o', (type, v, expected) => {
  expect(run([{ v }], cast({ v: type }))).toStrictEqual([{ v: expected }])
})

test.each([
  ['decimal', '1,5', 'expected a decimal'],
  ['decimal', NaN, 'expected a decimal'],
  ['decimal', true, 'expected a decimal'],
  ['decimal', '1e999999999', 'more than 1,000 places'],
  ['decimal', `0.${'1'.repeat(1001)}`, 'more than 1,000 places'],
  ['bigint', 1.5, 'expected a whole number'],
  ['bigint', 2 ** 60, 'may have lost digits'],
] as const)('a cast to %s rejects %o', (type, v, reason) => {
  expect(() => run([{ v }], cast({ v: type }))).toThrow(reason)
})

describe('agrees with decimal.js', () => {
  test.each(['sum', 'decimalSum'] as const)(
    'in %s, which has the most places of its values',
    (name) => {
      fc.assert(
        fc.property(lists, (values) => {
          const [{ total }] = run(
            values.map(exact),
            aggregate({ fields: { total: agg[name]('$') } }),
          )
          expect(total).toStrictEqual(
            exact(Wide.sum(...values).toFixed(Math.max(...values.map(placesOf)))),
          )
        }),
      )
    },
  )

  test('in order, as keys and in conditions', () => {
    fc.assert(
      fc.property(lists, texts, (values, bound) => {
        const decimals = values.map(exact)
        expect(run(decimals, orderBy('$')).map(String)).toEqual(
          values.toSorted((a, b) => new Wide(a).cmp(b)),
        )
        expect(run(decimals, unique()).map(String)).toEqual(
          values.filter((a, at) => values.findIndex((b) => new Wide(a).eq(b)) === at),
        )
        expect(run(decimals, where({ $: { gt: exact(bound) } })).map(String)).toEqual(
          values.filter((a) => new Wide(a).gt(bound)),
        )
      }),
    )
  })
})

test('it is the same key as an equal number, or decimal of another library', () => {
  expect(run([exact('1.10'), 1.1, new Decimal('1.1'), exact('1.1')], unique())).toEqual([
    exact('1.10'),
  ])
})

test('it is one value to a wildcard, and a comparison with text is pointed out', () => {
  expect(run([{ v: exact('1.10') }], fromSpec([{ select: { all: '$..*' } }]))).toEqual([
    { all: [exact('1.10')] },
  ])
  const onWarning = vi.fn()
  run([{ v: exact('1.10') }], fromSpec([{ where: { v: '1.10' } }]), { onWarning })
  expect(onWarning).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('holds numbers'))
})

test('beside a decimal, decimalSum counts each number as it is written', () => {
  const [{ total }] = run(
    [0.1, 0.2, '0.125', 5n, exact('1.00')],
    aggregate({ fields: { total: agg.decimalSum('$') } }),
  )
  expect(total).toStrictEqual(exact('6.425'))
})

test('a snapshot keeps decimals in keys, in lists and in sums', () => {
  const step = fromSpec([
    { aggregate: { by: '$', fields: { s: { sum: '$' }, d: { decimalSum: '$' }, all: 'list' } } },
  ])
  const values = ['1.10', '99999999999999.99', '1.1', '99999999999999.990'].map(exact)
  const { snapshot } = snapshotAfter(values.slice(0, 2), step)
  expect(run(values.slice(2), step, { resume: snapshot })).toStrictEqual(run(values, step))
})

describe('a decimalSum that no number holds', () => {
  const records = ['a', 'b'].flatMap((k) => [
    { k, v: '99999999999999.97' },
    { k, v: 0.02 },
  ])
  const total = { decimalSum: 'v' }

  test.each([
    { aggregate: { by: 'k', fields: { total } } },
    { aggregate: { by: 'k', sorted: true, fields: { total } } },
    { aggregate: { by: 'k', running: true, fields: { total } } },
    { aggregate: { window: { count: 2 }, fields: { total } } },
    { pivot: { by: 'k', column: 'k', value: total } },
    { nest: { by: 'k', leaf: total } },
    { annotate: { by: 'k', fields: { total } } },
    { annotate: { by: 'k', fields: { total: { running: total } } } },
    { annotate: { by: 'k', fields: { total: { rolling: { of: total, size: 2 } } } } },
  ])('is pointed out once by %j, and the cast that is named mends it', (spec) => {
    const onWarning = vi.fn()
    run(records, fromSpec([spec]), { onWarning })
    expect(onWarning).toHaveBeenCalledExactlyOnceWith(
      expect.stringContaining('{cast: {"v": "decimal"}}'),
    )
    const rows = run(records, chain(cast({ v: 'decimal' }), fromSpec([spec])), { onWarning })
    expect(JSON.stringify(rows)).toContain('"99999999999999.99"')
    expect(onWarning).toHaveBeenCalledOnce()
  })

  test('and one that a number holds is not', () => {
    const onWarning = vi.fn()
    run([{ v: 1e20 }, { v: 12e18 }], fromSpec([{ aggregate: { fields: { total } } }]), {
      onWarning,
    })
    expect(onWarning).not.toHaveBeenCalled()
  })
})

test('a sum that outgrows the bound on digits says so', () => {
  const nines = exact('9'.repeat(1000))
  expect(() => outcome([nines, nines], aggregate({ fields: { total: agg.sum('$') } }))).toThrow(
    'more than 1,000 places',
  )
})
