import { expect, test } from 'vitest'
import { outcome, thrownBy } from '../../../../test/support.js'
import {
  agg,
  aggregate,
  chain,
  defineAggregator,
  defineStep,
  fromSpec,
  mapEach,
  regroup,
  run,
  toSpec,
  where,
} from '../index.js'
import { stepTable } from './table.js'

const windowed = (window: object) => ({ group: { by: 'k', window } })

test.each<[unknown, string]>([
  ['agregate', 'unknown step "agregate"; did you mean "aggregate"?'],
  ['constructor', 'unknown step "constructor"'],
  [{ limit: 1, batch: 2 }, 'got the names "limit" and "batch"'],
  [{ limit: -1 }, 'limit: "n" must be a whole number, 0 or more, got -1'],
  [{ mapEach: 'x => x' }, 'mapEach: "map" must be a function'],
  [{ group: { bye: 'k' } }, 'group: unknown option "bye"; did you mean "by"?'],
  [{ group: {} }, 'group: "by" is required'],
  [{ group: { by: 'a[' } }, 'group: in "by", expected an index'],
  [{ group: { by: ['a.id', 'b.id'] } }, 'two outputs are named "id"'],
  [{ group: { by: 'items' } }, 'two outputs are named "items"'],
  [
    { aggregate: { fields: { n: 'cuont' } } },
    'aggregate: unknown aggregator "cuont"; did you mean "count"?',
  ],
  [{ aggregate: { fields: { n: 'sum' } } }, 'aggregate, sum: "of" is required'],
  [
    { aggregate: { fields: { n: { quantile: { of: 'v', p: 50 } } } } },
    '"p" must be a number from 0 to 1',
  ],
  [
    { aggregate: { fields: {}, sorted: true, running: true } },
    '"running" cannot be combined with "sorted"',
  ],
  [{ aggregate: { fields: {}, expireAfter: '1s' } }, '"expireAfter" needs "running: true"'],
  [{ where: { a: { gtt: 1 } } }, 'unknown option "a.gtt"; did you mean "gt"?'],
  [{ where: { a: { matches: '(' } } }, '"a.matches" is not valid'],
  [{ select: { a: 'x', 'a.b': 'y' } }, '"a.b" overlaps another output'],
  [{ rename: { a: 'x', b: 'x' } }, 'two outputs are named "x"'],
  [{ cast: { a: 'numbr' } }, 'did you mean "number"?'],
  [{ cast: { a: { type: 'date', format: 'dd/MM/yyyy' } } }, 'has no token "d"'],
  [{ explode: 'a[*].b' }, '"path" must name one place'],
  [{ lookup: { from: [{ id: 1 }], key: 'di', on: 'a', as: 'b' } }, '"key" finds nothing'],
  [{ lookup: { from: { a: { id: 1 } }, value: 'di', on: 'a', as: 'b' } }, '"value" finds nothing'],
  [windowed({}), '"window" needs one of'],
  [windowed({ size: '5 parsecs' }), '"window.size" must be a duration'],
  [windowed({ size: '1s', gap: '1s' }), '"window.gap" cannot be combined with "size"'],
  [windowed({ size: '1s', every: '2s' }), 'records between windows would be lost'],
  [windowed({ size: '1d', timeZone: 'Mars/Olympus' }), 'an IANA time zone'],
])('%j is refused when it is built', (item, message) => {
  expect(thrownBy(() => fromSpec([item])).message).toContain(message)
})

test.each(Object.keys(stepTable()))('%s names itself when its argument is nonsense', (name) => {
  expect(thrownBy(() => fromSpec([{ [name]: true }]))).toMatchObject({
    code: 'bad-option',
    step: name,
  })
})

test('toSpec gives what fromSpec takes', () => {
  const step = chain(
    where({ a: { matches: /x/i } }),
    regroup({ by: 'k' }),
    aggregate({ fields: { n: agg.count() } }),
  )
  expect(toSpec(step)).toEqual([
    { where: { a: { matches: 'x', flags: 'i' } } },
    { regroup: { by: 'k' } },
    { aggregate: { fields: { n: { count: null } } } },
  ])
})

test('toSpec refuses functions', () => {
  expect(() => toSpec(mapEach(String))).toThrow('holds a function')
  expect(() => toSpec(aggregate({ fields: { n: agg.sum(Number) } }))).toThrow(
    'aggregate: "fields" holds a function',
  )
})

test('steps and aggregators of your own go by name', () => {
  const repeat = defineStep('repeat', (times: number) => ({
    push: (record) => Array<unknown>(times).fill(record),
  }))
  const product = defineAggregator('product', {
    create: () => 1,
    add: (a, b: number) => a * b,
    merge: (a, b) => a * b,
    result: (a) => a,
  })
  const spec = [{ repeat: 3 }, { aggregate: { fields: { p: { product: 'v' } } } }]
  const step = fromSpec(spec, { steps: { repeat }, aggregators: { product } })
  expect(run([{ v: 2 }], step)).toEqual([{ p: 8 }])
  expect(toSpec(step)).toEqual(spec)
})

test("a throw in a step's generator rejects its record", () => {
  const positive = defineStep('positive', () => ({
    *push(n: number) {
      if (n < 0) throw new Error('negative')
      yield n
    },
  }))
  expect(outcome([1, -1, 2], positive())).toMatchObject({
    rows: [1, 2],
    rejects: [{ step: 'positive', record: -1, recordNumber: 2 }],
  })
})
