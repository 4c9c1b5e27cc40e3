import {
  agg,
  aggregate,
  assign,
  cast,
  ExactDecimal,
  orderBy,
  perGroup,
  prune,
  where,
  type Step,
} from '@keyfold/core'
import { dateOf, linksOf, Watch, type Warning } from '@keyfold/core/internal'
import { describe, expect, test } from 'vitest'
import { outcome, thrownBy } from '../../../../test/support.js'
import { expr } from '../expr.js'

const records = [
  {
    id: 1,
    'first name': 'Ada',
    name: 'Ada',
    email: null,
    note: '',
    zip: '01234',
    paid: 'true',
    day: '2024-03-05',
    typed: dateOf(Date.UTC(2024, 2, 5), 'day'),
    at: '2024-03-05T09:30:00Z',
    us: '3/5/2024',
    long: '12345678901234567890123',
    short: '5',
    cost: '99999999999999.99',
    price: new ExactDecimal('1.10'),
    tags: ['a'],
    ids: [1, 2],
    either: 1,
  },
  {
    id: 3,
    'first name': 'Bo',
    name: 'Bo',
    email: 'b@x',
    note: null,
    zip: '10001',
    paid: 'false',
    day: '2024-04-01',
    typed: dateOf(Date.UTC(2024, 3, 1), 'day'),
    at: '2024-04-01T10:00:00Z',
    us: '12/1/2023',
    long: '9',
    short: '10',
    cost: '1.10',
    price: new ExactDecimal('2.00'),
    tags: [],
    ids: [],
    either: [1, 2],
  },
]

function tried(text: string) {
  const { rows, rejects, warnings } = outcome(records, assign({ x: expr(text) }))
  expect(rejects.map(({ message }) => message)).toEqual([])
  return { values: rows.map(({ x }) => x), warnings }
}

/** What is written; the right way, which the message must show; and what that gives. */
type Case = [text: string, advice: string, values?: unknown[]]

/** The advice must be quiet, and right. Without values, it is no whole expression. */
function expectToWork(advice: string, values: unknown[] | undefined) {
  if (values !== undefined) expect(tried(advice)).toEqual({ values, warnings: [] })
}

test.each<Case>([
  ['year(day) == "2024"', 'year(day) == 2024', [true, true]],
  ['"03" !== month(day)', 'month(day) != 3', [false, true]],
  ['contains(["3", "5"], month(day))', 'contains([3, 5], month(day))', [true, false]],
  ['formatDate(day, "YYYY") == 2024', 'formatDate(day, "YYYY") == "2024"', [true, true]],
  ['id * 2 + 1 == "3"', 'id * 2 + 1 == 3', [true, false]],
  ['length(name) == trim(short)', 'length(name) == number(trim(short))', [false, false]],
  ['!email == "x"', 'email != "x"', [true, true]],
  ['!email == null', 'email != null', [false, true]],
  ['(id > 1) == "true"', '(id > 1) == true', [false, true]],
  ['lower(name) == ["bo"]', 'contains(["bo"], lower(name))', [false, true]],
  ['split(name, " ") != "Bo"', '!contains(split(name, " "), "Bo")', [true, false]],
  ['id == 1 == 1', 'do not chain'],
  ['date(day) == 20240305', '"2024-01-31"'],
  ['formatDate(day, "YYYY-mm-DD")', '"YYYY-MM-DD"'],
  ['formatDate(day, "mm/DD/YY HH:mm")', '"MM/DD/YY HH:mm"'],
  ['formatDate(day, "YYYYmm")', '"YYYYMM"'],
  ['formatDate(at, "YYYY-mm-DD HH:MM")', '"YYYY-MM-DD HH:mm"'],
  ['formatDate(at, "HH:MM:ss")', '"HH:mm:ss"'],
  ['date(us, "mm/DD/YYYY")', '"MM/DD/YYYY"'],
])('%s is refused', (text, advice, values) => {
  const { code, message } = thrownBy(() => expr(text))
  expect([code, message]).toEqual(['bad-option', expect.stringContaining(advice)])
  expectToWork(advice, values)
})

test.each<Case>([
  ['"first name" == "Ada"', '$["first name"]', ['Ada', 'Bo']],
  ['id > 0 && lower(`first name`) != "ada"', '$["first name"]'],
  ['startsWith("first name", "A")', '$["first name"]'],
  ['contains(["Ada"], "first name")', '$["first name"]'],
  ['"first name" ?? name', '$["first name"]'],
  ['id == [1, 2]', 'contains([1, 2], id)', [true, false]],
  ['tags != "a"', '!contains(tags, "a")', [false, true]],
  ['zip == 10001', 'zip == "10001"', [false, true]],
  ['zip == 10001 && length(zip) > 1', 'zip == "10001"'],
  ['slice(zip, 0, 1) == 1', 'slice(zip, 0, 1) == "1"', [false, true]],
  ['contains([10001], zip)', 'contains(["10001"], zip)', [false, true]],
  ['contains(ids, "2")', 'contains(ids, 2)', [true, false]],
  ['paid == true', 'paid == "true"', [true, false]],
  ['price == "1.10"', 'price == 1.10', [true, false]],
  ['id == short', 'id == number(short)', [false, false]],
  ['email == ""', 'email == null', [true, false]],
  ['trim(email) != ""', '(trim(email) ?? "") != ""', [false, true]],
  ['length(email) == 0', 'email == null'],
  ['contains(["", "n/a"], email)', 'email == null'],
  ['contains([null, "x"], email)', 'email == null'],
  ['email > null', 'email != null', [false, true]],
  ['id > id', 'lag'],
  ['lower(name) == "Ada"', 'write "ada"'],
  ['contains(upper(name), "d")', 'write "D"'],
  ['contains([0, 6], weekday(day))', '7 for Sunday'],
  ['hour(at) >= 24', '0 to 23'],
  ['id != 1 || id != 3', 'id != 1 && id != 3', [false, false]],
  ['name == "Ada" && id > 0 && name == "Bo"', 'name == "Ada" || name == "Bo"', [true, true]],
  ['id < 2 && 5 < id', 'id < 2 || 5 < id', [true, false]],
  ['day > "2024-03-31" || day < "2024-05-01"', '&&'],
  ['day > "3/2/2024"', '"2024-01-31"'],
  ['typed > "3/2/2024"', '"2024-01-31"'],
  ['day >= "2024-3-9"', '"2024-03-09"'],
  ['typed == "5 Mar 2024"', '"2024-03-05"'],
  ['day == "2024-03"', 'startsWith(text(day), "2024-03")', [true, false]],
  ['day <= "2024-03"', 'a whole date'],
  ['us > "2024-01-01"', 'date(us, "DD/MM/YYYY")'],
  ['us > "1/1/2024"', 'date(us, "DD/MM/YYYY")'],
  ['us == day', 'date(us, "DD/MM/YYYY")'],
  ['at == "2024-03-05"', 'formatDate(at, "YYYY-MM-DD") == "2024-03-05"', [true, false]],
  ['long > short', 'decimal(long) > decimal(short)', [true, false]],
  ['short > "9"', 'decimal(short) > 9', [false, true]],
  ['id / max(id)', '{ fields: { max: { max: id } } }'],
  ['min(day)', 'annotate'],
  ['formatDate(day, "mm")', 'write "MM"'],
  ['formatDate(at, "YYYY-MM-DD hh:mm")', 'write "YYYY-MM-DD HH:mm"'],
  ['day + "1d"', 'date(day) + 1 * 86400000', [new Date('2024-03-06'), new Date('2024-04-02')]],
  ['typed + "2 hours"', 'date(typed) + 2 * 3600000'],
  ['day + "1 month"', 'no fixed length'],
  ['date(day) + 7', 'date(day) + 7 * 86400000'],
  [
    'long + short',
    'decimal(long) + decimal(short)',
    [new ExactDecimal('12345678901234567890128'), new ExactDecimal('19')],
  ],
  ['long + short + short', 'text(long) + short', ['123456789012345678901235', '910']],
  ['cost * 1', 'decimal(cost)'],
  ['id * 1.1 * price', 'decimal(id)'],
  ['price * (1 - 0.9)', 'decimal(1)'],
])('%s gets one warning', (text, advice, values) => {
  expect(tried(text).warnings).toEqual([expect.stringContaining(advice)])
  expectToWork(advice, values)
})

test.each([
  'id * id > 10 && id + 1 > 2',
  '1 == 1 && name == "first name"',
  'zip == 10001 || zip == "10001"',
  'contains([1, "10001"], zip)',
  'id == "n/a" ? 0 : id * 2',
  'id == "" || id == null',
  'either == [1, 2]',
  'contains([], lower(name)) || contains([], id)',
  'tags == ["a"] || contains(tags, "b") || contains(name, "d")',
  '!email == true',
  'note == "" || name == ""',
  'email == "" || email == null',
  '!email || trim(email) == ""',
  '(email ?? "") == ""',
  'length(email) > 0 && length(tags) == 0',
  'hour(at) >= 0 && hour(at) < 24',
  'id < 1 || id > 2 || id == 2',
  'id < 0 || id >= 0',
  'id >= 1 && id <= 1 && id != 2',
  'name != "Ada" && name != "Bo"',
  'day >= "2024-03" && typed < "2025" && day <= "2024-02-31"',
  'day == "2024-03-05" || typed == "2024-04-01T00:00Z" || typed == day',
  'day != "unknown" && us == "3/5/2024" && zip == "2024" && name > "B"',
  'date(at) > typed && at > "2024-01-01"',
  'zip >= "10000" && contains(trim(name), " ")',
  '[max(ids), max(id, 0), min(either)]',
  '[formatDate(at, "mm"), formatDate(at, "mm:ss"), formatDate(at, "DD HH:mm"), formatDate(at, "hh:mm")]',
  '[formatDate(at, "YYYYMMDDHHmmss"), formatDate(at, "HH:mm DD"), formatDate(at, "D MMM, hh:mm A")]',
  '[day + "T00:00", day + " " + name, name + "1d", name + short, zip + short, `${long}${short}`]',
  '[date(at) + 100, date(day) - 1, typed + 86400000]',
  '[price * id * 1.1, price * (1 + 0.25), short * 1.5, long * 2, price + 0.1]',
])('%s is quiet', (text) => {
  expect(tried(text).warnings).toEqual([])
})

describe('a warning reaches', () => {
  const slip = expr('id / max(id)')
  test.each<[string, Step<any>]>([
    ['where', where(slip)],
    ['a condition inside another', where({ not: slip })],
    ['an aggregator, once', aggregate({ fields: { a: agg.sum(slip), b: agg.max(slip) } })],
    ['a key', aggregate({ by: { slip }, fields: {} })],
    ['an order', orderBy(slip)],
    ['the runs of perGroup, once', perGroup({ by: 'name', step: where(slip) })],
    ['prune, whose condition sees the matches', prune({ path: 'ids[*]', where: expr('$ == "1"') })],
  ])('%s', (_, step) => {
    expect(outcome(records, step).warnings).toHaveLength(1)
  })
})

test('one late record is enough to raise a doubt about empty text, or to dispel one', () => {
  const full = Array.from({ length: 3000 }, () => ({ a: 'x' }))
  const warningsFor = (...rows: object[]) => outcome(rows, where(expr('a == ""'))).warnings
  expect(warningsFor(...full, { a: null }, ...full)).toHaveLength(1)
  expect(warningsFor({ a: null }, ...full, { a: '' })).toEqual([])
})

test('what one thread has seen dispels the doubt of another', () => {
  const [link] = linksOf(where(expr('max(a) > 1')))
  function warningsOf(...values: unknown[]) {
    const warnings: Warning[] = []
    const whole = new Watch(link!, { warn: (warning) => warnings.push(warning) })
    for (const a of values) {
      const piece = new Watch(link!, { warn() {} })
      piece.see({ a })
      whole.merge(structuredClone(piece.save()))
    }
    whole.report('end')
    return warnings.map(({ code }) => code)
  }
  expect([warningsOf(1, 2), warningsOf(1, [2])]).toEqual([['misleading-value'], []])
})

test('a part that a test keeps from some records rejects none of them', () => {
  const rows = Array.from({ length: 200 }, () => ({ kind: 'word', a: 'x' }))
  const step = where(expr('kind == "day" && max(date(a)) > 1'))
  expect(outcome(rows, step)).toEqual({ rows: [], rejects: [], warnings: [] })
})

test('a duration beside a date, the sum of one number and a quoted name are rejects with advice', () => {
  const reasonOf = (text: string) => thrownBy(() => expr(text)(records[0])).message
  expect(reasonOf('date(day) + "1d"')).toContain('+ 1 * 86400000')
  expect(reasonOf('typed - "2w"')).toContain('- 2 * 604800000')
  expect(reasonOf('"Unit price" * id')).toContain('write $["Unit price"]')
  expect(reasonOf('"Unit price" > 5')).toContain('write $["Unit price"]')
  expect(reasonOf('sum(id)')).toContain('annotate')
})

test('cast refuses mm for the month, too', () => {
  expect(() => cast({ a: { type: 'date', format: 'DD.mm.YYYY' } })).toThrow('write "DD.MM.YYYY"')
})
