import { ExactDecimal, KeyfoldError } from '@keyfold/core'
import { dateOf } from '@keyfold/core/internal'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { deepFreeze } from '../../../test/support.js'
import { expr } from './expr.js'
import { FUNCTIONS } from './functions/table.js'
import { generate } from './generate.js'
import { interpret } from './interpret.js'
import { check } from './syntax/check.js'
import type { Tree } from './tree.js'

const SECRETS = ['constructor', '__proto__', 'prototype', 'toString', 'valueOf', 'globalThis']
const OPERATORS = '+ - * / % ** == != === !== < <= > >= && || ??'.split(' ')

const leaf = fc.oneof(
  fc.constantFrom('a', 'b', 'c', 'a', 'b', 'c', '$', 'a.b', 'a[0]', 'a[b]'),
  fc.constantFrom('0', '1', '2', '0.5', '9007199254740991', '1e308', '3n', 'null', 'true'),
  fc.constantFrom('""', '"a"', '"7"', '"2024-01-01"', '"day"', '"YYYY"', '"UTC"'),
  fc.constantFrom(...SECRETS, ...SECRETS.map((name) => `"${name}"`), 'process', 'record', 'plain'),
)

const { text } = fc.letrec<{ text: string }>((tie) => ({
  text: fc.oneof(
    { maxDepth: 3 },
    leaf,
    {
      weight: 4,
      arbitrary: fc
        .tuple(tie('text'), fc.constantFrom(...OPERATORS), tie('text'))
        .map(([left, operator, right]) => `((${left}) ${operator} (${right}))`),
    },
    fc
      .tuple(
        fc.constantFrom(
          '-A',
          '!A',
          '+A',
          'A ? B : C',
          '[A, B]',
          '{ x: A, __proto__: B }',
          '`${A}-${B}`',
          'A[B]',
          'A.constructor',
          'get(A, B)',
        ),
        tie('text'),
        tie('text'),
        tie('text'),
      )
      .map(([form, A, B, C]) => form.replace(/[ABC]/g, (name) => `(${{ A, B, C }[name]})`)),
    fc
      .tuple(fc.constantFrom(...FUNCTIONS), tie('text'), tie('text'), tie('text'), fc.nat(2))
      .map(([[name, { parameters, usage }], a, b, c, leftOut]) => {
        const optional = usage.split('?').length - 1
        const used = parameters.slice(0, parameters.length - Math.min(leftOut, optional))
        return `${name}(${used.map(({ pattern }, index) => (pattern ? '/(a)|7/' : [a, b, c][index]))})`
      }),
  ),
}))

const value = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.constantFrom(0.5, -0, NaN, Infinity, 2 ** 53 - 1, 2 ** 53, 2n ** 60n, null, undefined, false),
  fc.constantFrom('', 'a', '7', '2024-01-01T00:00Z', new Date('2024-01-01'), ...SECRETS),
  fc.constantFrom(new ExactDecimal('1.10'), new ExactDecimal('0'), dateOf(0, 'day')),
  fc.constantFrom([1, 'a'], { b: 2 }, new Map([['b', 1]])),
)

const records = fc.array(fc.record({ a: value, b: value, c: value }, { noNullPrototype: true }), {
  minLength: 12,
  maxLength: 12,
})

/** The result, or the error's message. Any error but our own fails the test. */
function attempt(act: () => unknown) {
  try {
    return { result: act() }
  } catch (error) {
    if (!(error instanceof KeyfoldError) || error.code === 'thrown') throw error
    return { message: error.message }
  }
}

function isData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function'
  const prototype = Object.getPrototypeOf(value)
  const isKnown = [Object, Array, Date, Map, ExactDecimal].some(
    (type) => prototype === type.prototype,
  )
  return isKnown && value !== Array.prototype && Object.values(value).every(isData)
}

test('generated code gives what its plain twin gives, and that is only ever data', () => {
  let results = 0
  fc.assert(
    fc.property(fc.array(text, { minLength: 6, maxLength: 6 }), records, (texts, records) => {
      for (const text of texts) {
        const tree = attempt(() => check(text).tree).result as Tree | undefined
        if (tree === undefined) continue
        const plain = interpret(tree)
        // Generated code hands a record to the twin only to have it rejected.
        const generated = generate(tree, () => 'rejected')!
        for (const record of deepFreeze(records)) {
          const { result, message } = attempt(() => plain(record))
          expect(generated(record), text).toStrictEqual(message === undefined ? result : 'rejected')
          expect(isData(result), text).toBe(true)
          if (result !== undefined && result !== null) results++
        }
      }
    }),
  )
  expect(results).toBeGreaterThan(1500)
})

test('any text is an expression or a clear mistake', () => {
  const token = fc.oneof(
    leaf,
    fc.constantFrom(
      ...OPERATORS,
      ...'()[]{}`"\'\\.,:;?=!#@\n\u2028',
      '${',
      '?.',
      '=>',
      '...',
      '/*',
      '*/',
    ),
    fc.constantFrom(
      ...FUNCTIONS.keys(),
      'async ',
      'import',
      'new ',
      'class ',
      'this',
      'get ',
      '\\u{61}',
    ),
  )
  const damaged = fc
    .tuple(text, fc.nat(60), fc.nat(2), token)
    .map(([text, at, drop, insert]) => text.slice(0, at) + insert + text.slice(at + drop))
  const soup = fc.array(token, { maxLength: 8 }).map((tokens) => tokens.join(''))
  fc.assert(
    fc.property(fc.array(fc.oneof(damaged, soup), { minLength: 20, maxLength: 20 }), (texts) => {
      for (const text of texts) {
        const { result, message = '' } = attempt(() => expr(text)({ a: { b: 1 }, b: 'x', c: 2 }))
        expect(isData(result), text).toBe(true)
        expect(message).toMatch(/^(?:|in [^\n]*)$/)
      }
    }),
  )
})

test('text and names stay text, whatever they hold', () => {
  const unit = fc.constantFrom(...'"\'`\\\n\u2028.[]*$ ', '${', '*/', ');throw 1//', '__proto__')
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 5 }), (name) => {
      const quoted = JSON.stringify(name)
      const compute = expr(`{ ${quoted}: $[${quoted}] + ${quoted} }`)
      expect(Object.entries(compute({ [name]: '>' }) as object)).toEqual([[name, `>${name}`]])
    }),
  )
})

test.each([
  ['text', (inner: string) => `replace(${inner}, "a", "${'a'.repeat(50)}")`],
  ['JSON', (inner: string) => `toJson(${inner})`],
  ['matches', (inner: string) => `get(${inner}, "$..*")`],
])('%s cannot be multiplied without end', (_, wrap) => {
  let text = 'a'
  for (let depth = 0; depth < 90; depth++) text = wrap(text)
  const deep = JSON.parse(`${'['.repeat(30)}${']'.repeat(30)}`)
  expect(() => expr(text)({ a: text.startsWith('get') ? deep : 'a' })).toThrow(
    /longer than|more than/,
  )
})
