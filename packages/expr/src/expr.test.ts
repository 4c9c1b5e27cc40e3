import { configure } from '@keyfold/core'
import { Decimal } from 'decimal.js'
import { DateTime } from 'luxon'
import { describe, expect, test } from 'vitest'
import { thrownBy } from '../../../test/support.js'
import { expr } from './expr.js'

const record = {
  qty: 3,
  price: 0.5,
  name: ' Ada ',
  none: null,
  digits: '12',
  big: 9007199254740993n,
  tags: ['a', 'b'],
  lines: [{ qty: 1 }, { qty: 2 }, {}],
  shop: { city: 'Oslo' },
  'flat.name': 7,
  'Cost $': 1.005,
  class: 'first',
  at: new Date('2024-03-31T22:30:00Z'),
  iso: '2024-03-31T22:30:00Z',
  map: new Map([[1, 'one']]),
  decimal: new Decimal('2.5'),
  luxon: DateTime.fromISO('2024-04-01T00:30:00+02:00', { setZone: true }),
  nan: NaN,
  off: 'FALSE',
  zero: new Decimal(0),
  'box.length': 30,
  box: 'small',
}

const date = (text: string) => new Date(text)

const RESULTS: [string, unknown][] = [
  // Fields
  ['shop.city', 'Oslo'],
  ['shop?.["city"]', 'Oslo'],
  ['gone.a.b', undefined],
  ['flat.name', 7],
  ['[box.length, shop.length, gone.length]', [30, null, null]],
  ['$["Cost $"]', 1.005],
  ['lines[-2].qty + tags.length', 4],
  ['tags[qty - 2]', 'b'],
  ['tags[gone]', undefined],
  ['map[1] + map[qty - 2]', 'oneone'],
  ['{ 3: "three" }[qty]', 'three'],
  ['class == "first" && in == null', true],
  ['$["q" + "ty"]', 3],
  [String.raw`'C:\\dir\t'`, 'C:\\dir\t'],
  // Arithmetic
  ['qty * price + 2 ** 3 - 7 % 4 / 2', 8],
  ['-qty', -3],
  ['digits * 2 + +digits', 36],
  ['decimal * 2', 5],
  ['[!zero, zero ? 1 : 2, zero || 5, (zero && 5) == 0]', [true, 2, 5, true]],
  ['[!decimal, decimal ? 1 : 2, decimal && 5, !tags]', [false, 1, 5, false]],
  ['[qty * gone, none + 1, "a" + none, -gone]', [null, null, null, null]],
  ['[qty / 0, qty % 0, 0 / 0, big % 0, 0 ** -1]', [null, null, null, null, null]],
  ['big + 1', 9007199254740994n],
  ['big - 2 + qty', 9007199254740994n],
  ['[big % 10, big - big, -big]', [3, 0, -9007199254740993n]],
  ['qty * 4503599627370497', 13510798882111491n],
  ['big * price', 4503599627370496],
  ['qty * 1e300', 3e300],
  ['big == 9007199254740993', true],
  ['at - date("2024-03-31")', 81_000_000],
  [
    '[at + 1000, 1000 + at, at - 1000]',
    ['22:30:01', '22:30:01', '22:29:59'].map((time) => date(`2024-03-31T${time}Z`)),
  ],
  ['luxon - at', 0],
  // Comparisons and logic
  ['[gone < 1, gone >= 1, none <= none, nan < 1]', [false, false, false, false]],
  ['[gone == null, none === gone, gone != undefined, qty != null]', [true, true, false, true]],
  ['[digits == 12, qty === 3, qty !== 3, decimal == 2.5]', [false, true, false, true]],
  ['tags == ["a", "b"] && shop == { city: "Oslo" }', true],
  ['at == iso && iso == "2024-04-01T00:30:00+02:00" && luxon == at', true],
  ['iso > "2024-04-01T00:00:00+02:00" && at < "2024-04-01"', true],
  ['big > 9007199254740992 && "a" < "b" && decimal < qty', true],
  ['[none ?? 7, 0 ?? 7, "" || "x", qty && "y", !gone]', [7, 0, 'x', 'y', true]],
  ['qty > 5 ? name * 2 : "few"', 'few'],
  // Lists, objects and templates
  ['[qty, gone]', [3, null]],
  ['{ qty, "a b": none, gone }', { qty: 3, 'a b': null }],
  ['`${qty} x ${none}${gone}${at}\\n${big}`', '3 x 2024-03-31T22:30:00.000Z\n9007199254740993'],
  // Numbers
  ['[round(2.5), round(-2.5), round(-0.2), round(1234.5, -2)]', [3, -3, 0, 1200]],
  ['[round($["Cost $"], 2), round(1.0049999, 2), round(5e-7, 6)]', [1.01, 1, 0.000001]],
  [
    '[round(0.49999999999999994), round(1e21, 2), round(5, -400), round(0.1, 400)]',
    [0, 1e21, 0, 0.1],
  ],
  [
    '[round(big), round(big, -1), floor(big), abs(-big)]',
    [9007199254740993n, 9007199254740990, 9007199254740993n, 9007199254740993n],
  ],
  ['[floor(-price), ceil(-price), abs("-2"), sqrt(9), exp(0), log(1)]', [-1, 0, 2, 3, 1, 0]],
  ['[sqrt(-1), log(0), round(gone), round(1.5, none)]', [null, null, null, null]],
  [
    '[min(qty, 2, 9), max([1, null, big]), min(qty, gone), max([])]',
    [2, 9007199254740993n, null, null],
  ],
  // Text
  ['upper(trim(name)) + lower("É")', 'ADAé'],
  [
    '[length("a😀"), slice("a😀b", 1, 2), slice("abc", -2), split("a😀", "")]',
    [2, '😀', 'bc', ['a', '😀']],
  ],
  [
    '[split("a,,b", ","), split("a, b;c", /[,;] ?/)]',
    [
      ['a', '', 'b'],
      ['a', 'b', 'c'],
    ],
  ],
  ['[replace("a.b.c", ".", "$&"), replace("a1b22", /(\\d)+/, "<$1>")]', ['a$&b$&c', 'a<1>b<2>']],
  [
    '[extract("u/42", /u\\/(\\d+)/), extract("u/42", /\\d+/), extract("u", /\\d/)]',
    ['42', '42', null],
  ],
  [
    '[extract("a=b", /(?<k>.)=(.)/, "k"), extract("a=b", /(.)=(.)/, 2), extract("a", /(b)?a/)]',
    ['a', 'b', null],
  ],
  ['[matches(name, /ada/gi), matches(name, /ada/gi), matches(gone, /a/)]', [true, true, null]],
  ['[startsWith("ab", "a"), endsWith("ab", "a"), contains("ab", "b")]', [true, false, true]],
  [
    '[padStart(501, 5, "0"), padStart("😀", 4, "ab"), padStart("abc", 2)]',
    ['00501', 'aba😀', 'abc'],
  ],
  // Lists
  [
    '[length(tags), slice(tags, 1), contains(tags, "b"), contains([at], iso)]',
    [2, ['b'], true, true],
  ],
  ['[join([1, none, "x"], "-"), sum([0.1, 0.2, 0.3, none]), sum([])]', ['1--x', 0.6, null]],
  ['[keys(shop), values(shop), keys(map)]', [['city'], ['Oslo'], [1]]],
  ['[sum(get($, "lines[*].qty")), get(shop, "city")]', [3, 'Oslo']],
  // Kinds
  ['[number(" 1.5 "), text(qty), text(at)]', [1.5, '3', '2024-03-31T22:30:00.000Z']],
  ['date("31.03.2024 03:00", "DD.MM.YYYY HH:mm", "Europe/Berlin")', date('2024-03-31T01:00Z')],
  ['date("2024-01-01 09:00", null, "Asia/Tokyo")', date('2024-01-01T00:00Z')],
  ['parseJson(\'{"id":9007199254740993}\').id', 9007199254740993n],
  ['toJson({ b: big, 1: [at] })', '{"b":9007199254740993,"1":["2024-03-31T22:30:00.000Z"]}'],
  // Dates
  ['[year(at), month(iso), day(luxon), weekday(at), hour(at)]', [2024, 3, 31, 7, 22]],
  ['[month(at, "Europe/Oslo"), weekday(at, "Europe/Oslo"), hour(at, "Europe/Oslo")]', [4, 1, 0]],
  ['day("2024-03-01", "America/New_York")', 1],
  ['startOf(at, "week", "Europe/Oslo")', date('2024-03-31T22:00Z')],
  ['startOf("2024-03-31T12:00Z", "day", "Europe/Oslo")', date('2024-03-30T23:00Z')],
  ['startOf(at, "hour", "Asia/Kolkata")', date('2024-03-31T22:30Z')],
  [
    '[startOf(at, "quarter"), startOf("1969-12-31T23:59:59Z", "year")]',
    [date('2024-01-01'), date('1969-01-01')],
  ],
  [
    'formatDate(at, "D MMM YY, h:mm:ss.SSS A Z", "Asia/Kolkata")',
    '1 Apr 24, 4:00:00.000 AM +05:30',
  ],
  [
    '[formatDate(iso, "X"), formatDate(1711924200000, "YYYY-MM-DDTHH")]',
    ['1711924200', '2024-03-31T22'],
  ],
]

const REJECTS: [string, string][] = [
  ['1 + (qty + name)', 'in qty + name: cannot add 3 and " Ada "'],
  ['name.length > 2', 'in name.length: text has no members; write length(…)'],
  ['trim(name).length', 'write length(…)'],
  ['!off', 'the text "FALSE" is used as a test'],
  ['off ? 1 : 2', 'used as a test'],
  ['off && qty', 'used as a test'],
  ['digits + 1', 'cannot add "12" and 1'],
  ['qty * 2 > name * 2', 'in name * 2: expected a number, got " Ada "'],
  ['true + 1', 'expected a number, got true'],
  ['nan * 2', 'expected a number, got NaN'],
  ['digits < 9', 'cannot compare "12" with 9'],
  ['iso - iso', 'date(…)'],
  ['at + at', 'expected a number, got a date'],
  ['at + 1e20', 'out of range'],
  ['"x" + upper(qty)', 'in upper(qty): expected text'],
  ['`${tags}`', 'got a list'],
  ['tags[price]', 'a name or a whole number'],
  ['number(big)', 'would lose digits'],
  ['year(20240131)', 'is not guessed'],
  ['year(name)', 'a date or ISO text'],
  ['hour(at, shop.city)', 'IANA time zone'],
  ['parseJson(name)', 'not valid JSON'],
  ['extract(name, /(a)/, 2)', 'no group 2'],
  ['padStart(name, 1e9)', 'longer than 50,000,000'],
]

describe.each([true, false])('with codegen: %s', (codegen) => {
  function build(text: string) {
    configure({ codegen })
    try {
      return expr(text)
    } finally {
      configure({ codegen: true })
    }
  }

  test.each(RESULTS)('%s', (text, result) => {
    expect(build(text)(record)).toStrictEqual(result)
  })

  test.each(REJECTS)('%s rejects the record', (text, reason) => {
    const compute = build(text)
    const { code, message } = thrownBy(() => compute(record))
    expect(message).toContain(reason)
    expect(['wrong-type', 'invalid', 'too-large', 'malformed']).toContain(code)
  })
})
