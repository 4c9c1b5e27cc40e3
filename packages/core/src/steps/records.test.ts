import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { deepFreeze, outcome, range } from '../../../../test/support.js'
import {
  assign,
  cast,
  explode,
  fromSpec,
  lookup,
  omit,
  rename,
  run,
  select,
  split,
  unpivot,
  validate,
  type Step,
} from '../index.js'
import { fieldNames, recordOf } from '../record/fields.js'

function rowsOf(record: unknown, step: Step<any>) {
  return run([deepFreeze(record)], step)
}

function rejectOf(record: unknown, step: Step<any>) {
  const { rows, rejects } = outcome([record], step)
  expect(rows).toEqual([])
  return rejects[0]!
}

test('select keeps matches in their places', () => {
  expect(
    rowsOf({ xs: [{ a: 1, b: 2 }, { a: 3 }], 'p.q': 1, z: 0 }, select(['xs[*].a', 'p.q'])),
  ).toEqual([{ xs: [{ a: 1 }, { a: 3 }], 'p.q': 1 }])
  expect(rowsOf({ a: 1 }, select({ 'x.y': 'a', gone: 'b' }))).toStrictEqual([{ x: { y: 1 } }])
  expect(rowsOf({ a: null }, select(['a', 'b']))).toStrictEqual([{ a: null }])
})

describe('assign', () => {
  test('all selectors see the record as it came', () => {
    expect(rowsOf({ a: 1, b: 2 }, assign({ a: 'b', b: 'a', c: 'gone' }))).toStrictEqual([
      { a: 2, b: 1 },
    ])
  })

  test('the copier compiled for a repeated shape equals the plain one', () => {
    const odd = [
      { b: 1, a: 2 },
      { a: 1 },
      { a: 1, b: undefined },
      { a: 1, b: 2, z: 3 },
      JSON.parse('{"a":1,"b":2,"__proto__":3}'),
    ]
    const records = [
      ...range(200).map((a) => ({ a, b: -a })),
      ...odd,
      ...range(200).map(() => odd[4]),
    ]
    const make = () => assign<any, { a: 'b'; c: 'a' }>({ a: 'b', c: 'a' })
    expect(JSON.stringify(run(records, make()))).toBe(
      JSON.stringify(records.flatMap((each) => rowsOf(each, make()))),
    )
  })
})

test('omit takes indexes as they were before any removal', () => {
  expect(rowsOf({ xs: [0, 1, 2, 3] }, omit(['xs[0]', 'xs[1]', 'xs[-1]']))).toEqual([{ xs: [2] }])
})

describe('rename', () => {
  test('swaps, moves, and keeps a field in its place', () => {
    const [row] = rowsOf(
      { a: 1, b: 2, c: 3, d: { e: 4 } },
      rename({ a: 'b', b: 'a', c: 'x', 'd.e': 'y', gone: 'z' }),
    )
    expect(JSON.stringify(row)).toBe('{"b":1,"a":2,"x":3,"d":{},"y":4}')
  })

  test('rejects a record whose target is taken', () => {
    expect(rejectOf({ a: 1, b: null }, rename({ a: 'b' }))).toMatchObject({
      code: 'conflict',
      path: 'b',
    })
  })
})

test('integer-like fields keep their order through other steps', () => {
  const record = recordOf([
    ['site', 'A'],
    ['2031', 5],
    ['x', 0],
    ['2030', 3],
  ])
  const step = fromSpec([
    { omit: ['x'] },
    { assign: { z: 'site' } },
    { assign: { 1: 'site' } },
    { rename: { 2031: '7' } },
    'flatten',
  ])
  expect(fieldNames(rowsOf(record, step)[0] as object)).toEqual(['site', '7', '2030', 'z', '1'])
})

test('explode numbers its items, can keep empty records, and overwrites nothing', () => {
  const step = explode({ path: 'xs', as: 'x', index: 'i', keepEmpty: true })
  expect(rowsOf({ xs: ['a', null] }, step)).toEqual([
    { x: 'a', i: 0 },
    { x: null, i: 1 },
  ])
  expect(rowsOf({ id: 1, xs: [] }, step)).toEqual([{ id: 1 }])
  expect(rejectOf({ xs: [1, 2], i: 9 }, step).code).toBe('conflict')
  expect(rowsOf([1, 2], explode('$'))).toEqual([1, 2])
})

test('split', () => {
  expect(rowsOf({ a: 'x,,y' }, split({ path: 'a', on: ',' }))).toEqual([{ a: ['x', '', 'y'] }])
  expect(rowsOf({ a: 'x' }, split({ path: 'a', on: ',', into: ['a', 'b'] }))).toStrictEqual([
    { a: 'x' },
  ])
  expect(rowsOf({}, split({ path: 'a', on: ',' }))).toEqual([{}])
  expect(rejectOf({ a: 5 }, split({ path: 'a', on: ',' })).code).toBe('wrong-type')
  expect(rejectOf({ a: 'x', b: 1 }, split({ path: 'a', on: ',', into: ['b'] })).code).toBe(
    'conflict',
  )
})

describe('cast', () => {
  const to = (target: unknown) => fromSpec([{ cast: { v: target } }])
  const format = (spelling: string) => ({ type: 'date', format: spelling })

  test.each<[unknown, unknown, unknown]>([
    ['number', ' -1.5e3 ', -1500],
    ['number', 5n, 5],
    ['number', null, null],
    ['string', 2n ** 64n, '18446744073709551616'],
    ['string', new Date(0), '1970-01-01T00:00:00.000Z'],
    ['boolean', 'TRUE', true],
    ['boolean', 0, false],
  ])('to %s from %o', (target, value, expected) => {
    expect(rowsOf({ v: value }, to(target))).toEqual([{ v: expected }])
  })

  test.each<[unknown, unknown, string]>([
    ['date', '2024-03-05', '2024-03-05T00:00Z'],
    ['date', '2024-03-05 14:30', '2024-03-05T14:30Z'],
    ['date', '2024-03-05T14:30:00.123456+02:00', '2024-03-05T12:30:00.123Z'],
    ['date', '2024/3/5 2:30 pm', '2024-03-05T14:30Z'],
    ['date', 'Mar 05 2024', '2024-03-05T00:00Z'],
    ['date', 'March 5, 2024 12:15 AM', '2024-03-05T00:15Z'],
    ['date', '5-Mar-2024', '2024-03-05T00:00Z'],
    ['date', 'Tue, 05 Mar 2024 14:30:00 GMT', '2024-03-05T14:30Z'],
    ['date', 1000, '1970-01-01T00:00:01Z'],
    [format('DD/MM/YYYY'), '01/02/2024', '2024-02-01T00:00Z'],
    [format('M/D/YY HH:mm Z'), '1/2/68 03:04 -0100', '2068-01-02T04:04Z'],
    [format('YYYYMMDD'), 20240131, '2024-01-31T00:00Z'],
    [format('serial'), 45356.5, '2024-03-05T12:00Z'],
    [format('X'), '60', '1970-01-01T00:01Z'],
  ])('to %o from %o', (target, value, expected) => {
    expect(rowsOf({ v: value }, to(target))).toEqual([{ v: new Date(expected) }])
  })

  test.each<[unknown, unknown, string]>([
    ['number', '', 'expected a number'],
    ['number', '12px', 'expected a number'],
    ['number', true, 'expected a number'],
    ['number', '9007199254740993', 'would lose digits'],
    ['boolean', 'maybe', 'expected true, false'],
    ['string', {}, 'expected text'],
    ['date', '01/02/2024', 'give a format, such as "DD/MM/YYYY" or "MM/DD/YYYY"'],
    ['date', '31.01.2024', 'is not guessed'],
    ['date', '2023-02-29', 'expected a date'],
    ['date', 45356, 'give the format "serial"'],
    ['date', 1709596800, 'give the format "X"'],
    ['date', 'item 5', 'expected a date'],
    [format('DD.MM.YYYY'), '31.04.2024', 'a date as DD.MM.YYYY'],
  ])('to %o rejects %o', (target, value, message) => {
    expect(rejectOf({ v: value }, to(target)).message).toMatch(message)
  })

  test('names the very item that failed', () => {
    expect(rejectOf({ xs: ['1', 'x'] }, cast({ 'xs[*]': 'number' })).path).toBe('xs[1]')
  })
})

describe('lookup', () => {
  test('gives a row for each match, and keeps key types', () => {
    const from = [{ id: 1, v: 'a' }, { id: '1', v: 'b' }, { id: 1, v: 'c' }, { v: 'd' }]
    const step = lookup({ from, key: 'id', on: 'k', value: 'v', as: 'v' })
    expect(run([{ k: 1 }, {}], step)).toEqual([{ k: 1, v: 'a' }, { k: 1, v: 'c' }, {}])
  })

  test('finds numbers in an object, and dates in a Map', () => {
    expect(rowsOf({ k: 404 }, lookup({ from: { 404: 'gone' }, on: 'k', as: 'k' }))).toEqual([
      { k: 'gone' },
    ])
    expect(
      rowsOf({ k: new Date(1) }, lookup({ from: new Map([[new Date(1), 0]]), on: 'k', as: 'k' })),
    ).toEqual([{ k: 0 }])
  })

  test('rejects what has no match if asked, and what would be overwritten always', () => {
    expect(
      rejectOf({ k: 'x' }, lookup({ from: {}, on: 'k', as: 'v', missing: 'reject' })).code,
    ).toBe('missing')
    expect(rejectOf({ k: 'x', v: 1 }, lookup({ from: { x: 2 }, on: 'k', as: 'v' })).code).toBe(
      'conflict',
    )
  })
})

describe('validate', () => {
  test.each([
    ['zod', z.object({ xs: z.array(z.coerce.number()) })],
    ['valibot', v.object({ xs: v.array(v.pipe(v.string(), v.decimal(), v.transform(Number))) })],
  ])('emits the output of a %s schema, and names the path of its issue', (_, schema) => {
    expect(rowsOf({ xs: ['1'] }, validate({ schema }))).toEqual([{ xs: [1] }])
    expect(rejectOf({ xs: ['1', 'x'] }, validate({ schema }))).toMatchObject({
      code: 'invalid',
      path: 'xs[1]',
    })
  })

  test('refuses an asynchronous schema', () => {
    const schema = z.string().refine(() => Promise.resolve(true))
    expect(() => outcome(['a'], validate({ schema }))).toThrow('steps never await')
  })

  test('under a wildcard, every item needs the value', () => {
    expect(rejectOf({ xs: [{ n: 1 }, {}] }, validate({ required: ['xs[*].n'] })).path).toBe(
      'xs[1].n',
    )
  })
})

test('select keeps a Map a Map', () => {
  const record = {
    users: new Map<unknown, object>([
      [5e9, { n: 1, x: 0 }],
      ['a', { n: 2 }],
    ]),
  }
  expect(rowsOf(record, select(['users.*.n']))).toEqual([
    {
      users: new Map<unknown, object>([
        [5e9, { n: 1 }],
        ['a', { n: 2 }],
      ]),
    },
  ])
})

test("omit hides a class's getter", () => {
  class Account {
    readonly #password = 'secret'
    get password() {
      return this.#password
    }
  }
  const [row] = run([new Account()], omit(['password']))
  expect([(row as Account).password, JSON.stringify(row)]).toEqual([undefined, '{}'])
})

test('unpivot keeps a nested path, and makes a row of what lies beside it', () => {
  const step = unpivot({ keep: ['a.b'] })
  expect(rowsOf({ a: { b: 1 }, x: 5 }, step)).toEqual([{ a: { b: 1 }, name: 'x', value: 5 }])
  expect(rowsOf({ 'a.b': 1, x: 5 }, step)).toEqual([{ 'a.b': 1, name: 'x', value: 5 }])
  expect(rowsOf({ a: { b: 1, c: 2 } }, step)).toEqual([{ a: { b: 1 }, name: 'a', value: { c: 2 } }])
  expect(rowsOf({ a: 3 }, step)).toEqual([{ name: 'a', value: 3 }])
})
