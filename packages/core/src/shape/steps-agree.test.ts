import fc from 'fast-check'
import { expect, test } from 'vitest'
import { outcome, seededRandom } from '../../../../test/support.js'
import { fromSpec } from '../index.js'
import { isObject, isPlainObject, type Fields } from '../kind/kinds.js'
import { defineField, notedOrder, recordOf } from '../record/fields.js'

type Random = (bound: number) => number

const TABLE = [{ k: 1, v: 'one' }, { k: 'x', v: 'ex' }, { k: 'x', v: null }, { k: '2' }]

const SPECS = [
  { omit: ['a'] },
  { omit: ['a.b', 'c', '7'] },
  { omit: ['a[*].b', 'b[0]', 'c.*'] },
  { omit: ['$..b'] },
  { omit: ['constructor', '__proto__', 'a.length'] },
  { rename: { a: 'z' } },
  { rename: { a: 'b', b: 'a' } },
  { rename: { 'a.b': 'c.z', b: '3' } },
  { rename: { a: 'z', b: 'z.c', 'c[-1]': '__proto__' } },
  { select: ['a.b', 'c', 'b[1]'] },
  { select: ['a[*].b', 'b.*', 'b'] },
  { select: ['a.a.a', 'a.a.b', 'b.a', 'b.a.c', 'a.constructor'] },
  { select: ['a', 'constructor', '__proto__'] },
  { select: { 'x.y': 'a', 'x.z[1]': 'b.c', 5: 'c' } },
  { cast: { a: 'string', 'b.c': 'number' } },
  { cast: { 'a[*]': 'string', 'b.*': 'number', 'c[*].a': 'string' } },
  { cast: { 'a.*': 'string', 'a.b': 'number' } },
  { assign: { z: 'a', b: 'c' } },
  { assign: { 'a.z': 'b', 9: { value: 1 }, 'c[2]': 'a' } },
  { assign: { 'a[*].z': { value: null }, z: 'b', 'z.y': 'c' } },
  { explode: 'a' },
  { explode: { path: 'a.b', as: 'c', index: 'i', keepEmpty: true } },
  { explode: { path: 'b', as: '4' } },
  { flatten: {} },
  { unflatten: {} },
  { unpivot: { keep: ['a'] } },
  { unpivot: { keep: ['a.b', 'c'], name: '1' } },
  { unnest: { levels: ['k'], value: 'v' } },
  { unnest: { at: 'a', levels: ['k'], value: 'c' } },
  { unnest: { at: 'a.b', levels: ['2', '1'], value: 'v' } },
  { prune: { path: 'a.b', where: { $: { defined: true } } } },
  { prune: { path: 'a[*]', where: { anyOf: [{ $: 1 }, { b: { defined: true } }] } } },
  { rekey: { map: { a: 'z', b: '8' } } },
  { rekey: { map: { a: 'b' }, conflict: 'last' } },
  { rekey: { map: { a: 'c' }, at: 'a.b', conflict: 'first' } },
  { split: { path: 'a', on: ':' } },
  { split: { path: 'a', on: ':', into: ['c', 'z.y'] } },
  { invert: { at: 'a' } },
  { lookup: { from: TABLE, key: 'k', value: 'v', on: 'a', as: 'b.z' } },
  { lookup: { from: TABLE, key: 'k', on: 'a.b', as: 'a.b', missing: 'reject' } },
  { validate: { required: ['a', 'b.c'] } },
]

const NAMES = ['a', 'a', 'a', 'b', 'b', 'c', 'a.b', 'b[0]', '7', '2', '__proto__', 'constructor']
const LEAVES = [1, 1, '2', 'x', 'x:y', 'x:y:z', null, undefined, new Date(0), () => 1]
const TAG = Symbol('tag')

class Instance {
  get c() {
    return 1
  }
}

const PROTOTYPES = [null, ...[Object, Array, Map, Date, Instance].map(({ prototype }) => prototype)]

function pick<T>(random: Random, choices: readonly T[]): T {
  return choices[random(choices.length)]!
}

function anyValue(random: Random, depth: number): unknown {
  const choice = depth === 0 ? 0 : random(4)
  if (choice < 2) return pick(random, LEAVES)
  if (choice === 2) return anyRecord(random, depth - 1)
  return Array.from({ length: random(4) }, () => anyValue(random, depth - 1))
}

function anyRecord(random: Random, depth: number): Fields {
  return recordOf(
    Array.from({ length: random(6) }, () => [pick(random, NAMES), anyValue(random, depth)]),
  )
}

/** Ways to make an object that could pass for the given one. */
const DISGUISES: readonly ((fields: Fields, random: Random) => unknown)[] = [
  (fields) => Object.assign(fields, { [TAG]: 1 }),
  (fields) => Object.setPrototypeOf(fields, null),
  (fields) => Object.setPrototypeOf(fields, Instance.prototype),
  (fields) => Object.setPrototypeOf(fields, { b: 1 }),
  (fields) => new Map(Object.entries(fields)),
  (fields) => recordOf(Object.entries(fields).reverse()),
  (fields) => ({ ...fields }),
  (fields, random) =>
    Object.defineProperty(fields, pick(random, NAMES), { value: 1, enumerable: false }),
  (fields, random) =>
    Object.defineProperty(fields, pick(random, NAMES), { get: () => 'x', enumerable: true }),
  (fields, random) => (defineField(fields, pick(random, NAMES), anyValue(random, 1)), fields),
  (fields, random) => (Reflect.deleteProperty(fields, pick(random, NAMES)), fields),
]

/** A frozen copy that differs in a place or two, or in none. */
function lookalike(value: unknown, random: Random): unknown {
  const isChanged = random(8) === 0
  if (Array.isArray(value)) {
    const items = value.map((item) => lookalike(item, random))
    if (isChanged && random(2) === 0) items.push(anyValue(random, 1))
    else if (isChanged) Reflect.deleteProperty(items, 0)
    return Object.freeze(items)
  }
  if (!isPlainObject(value)) return isChanged ? anyValue(random, 1) : value
  const names = notedOrder(value) ?? Object.keys(value)
  const copy = recordOf(names.map((name) => [name, lookalike(value[name], random)]))
  return Object.freeze(isChanged ? pick(random, DISGUISES)(copy, random) : copy)
}

/** All that can be seen of a value. An object that was met before is shown by its number, so sharing counts too. */
function portrait(value: unknown, seen: Map<unknown, number>): unknown {
  if (!isObject(value)) return value
  if (seen.has(value)) return `object ${seen.get(value)}`
  seen.set(value, seen.size)
  const entries = value instanceof Map ? [...value] : []
  const fields = Reflect.ownKeys(value).map((key) => {
    const { enumerable, writable } = Object.getOwnPropertyDescriptor(value, key)!
    const content: unknown = Reflect.get(value, key)
    const isOrder = content !== undefined && content === notedOrder(value)
    return [key, enumerable, writable, isOrder ? content : portrait(content, seen)]
  })
  return [
    PROTOTYPES.indexOf(Object.getPrototypeOf(value)),
    fields,
    entries.map(([key, inner]) => [key, portrait(inner, seen)]),
  ]
}

function resultOf(record: unknown, step: ReturnType<typeof fromSpec>) {
  const seen = new Map<unknown, number>()
  portrait(record, seen)
  const { rows, rejects, warnings } = outcome([record], step)
  return { rows: portrait(rows, seen), rejects: rejects.map(({ message }) => message), warnings }
}

// Each run has hundreds of records.
const numRuns = Math.ceil((fc.readConfigureGlobal().numRuns ?? 100) / 3)

test.each(SPECS)('a step that has learnt a shape gives what a new one gives: %j', (spec) => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = seededRandom(seed)
      const usual = anyRecord(random, 3)
      const practised = fromSpec([spec])
      // A reject is slow, and nothing is learnt from one.
      if (outcome([usual], practised).rejects.length > 0) return
      outcome(
        Array.from({ length: 300 }, () => usual),
        practised,
      )
      const fresh = fromSpec([spec])
      for (const record of [usual, ...Array.from({ length: 12 }, () => lookalike(usual, random))]) {
        expect(resultOf(record, practised)).toEqual(resultOf(record, fresh))
      }
    }),
    { numRuns },
  )
})

const KEYED_SPECS = [
  { pivot: { by: 'a', column: 'b', value: 'c' } },
  { pivot: { by: ['a', 'c'], column: 'b', value: { sum: 'c' }, maxColumns: 4 } },
  { pivot: { by: [], column: 'b', value: { list: 'c' }, columns: [1, 'x', 'null'] } },
  { unique: { by: ['a', 'b'] } },
  { unique: { by: 'a' } },
  { regroup: { from: 'd', by: ['d', 'a'], value: 'b' } },
]

const KEYS = [1, '1', 0, -0, NaN, 'x', 'a', null, undefined, new Date(0), [1]]

test.each(KEYED_SPECS)('a keyed step that has run long gives what a new one gives: %j', (spec) => {
  const recordsOf = (count: number, random: Random) =>
    Array.from({ length: count }, () => {
      const [a, b, c] = [pick(random, KEYS), pick(random, KEYS), pick(random, KEYS)]
      return { a, b, c, d: [c, pick(random, KEYS)] }
    })
  const practised = fromSpec([spec])
  outcome(recordsOf(400, seededRandom(1)), practised)
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const records = recordsOf(60, seededRandom(seed))
      expect(outcome(records, practised)).toEqual(outcome(records, fromSpec([spec])))
    }),
    { numRuns },
  )
})
