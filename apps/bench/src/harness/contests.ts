import { from as tableFrom, op } from 'arquero'
import { rollup, sum } from 'd3-array'
import { agg, aggregate, nest, orderBy, pivot, regroup, run } from 'keyfold'
import lodash from 'lodash'
import { from, groupBy, lastValueFrom, mergeMap, reduce, toArray } from 'rxjs'
import { canonical } from './race.js'
import { seededRandom } from './records.js'

export interface Reading {
  readonly site: string
  readonly month: string
  readonly value: number
  readonly time: number
  readonly tags: string[]
}

/** A step and its nearest peer, and how to bring both results to one form. */
interface Contest {
  readonly peer: string
  readonly ours: (readings: Reading[]) => unknown
  readonly theirs: (readings: Reading[]) => unknown
  readonly normalize: (result: never) => unknown
}

const byName = (rows: object[]): string[] =>
  canonical(
    rows.map((row) =>
      Object.entries(row)
        .sort(([a], [b]) => a.localeCompare(b))
        .map(([, value]): unknown => value),
    ),
  )

export const CONTESTS: Record<string, Contest> = {
  pivot: {
    peer: 'arquero',
    ours: (readings) =>
      run(readings, pivot({ by: 'site', column: 'month', value: agg.sum('value') })),
    theirs: (readings) =>
      tableFrom(readings, ['site', 'month', 'value'])
        .groupby('site')
        .pivot('month', { value: op.sum('value') })
        .objects(),
    normalize: byName,
  },
  nest: {
    peer: 'd3-array',
    ours: (readings) =>
      run(readings, nest({ by: ['site', 'month'], leaf: agg.sum('value'), into: 'map' }))[0],
    theirs: (readings) =>
      rollup(
        readings,
        (rows) => sum(rows, (row) => row.value),
        (row) => row.site,
        (row) => row.month,
      ),
    normalize: (tree: Map<string, Map<string, number>>) =>
      canonical([...tree].flatMap(([site, months]) => [...months].map((leaf) => [site, ...leaf]))),
  },
  regroup: {
    peer: 'lodash',
    ours: (readings) => run(readings, regroup({ from: 'tags', by: 'tags', value: 'value' })),
    theirs: (readings) =>
      lodash(readings)
        .flatMap((row) => row.tags.map((tags) => ({ ...row, tags })))
        .groupBy('tags')
        .map((rows, tags) => ({ tags, items: rows.map((row) => row.value) }))
        .value(),
    normalize: (rows: unknown) => rows,
  },
  orderBy: {
    peer: 'lodash',
    ours: (readings) => run(readings, orderBy(['site', { desc: 'value' }])),
    theirs: (readings) => lodash.orderBy(readings, ['site', 'value'], ['asc', 'desc']),
    normalize: (rows: Reading[]) => rows.map(({ time }) => time).join(),
  },
  'tumbling windows': {
    peer: 'RxJS',
    ours: (readings) =>
      run(
        readings,
        aggregate({
          by: 'month',
          window: { time: 'time', size: '1s' },
          fields: { total: agg.sum('value') },
        }),
      ),
    theirs: (readings) =>
      lastValueFrom(
        from(readings).pipe(
          groupBy((row) => `${Math.floor(row.time / 1000)} ${row.month}`),
          mergeMap((group$) =>
            group$.pipe(
              reduce(({ total }, { month, value }) => ({ month, total: total + value }), {
                month: '',
                total: 0,
              }),
            ),
          ),
          toArray(),
        ),
      ),
    normalize: (rows: { month: string; total: number }[]) =>
      canonical(rows.map(({ month, total }) => [month, total])),
  },
}

export function makeReadings(count: number): Reading[] {
  const random = seededRandom()
  const names = (prefix: string, length: number): string[] =>
    Array.from({ length }, (_, n) => `${prefix}${n}`)
  const [sites, months, tags] = [names('site', 500), names('month', 12), names('tag', 200)]
  return Array.from({ length: count }, (_, time) => ({
    site: sites[random(500)]!,
    month: months[random(12)]!,
    value: random(10_000),
    time,
    tags: [tags[random(200)]!, tags[random(200)]!],
  }))
}
