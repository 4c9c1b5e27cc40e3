import { ExactDecimal } from '@keyfold/core'
import { Decimal } from 'decimal.js'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { thrownBy } from '../../../../test/support.js'
import { expr } from '../expr.js'

const record = {
  price: new ExactDecimal('1.10'),
  ten: new ExactDecimal('10.00'),
  large: new ExactDecimal('99999999999999.99'),
  code: new ExactDecimal('501'),
  library: new Decimal('0.1'),
  big: 9007199254740993n,
}

test.each([
  ['3 * price', '3.30'],
  ['large + 0.02', '100000000000000.01'],
  ['price - 0.1 - library', '0.90'],
  ['price * "1.10"', '1.2100'],
  ['price + big', '9007199254740994.10'],
  ['-price', '-1.10'],
  ['+price', '1.10'],
  ['abs(-price)', '1.10'],
  ['ten / 4', '2.50'],
  ['ten / 0.5', '20.00'],
  ['large / -200', '-499999999999.99995'],
  ['2 / decimal(3)', '0.66666666666666666667'],
  ['-ten % 3', '-1.00'],
  ['round(ten / 3, 2)', '3.33'],
  ['round(price, 3)', '1.100'],
  ['round(-price * 5)', '-6'],
  ['round(code, -2)', '500'],
  ['round(code, -1e15)', '0'],
  ['floor(-price)', '-2'],
  ['ceil(price)', '2'],
  ['max(price, 1, -ten)', '1.10'],
  ['min([large, large - 0.01])', '99999999999999.98'],
  ['large - 99999999999999.99', '0.00'],
  ['decimal(-0.12345678901234567891)', '-0.12345678901234567891'],
])('%s is the decimal %s', (text, digits) => {
  expect(expr(text)(record)).toStrictEqual(new ExactDecimal(digits))
})

test.each<[string, unknown]>([
  [
    '[price == 1.1, price > 1.1, large > large - 0.01, !(price - price)]',
    [true, false, true, true],
  ],
  ['[large == 99999999999999.99, large == 99999999999999.98]', [true, false]],
  ['[price / 0, price % decimal("0.0"), price * gone]', [null, null, null]],
  ['[ten ** 2, sqrt(ten * 10), number(price)]', [100, 10, 1.1]],
  ['[text(price), `${price}`, toJson([price])]', ['1.10', '1.10', '[1.10]']],
  ['[padStart(code, 5, "0"), { 501: "x" }[code]]', ['00501', 'x']],
  ['[3 * "1.10", "0.3" - 0.1, "0.3" % "0.1", library * 3]', [3.3, 0.2, 0, 0.3]],
  ['["0.3" / 0.1, "1" / 3, "1e-2000" * 0.5]', [3, 1 / 3, 0]],
  [
    '[5n == 5, contains([5], 5n), decimal(1e23) == 1e23, 1e23 < decimal(1e23)]',
    [true, true, true, false],
  ],
  ['3 * 1.1', 3 * 1.1],
])('%s', (text, result) => {
  expect(expr(text)(record)).toStrictEqual(result)
})

test.each([
  ['price * 1e300 * 1e300 * 1e300 * 1e300', 'more than 1,000 places'],
  ['price * 1e-300 * 1e-300 * 1e-300 * 1e-300', 'more than 1,000 places'],
  ['round(price, 1e15)', 'more than 1,000 places'],
  ['price + "1"', 'cannot add the decimal 1.10 and "1"'],
  ['price * "much"', 'expected a number'],
  ['price * true', 'expected a number'],
])('%s rejects the record', (text, reason) => {
  expect(thrownBy(() => expr(text)(record)).message).toContain(reason)
})

const Wide = Decimal.clone({ precision: 500, rounding: Decimal.ROUND_HALF_UP })

const decimal = fc
  .tuple(fc.oneof(fc.bigInt(-999n, 999n), fc.bigInt(-(10n ** 30n), 10n ** 30n)), fc.nat(12))
  .map(([units, scale]) => new ExactDecimal(units, scale))
const number = fc.oneof(
  fc.integer(),
  fc.integer().map((cents) => cents / 100),
  fc.double({ min: 1e-9, max: 1e25, noNaN: true }),
)
const pair = fc
  .tuple(decimal, fc.oneof(decimal, number, fc.bigInt()), fc.boolean())
  .map(([a, b, isSwapped]) => (isSwapped ? { a: b, b: a } : { a, b }))

test('arithmetic and comparisons give what decimal.js does', () => {
  const compute = expr<unknown[]>('[a + b, a - b, a * b, a % b, min(a, b), max(a, b)]')
  const compare = expr('[a < b, a == b, a >= b, a + b - b == a]')
  fc.assert(
    fc.property(pair, (values) => {
      const [a, b] = [new Wide(String(values.a)), new Wide(String(values.b))]
      fc.pre(!b.isZero())
      const wanted = [a.plus(b), a.minus(b), a.times(b), a.mod(b), Wide.min(a, b), Wide.max(a, b)]
      const found = compute(values).map((value) => new Wide(String(value)).toFixed())
      expect(found).toEqual(wanted.map((value) => value.toFixed()))
      expect(compare(values)).toEqual([a.lt(b), a.eq(b), a.gte(b), true])
    }),
  )
})

test('a quotient is exact if it ends, and is otherwise right to 20 digits or more', () => {
  const divide = expr<ExactDecimal>('a / b')
  fc.assert(
    fc.property(pair, (values) => {
      const wanted = new Wide(String(values.a)).div(String(values.b))
      fc.pre(wanted.isFinite())
      const found = divide(values)
      const ends = wanted.precision() < 400
      const rounded = ends ? wanted : wanted.toDecimalPlaces(found.scale)
      expect(new Wide(String(found)).toFixed()).toBe(rounded.toFixed())
      if (!ends) expect(String(found.units).replace('-', '').length).toBeGreaterThanOrEqual(20)
    }),
  )
})

test('rounding gives what decimal.js does', () => {
  const compute = expr<unknown[]>('[round(a, places), floor(a), ceil(a), abs(a), -a]')
  fc.assert(
    fc.property(decimal, fc.integer({ min: -5, max: 14 }), (a, places) => {
      const wide = new Wide(String(a))
      const wanted = [
        wide.toNearest(`1e${-places}`),
        wide.floor(),
        wide.ceil(),
        wide.abs(),
        wide.neg(),
      ]
      const found = compute({ a, places }).map((value) => new Wide(String(value)).toFixed())
      expect(found).toEqual(wanted.map((value) => value.toFixed()))
    }),
  )
})

test('text counts by its digits, whether they are few or many, and only the result is rounded', () => {
  const compute = expr('[a * b, a - b, a / b, a % b]')
  const amount = fc
    .tuple(
      fc.oneof(fc.bigInt(1n, 9999n), fc.bigInt(1n, 10n ** 13n)),
      fc.integer({ min: 1, max: 6 }),
    )
    .map(([units, scale]) => String(new ExactDecimal(10n * units + 1n, scale)))
  fc.assert(
    fc.property(amount, fc.oneof(amount, amount.map(Number), fc.integer({ min: 1 })), (a, b) => {
      const wide = new Wide(a)
      const wanted = [wide.times(b), wide.minus(b), wide.div(b), wide.mod(b)].map((each) =>
        each.toNumber(),
      )
      expect(compute({ a, b })).toEqual(wanted)
    }),
  )
})
