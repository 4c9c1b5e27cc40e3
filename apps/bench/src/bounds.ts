// Work that is easily quadratic: its time at ten times the records, and at ten times the size.
import { agg, aggregate, chain, fromSpec, run } from 'keyfold'
import { median } from './harness/race.js'
import { seededRandom } from './harness/records.js'
import { milliseconds, printTable, ratio } from './harness/report.js'

interface Item {
  readonly k: number
  readonly v: number
}

function items(count: number): Item[] {
  const random = seededRandom()
  return Array.from({ length: count }, () => ({ k: 1, v: random(1e6) * 1e6 + random(1e6) + 1e12 }))
}

/** The median CPU time of three runs, in milliseconds. */
function timeOf(records: readonly unknown[], spec: unknown): number {
  const step = chain(fromSpec([spec]), aggregate({ fields: { n: agg.count() } }))
  const times = [1, 2, 3].map(() => {
    const before = process.cpuUsage()
    run(records, step, { onWarning() {} })
    const { user, system } = process.cpuUsage(before)
    return (user + system) / 1000
  })
  return median(times)
}

const annotating = (x: unknown): unknown => ({ annotate: { fields: { x } } })
const sided = (item: Item, index: number): unknown => (index % 2 ? { left: item } : { right: item })
const p99 = { of: 'v', p: 0.99 }
const unsorted = { time: 'v', lateness: 'forever' }

const GROWING: [title: string, spec: unknown, toRecord?: typeof sided][] = [
  ['`over.running` of `median`', annotating({ running: { median: 'v' } })],
  ['`over.running` of `approxQuantile`', annotating({ running: { approxQuantile: p99 } })],
  [
    '`aggregate` with `running`, of `quantile`',
    { aggregate: { running: true, fields: { x: { quantile: p99 } } } },
  ],
  ['`join` with `within`, unsorted', { join: { on: 'k', within: 1000, ...unsorted } }, sided],
  [
    'Sessions, unsorted',
    { aggregate: { window: { gap: 1000, ...unsorted }, fields: { n: 'count' } } },
  ],
]
printTable(
  'One key, at ten times the records',
  ['Step', '100,000', '1M', 'Ratio'],
  GROWING.map(([title, spec, toRecord = (item: Item): unknown => item]) => {
    const [small, large] = [100_000, 1_000_000].map((count) =>
      timeOf(items(count).map(toRecord), spec),
    )
    return [title, milliseconds(small!), milliseconds(large!), ratio(large!, small!)]
  }),
)

const ROLLING = { median: 'v', approxQuantile: p99, countDistinct: 'v', approxDistinct: 'v' }
const records = items(300_000)
printTable(
  '`over.rolling` on 300,000 records',
  ['Of', 'Size 100', '1,000', '10,000', '100,000'],
  Object.entries(ROLLING).map(([name, argument]) => [
    `\`${name}\``,
    ...[100, 1000, 10_000, 100_000].map((size) =>
      milliseconds(timeOf(records, annotating({ rolling: { of: { [name]: argument }, size } }))),
    ),
  ]),
)
