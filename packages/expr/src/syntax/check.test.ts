import { expect, test } from 'vitest'
import { thrownBy } from '../../../../test/support.js'
import { expr } from '../expr.js'

// Each text has ▸ where the message must have it.
test.each([
  ['a.▸toUpperCase() == "X"', 'there are no methods; write upper(a)'],
  ['Math.▸round(a * 2)', 'write round(a * 2)'],
  ['/x/.▸test(a)', 'write matches(a, /x/)'],
  ['a.▸map(b)', 'get(a, "[*].qty")'],
  ['a ▸= 1', 'write == to compare'],
  ['a > 1 && b ▸= 1', 'write == to compare'],
  ['lower(a) ▸= "x"', 'write == to compare'],
  ['a > 1 ▸AND b', 'write && for "and"'],
  ['(a ▸or b)', 'write || for "or"'],
  ['not ▸a', 'write !(…)'],
  ['a <▸> 1', 'write !='],
  ['a ▸in (1, 2)', 'contains([1, 2], a)'],
  ['a ▸IS NULL', 'a == null'],
  ['a ▸=~ "x"', 'matches('],
  ['a ▸if b else c', 'test ? a : b'],
  ['a ?? b ▸|| c', 'cannot be mixed'],
  ['-a ▸** 2', 'needs brackets'],
  ['split(a, ▸"\\s+")', 'between slashes'],
  ['a ▸^ 2', 'write **'],
  ['a ▸| length', 'no pipes'],
  ['a ▸// 2', 'floor(a / b)'],
  ['a▸ . b', 'write + to join'],
  ['▸.price', 'without the dot'],
  ['▸$price * 2', 'write price, with no $'],
  ['$▸{price}', 'bare name'],
  ['Unit ▸price > 5', 'write $["Unit price"]'],
  ['round(Cost ▸Total $)', 'write $["Cost Total $"]'],
  ['lines[▸*].qty', 'get($, "lines[*].qty")'],
  ['▸1 < a < 9', 'do not chain'],
  ['day == ▸2024-11-30', 'in quotes'],
  ['zip == ▸010', 'cannot start with 0'],
  ['▸uper(a)', 'did you mean "upper"?'],
  ['▸strlen(a)', 'did you mean "length"?'],
  ['▸coalesce(a, b)', 'a ?? b'],
  ['▸round()', 'round(x, digits?)'],
  ['▸lower(a, b)', 'lower(text)'],
  ['matches(a, ▸"x")', 'between slashes'],
  ['a == ▸/x/', 'only in matches'],
  ['matches(a, ▸/(a)\\1/)', 'no backreferences'],
  ['matches(a, ▸/(?=.*a)/)', 'must be short'],
  ['matches(a, ▸/(a{200}){200}/)', 'too large'],
  ['hour(t, ▸"Mars/Olympus")', 'IANA time zone'],
  ['startOf(t, ▸"moth")', 'did you mean "month"?'],
  ['formatDate(t, ▸"%Y")', 'has no token "Y"'],
  ['get(a, ▸"b[")', 'path'],
  ['{ a: 1, ▸a: 2 }', 'two fields are named "a"'],
  ['▸this.a', '$ is the record'],
  ['new ▸Date()', 'not available'],
  ['▸a => a', 'no functions of your own'],
  ['a▸; b', 'expected an operator or the end'],
  ['qty *▸', 'it ends too soon'],
  ['▸"abc', 'unterminated string'],
  ['id == 1 || ▸2', 'contains([1, 2], a)'],
  ['a || k == "x" || ▸"y"', 'contains([1, 2], a)'],
  ['▸', 'it is empty'],
])('%s', (marked, advice) => {
  const { code, message } = thrownBy(() => expr(marked.replace('▸', '')))
  expect(message).toContain(`${marked} (character ${marked.indexOf('▸') + 1})`)
  expect(message).toContain(advice)
  expect(code).toBe('bad-option')
})

test.each([
  ['(', 'a', ')'],
  ['[', 'a', ']'],
  ['{a:', 'a', '}'],
  ['`${', 'a', '}`'],
  ['abs(', 'a', ')'],
  ['!', 'a', ''],
  ['a+', 'a', ''],
  ['a**', 'a', ''],
  ['a?a:', 'a', ''],
  ['', 'a', '.a'],
])('%s%s%s can be nested 100 deep, and no deeper', (opening, middle, closing) => {
  const nested = (depth: number) => opening.repeat(depth) + middle + closing.repeat(depth)
  expect(() => expr(nested(100))({ a: null })).not.toThrow()
  for (const depth of [101, Math.floor(9999 / (opening + closing).length)])
    expect(() => expr(nested(depth))).toThrow('more than 100 levels')
})

test.each([`a=>${'{'.repeat(9000)}`, `a=>{let ${'['.repeat(9000)}`, `/${'('.repeat(9000)}/`])(
  'deep syntax that is refused anyway does not overflow the stack: case %#',
  (text) => expect(() => expr(text)).toThrow('more than 100 levels'),
)

test('the text can have 10,000 characters', () => {
  const list = `[${'a,'.repeat(4999)}]`
  expect(expr(list)({ a: 1 })).toHaveLength(4999)
  expect(() => expr(`${list} `)).toThrow('longer than 10,000 characters')
})
