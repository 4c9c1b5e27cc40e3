// Grouping in memory on several shapes of data, each beside the loop that one would write for it.
import { agg, aggregate, group, run } from 'keyfold'
import { canonical, race } from './harness/race.js'
import { seededRandom, unspecialise } from './harness/records.js'
import { milliseconds, printTable, ratio } from './harness/report.js'

interface Visit {
  readonly country: string
  readonly page: string
  readonly user: number
  readonly session: string
  readonly ms: number
  readonly device: { readonly kind: string }
}

const random = seededRandom()
const names = (prefix: string, length: number): string[] =>
  Array.from({ length }, (_, n) => `${prefix}${n}`)
const [countries, pages, kinds] = [
  names('c', 20),
  names('/shop/catalogue/page-', 5000),
  names('kind', 4),
]
const visits: Visit[] = Array.from({ length: 1_000_000 }, () => ({
  country: countries[random(20)]!,
  page: pages[random(5000)]!,
  user: random(200_000),
  session: `s-${random(2 ** 30).toString(36)}`,
  ms: random(100_000) / 100,
  device: { kind: kinds[random(4)]! },
}))

// Each loop is written out, as it would be in a program: a shared one would be slower.
const SHAPES: Record<string, [byHand: () => object[], keyfold: () => object[]]> = {
  '20 text keys: count and sum': [
    () => {
      const totals = new Map<string, { country: string; n: number; ms: number }>()
      for (const { country, ms } of visits) {
        let total = totals.get(country)
        if (total === undefined) totals.set(country, (total = { country, n: 0, ms: 0 }))
        total.n++
        total.ms += ms
      }
      return [...totals.values()]
    },
    () => run(visits, aggregate({ by: 'country', fields: { n: agg.count(), ms: agg.sum('ms') } })),
  ],
  '5,000 long keys: min, max and mean': [
    () => {
      const totals = new Map<string, { min: number; max: number; sum: number; n: number }>()
      for (const { page, ms } of visits) {
        let total = totals.get(page)
        if (total === undefined) totals.set(page, (total = { min: ms, max: ms, sum: 0, n: 0 }))
        if (ms < total.min) total.min = ms
        if (ms > total.max) total.max = ms
        total.sum += ms
        total.n++
      }
      return Array.from(totals, ([page, { min, max, sum, n }]) => ({
        page,
        min,
        max,
        mean: sum / n,
      }))
    },
    () =>
      run(
        visits,
        aggregate({
          by: 'page',
          fields: { min: agg.min('ms'), max: agg.max('ms'), mean: agg.mean('ms') },
        }),
      ),
  ],
  '200,000 number keys: count and sum': [
    () => {
      const totals = new Map<number, { user: number; n: number; ms: number }>()
      for (const { user, ms } of visits) {
        let total = totals.get(user)
        if (total === undefined) totals.set(user, (total = { user, n: 0, ms: 0 }))
        total.n++
        total.ms += ms
      }
      return [...totals.values()]
    },
    () => run(visits, aggregate({ by: 'user', fields: { n: agg.count(), ms: agg.sum('ms') } })),
  ],
  'A text key for each record: count': [
    () => {
      const totals = new Map<string, { session: string; n: number }>()
      for (const { session } of visits) {
        const total = totals.get(session)
        if (total === undefined) totals.set(session, { session, n: 1 })
        else total.n++
      }
      return [...totals.values()]
    },
    () => run(visits, aggregate({ by: 'session', fields: { n: agg.count() } })),
  ],
  'Two keys, one nested, 80 groups: sum': [
    () => {
      const totals = new Map<string, Map<string, { country: string; kind: string; ms: number }>>()
      for (const { country, device, ms } of visits) {
        let inner = totals.get(country)
        if (inner === undefined) totals.set(country, (inner = new Map<string, never>()))
        const total = inner.get(device.kind)
        if (total === undefined) inner.set(device.kind, { country, kind: device.kind, ms })
        else total.ms += ms
      }
      return [...totals.values()].flatMap((inner) => [...inner.values()])
    },
    () => run(visits, aggregate({ by: ['country', 'device.kind'], fields: { ms: agg.sum('ms') } })),
  ],
  '5,000 keys: lists of records': [
    () => {
      const groups = new Map<string, { page: string; items: Visit[] }>()
      for (const visit of visits) {
        const known = groups.get(visit.page)
        if (known === undefined) groups.set(visit.page, { page: visit.page, items: [visit] })
        else known.items.push(visit)
      }
      return [...groups.values()]
    },
    () => run(visits, group({ by: 'page' })),
  ],
}

unspecialise()
const cellsOf = (row: object): unknown[] =>
  Object.values(row).map((value: unknown) => (Array.isArray(value) ? value.length : value))
const rows: string[][] = []
for (const [title, [byHand, keyfold]] of Object.entries(SHAPES)) {
  const times = await race(
    { byHand, keyfold },
    { rounds: 9, normalize: (result) => canonical(result.map(cellsOf)) },
  )
  rows.push([
    title,
    milliseconds(times.byHand!),
    milliseconds(times.keyfold!),
    ratio(times.keyfold!, times.byHand!),
  ])
}
printTable('1M records, grouped in memory', ['Shape', 'By hand', 'Keyfold', 'Ratio'], rows)
