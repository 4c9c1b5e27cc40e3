import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { asJson, cyclic, outcome } from '../../../../test/support.js'
import {
  agg,
  chain,
  flatten,
  invert,
  nest,
  rekey,
  run,
  unflatten,
  unnest,
  type Step,
} from '../index.js'

const name = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'a0.[]"*$_/ ') }),
  fc.constantFrom('__proto__', 'constructor'),
)
const rejectOf = (record: unknown, step: Step<any>) => outcome([record], step).rejects[0]

describe('flatten and unflatten', () => {
  test.each(['.', '/', '__', ' '])('round-trip with the separator %j', (separator) => {
    const record = fc.dictionary(
      name,
      fc.anything({ key: name, withDate: true, withBigInt: true }),
      { noNullPrototype: true },
    )
    fc.assert(
      fc.property(record, (value) => {
        expect(run([value], chain(flatten({ separator }), unflatten({ separator })))).toEqual([
          value,
        ])
      }),
      { numRuns: 300 },
    )
  })

  test.each([
    [{ a: 1, 'a.b': 2 }, 'conflict'],
    [{ 'a.b': 2, a: 1 }, 'conflict'],
    [{ a: null, 'a.b': 2 }, 'conflict'],
    [{ 'a.b': null, 'a["b"]': 2 }, 'conflict'],
    [{ 'a[0]': 1, 'a.b': 2 }, 'conflict'],
    [{ 'a[4000000000]': 1 }, 'too-large'],
    [{ ['a.'.repeat(2000) + 'a']: 1 }, 'too-large'],
    [{ 'a[*]': 1 }, 'invalid'],
    [{ 'a[': 1 }, 'invalid'],
    ['text', 'wrong-type'],
  ])('unflatten rejects case %#', (record, code) => {
    expect(rejectOf(record, unflatten())?.code).toBe(code)
  })

  test('a cycle is a reject', () => {
    expect(rejectOf(cyclic(), flatten())?.message).toMatch('cyclic')
  })
})

describe('nest and unnest', () => {
  test('round-trip', () => {
    const tree = fc.dictionary(name, fc.dictionary(name, fc.integer(), { minKeys: 1 }))
    const step = chain(
      unnest({ levels: ['a', 'b'], value: 'v' }),
      nest({ by: ['a', 'b'], leaf: agg.only('v') }),
    )
    fc.assert(
      fc.property(tree, (value) => {
        expect(asJson(run([value], step))).toEqual(asJson([value]))
      }),
    )
  })

  test('keys that would share a name reject the later record; Maps keep them apart', () => {
    const records = [
      { a: 3, b: 1 },
      { a: '3', b: 2 },
    ]
    const { rows, rejects } = outcome(records, nest({ by: ['a', 'b'], leaf: agg.count() }))
    expect(rows).toEqual([{ 3: { 1: 1 } }])
    expect(rejects[0]?.message).toMatch('into: "map"')
    expect(run(records, nest({ by: 'a', leaf: agg.sum('b'), into: 'map' }))).toEqual([
      new Map<unknown, number>([
        [3, 1],
        ['3', 2],
      ]),
    ])
  })

  test('an object cannot name a field', () => {
    expect(rejectOf({ a: {} }, nest({ by: 'a' }))).toMatchObject({ code: 'wrong-type', path: 'a' })
  })

  test('unnest at a path keeps the other fields', () => {
    const step = unnest({ at: 't', levels: ['k'], value: 'v' })
    expect(run([{ id: 1, t: new Map([[2, 'x']]) }, { id: 2 }], step)).toEqual([
      { id: 1, k: 2, v: 'x' },
    ])
    expect(rejectOf({ k: 1, t: { a: 1 } }, step)?.code).toBe('conflict')
  })

  test('a tree that is too shallow anywhere gives no rows at all', () => {
    const { rows, rejects } = outcome(
      [{ a: { x: 1 }, b: 2 }],
      unnest({ levels: ['p', 'q'], value: 'v' }),
    )
    expect([rows, rejects[0]?.path]).toEqual([[], 'b'])
  })
})

describe('invert', () => {
  test('twice gives the same pairs', () => {
    const sorted = (tree: object) =>
      Object.entries(tree as Record<string, string[]>)
        .map(([key, values]) => [key, values.toSorted()])
        .sort()
    fc.assert(
      fc.property(fc.dictionary(name, fc.array(name, { minLength: 1 })), (tree) => {
        expect(Object.fromEntries(sorted(run([tree], chain(invert(), invert()))[0]!))).toEqual(
          Object.fromEntries(sorted(tree)),
        )
      }),
    )
  })

  test('a key with no values is not lost', () => {
    expect(run([{ t: { a: [], b: null, c: 1 } }], invert({ at: 't' }))).toEqual([
      { t: { null: ['a', 'b'], 1: ['c'] } },
    ])
  })

  test('values that would share a name are rejected, except in a Map', () => {
    expect(rejectOf({ a: 1, b: '1' }, invert())?.code).toBe('conflict')
    expect(run([new Map([[1, true]])], invert())).toEqual([new Map([[true, [1]]])])
  })
})

describe('rekey', () => {
  const tree = { a: { x: { p: 1 }, n: 1 }, b: { x: { q: 2 }, n: 2 } }

  test.each([
    ['first', 1],
    ['last', 2],
  ] as const)('merges deeply, and can keep the %s', (conflict, n) => {
    expect(run([tree], rekey({ map: { b: 'a' }, conflict }))).toEqual([
      { a: { x: { p: 1, q: 2 }, n } },
    ])
  })

  test('names the place where values meet', () => {
    expect(rejectOf(tree, rekey({ map: () => 'all' }))).toMatchObject({
      code: 'conflict',
      path: 'all.n',
    })
    expect(rejectOf({ a: cyclic(), b: cyclic() }, rekey({ map: { b: 'a' } }))?.code).toBe(
      'too-large',
    )
  })
})
