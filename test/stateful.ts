import fc from 'fast-check'

const fields = {
  n: 'count',
  sum: { sum: 'v' },
  big: { sum: 'big' },
  mean: { mean: 'v' },
  min: { min: 'v' },
  max: { max: 'at' },
  variance: { variance: 'v' },
  median: { median: 'v' },
  first: 'first',
  last: { last: 'at' },
  list: { list: 'big' },
  set: { set: 'k' },
  distinct: { countDistinct: 'c' },
  join: { join: { of: 'c' } },
  r: { correlation: { x: 'v', y: 't' } },
}

/** Gives each record a side, with a key and a time. */
const intoSides = [
  { lookup: { from: { x: { n: 1, t: 0 }, 2030: { n: 2, t: 9 } }, on: 'c', as: 'left' } },
  { lookup: { from: { y: { n: 1, t: 2 }, 2031: { n: 3, t: 5 } }, on: 'c', as: 'right' } },
]

/** Pipelines whose state can be cut up and merged. */
export const divisibleSpecs: Record<string, unknown[]> = {
  group: [{ group: { by: ['k', 'c'] } }],
  regroup: [{ regroup: { from: 'xs', by: 'xs', value: 'k' } }],
  aggregate: [{ aggregate: { by: 'k', fields } }],
  total: [{ aggregate: { fields } }],
  only: [{ aggregate: { by: 'k', fields: { n: 'count', one: { only: 'v' } } } }],
  pivot: [{ pivot: { by: 'k', column: 'c', value: { sum: 'v' } } }],
  pivotOfValues: [{ pivot: { by: 'k', column: 'c', value: 'v' } }],
  unique: [{ unique: { by: ['k', 'c'] } }],
  orderBy: [{ orderBy: ['c', { desc: 'v' }] }],
  top: [{ top: { n: 2, by: 'c', order: 'v' } }],
  join: [...intoSides, { join: { on: 'n', kind: 'full' } }],
  annotate: [
    {
      annotate: {
        by: 'k',
        order: 'c',
        fields: { rank: 'rank', next: { lead: 'at' }, sum: { sum: 'v' }, one: { only: 'v' } },
      },
    },
  ],
  several: [
    { explode: 'xs' },
    { unique: { by: ['k', 'xs'] } },
    { group: { by: 'xs', value: 'at' } },
    { orderBy: 'xs' },
    { limit: 3 },
  ],
}

const windowed = (window: object) => [{ aggregate: { by: 'c', window, fields } }]

/** A pipeline for every kind of state. */
export const statefulSpecs: Record<string, unknown[]> = {
  ...divisibleSpecs,
  sorted: [{ group: { by: 'c', sorted: true } }],
  running: [{ aggregate: { by: 'k', running: true, fields } }],
  expiring: [{ unique: { by: 'k', expireAfter: '1000w' } }],
  nest: [{ nest: { by: ['c', 't'], leaf: { list: 'k' } } }],
  nestMap: [{ nest: { by: ['k', 'c'], leaf: 'count', into: 'map' } }],
  limit: [{ limit: 3 }, { batch: 2 }],
  tumbling: windowed({ time: 't', size: 10, lateness: 15 }),
  hopping: windowed({ time: 't', size: 10, every: 4, lateness: 5 }),
  sessions: windowed({ time: 't', gap: 6, lateness: 20 }),
  count: windowed({ count: 2 }),
  timedJoin: [...intoSides, { join: { on: 'n', kind: 'full', time: 't', within: 2 } }],
  lookingBack: [
    {
      annotate: {
        by: 'k',
        fields: { before: { lag: 'at' }, recent: { rolling: { of: { mean: 'v' }, size: 3 } } },
      },
    },
  ],
  live: [
    {
      live: {
        key: 'k',
        deleted: { t: { gt: 45 } },
        step: [{ aggregate: { by: 'c', fields } }, { top: { n: 2, order: 'sum' } }],
      },
    },
  ],
  perGroup: [
    {
      perGroup: {
        by: 'k',
        window: { time: 't', size: 20, lateness: 15, partitions: { by: 'c', count: 2 } },
        step: [{ unique: { by: 'c' } }, { tail: 2 }],
      },
    },
  ],
}

/** Records for those pipelines, with every type that saved state has to keep. */
export const statefulRecords = fc.array(
  fc.record({
    k: fc.constantFrom(1, '1', 1n, null, NaN, new Date(1), [1], { '~k': 'date' }, 'a'),
    c: fc.constantFrom('x', 'y', '2031', '2030'),
    v: fc.oneof(
      fc.integer({ min: -999, max: 999 }).map((n) => n / 10),
      fc.constantFrom(undefined, 'bad'),
    ),
    big: fc.bigInt({ min: 0n, max: 2n ** 70n }),
    t: fc.integer({ min: 0, max: 60 }),
    at: fc.date({ noInvalidDate: true }),
    xs: fc.array(fc.nat(4), { maxLength: 3 }),
  }),
  { maxLength: 30, size: 'max' },
)
