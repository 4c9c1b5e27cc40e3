import { expectTypeOf, test } from 'vitest'
import { agg, aggregate, chain, deepGet, limit, perGroup, run, tail, top } from '../index.js'

type Score = { game: { id: number }; user: string; points: number; at: Date }
declare const scores: Score[]

test('rows gain the key and the bounds', () => {
  const rows = run(
    scores,
    perGroup({
      by: 'game.id',
      window: { time: 'at', size: '1m' },
      step: chain(
        aggregate({ by: 'user', fields: { n: agg.count() } }),
        top({ n: 3, order: { desc: 'n' }, ties: true }),
      ),
    }),
  )
  expectTypeOf(rows).toEqualTypeOf<
    { id: number; user: string; n: number; windowStart: Date; windowEnd: Date }[]
  >()
})

test('a row keeps its own fields, and one that has none stays as it is', () => {
  expectTypeOf(run(scores, perGroup({ by: { user: 'points' }, step: limit(2) }))).toEqualTypeOf<
    Score[]
  >()
  expectTypeOf(run(scores, perGroup({ step: tail(2) }))).toEqualTypeOf<Score[]>()
  expectTypeOf(run(scores, perGroup({ by: 'user', step: deepGet('points') }))).toEqualTypeOf<
    number[]
  >()
})

test('early adds isFinal', () => {
  const rows = run(
    scores,
    aggregate({ window: { count: 5, early: '1s' }, fields: { n: agg.count() } }),
  )
  expectTypeOf(rows).toEqualTypeOf<{ n: number; isFinal: boolean }[]>()
})

test('mistakes do not compile', () => {
  // @ts-expect-error The inner step has a wrong path.
  run(scores, perGroup({ by: 'user', step: top({ n: 1, order: 'pts' }) }))
  // @ts-expect-error A window has no such option.
  run(scores, perGroup({ window: { size: 1, lateless: 1 }, step: limit(1) }))
  // @ts-expect-error Nor has a count window this one.
  run(scores, perGroup({ window: { count: 1, lateness: 1 }, step: limit(1) }))
  const window = { time: 'at', gap: 1, partitions: { by: 'shard' } } as const
  // @ts-expect-error So have the partitions.
  run(scores, perGroup({ window, step: limit(1) }))
})
