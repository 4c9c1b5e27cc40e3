const best = { top: { n: 1, order: { desc: 'a' } } }
const twice = {
  lookup: {
    from: [0, 1].flatMap((n) => [0, 1, 2, 3].map((t) => ({ t, n }))),
    key: 't',
    on: 't',
    value: 'n',
    as: 'n',
  },
}

/** Steps for a table with a rising time `t`, a text `k` that holds a colon, and numbers `a` and `b`. */
export const TABLE_STEPS: object[] = [
  { where: { a: { gt: 0 } } },
  { select: ['b', 't', 'k', 'a'] },
  { select: { a: 'b', b: 'a', c: 'a', t: 't', k: 'k' } },
  { select: { 'x.a': 'a', b: 'b', t: 't', k: 'k' } },
  { assign: { a: { expr: 'a * 1000' } } },
  { assign: { c: { expr: 'b + 0.5' } } },
  { omit: ['a'] },
  { omit: ['$..b'] },
  { rename: { a: 'b', b: 'a' } },
  { rename: { a: 'z' } },
  { rekey: { map: { b: 'y' } } },
  { prune: { path: 'a', where: { $: { gt: 102 } } } },
  { cast: { b: 'string' } },
  { split: { path: 'k', on: ':', into: ['k', 'rest'] } },
  { explode: { path: 'k', as: 'item', index: 'i' } },
  { flatten: null },
  { unflatten: null },
  { unpivot: { keep: ['t', 'a'] } },
  { validate: { required: ['a'] } },
  twice,
  { unique: null },
  { unique: { by: 'a' } },
  { orderBy: { desc: 'b' } },
  { top: { n: 2, by: 'k', order: 'a' } },
  { limit: 4 },
  { tail: 3 },
  { annotate: { fields: { before: { lag: 'a' } } } },
  { annotate: { by: 'k', order: 'b', fields: { place: 'rank', all: 'count' } } },
  { aggregate: { by: ['k', 'a'], fields: { b: { sum: 'b' } } } },
  { perGroup: { by: 'k', step: [{ orderBy: 'a' }, { rename: { b: 'w' } }] } },
  { perGroup: { window: { count: 2 }, step: [best] } },
  {
    perGroup: { window: { time: 't', size: 4, every: 2 }, step: [{ limit: 2 }, { orderBy: 'b' }] },
  },
  { perGroup: { by: 'k', window: { time: 't', gap: 2 }, step: [best] } },
]
