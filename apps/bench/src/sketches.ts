import { agg, aggregate, run, type Aggregator } from 'keyfold'
import { race } from './harness/race.js'
import { seededRandom } from './harness/records.js'
import { printTable, ratio } from './harness/report.js'

const random = seededRandom()
const uniform = (): number => (random(2 ** 32) + 0.5) / 2 ** 32
const percent = (share: number): string => `${(share * 100).toFixed(2)}%`

function resultOf(values: readonly unknown[], aggregator: Aggregator<unknown>): number {
  return Number(run(values, aggregate({ fields: { result: aggregator } }))[0]!.result)
}

/** Each gives a different key for each number. */
const KEYS: Record<string, (n: number) => unknown> = {
  'consecutive integers': (n) => n,
  'amounts in cents': (n) => n / 100,
  'ids as text': (n) => `user-${n}`,
  URLs: (n) => `https://example.com/shop/${n % 1000}/item/${Math.floor(n / 1000)}?ref=mail`,
}

const distinctRows = []
for (const [count, trials] of [
  [1000, 25],
  [2000, 50],
  [40_000, 25],
  [1_000_000, 3],
] as const) {
  const errors = Object.values(KEYS).flatMap((keyOf) =>
    Array.from({ length: trials }, (_, trial) => {
      const keys = Array.from({ length: count }, (_, n) => keyOf(trial * count + n))
      return resultOf(keys, agg.approxDistinct('$')) / count - 1
    }),
  )
  const meanSquare = errors.reduce((sum, error) => sum + error * error, 0) / errors.length
  distinctRows.push([
    count.toLocaleString('en'),
    String(errors.length),
    percent(Math.sqrt(meanSquare)),
    percent(Math.max(...errors.map(Math.abs))),
  ])
}
printTable(
  `approxDistinct, over ${Object.keys(KEYS).join(', ')}`,
  ['Different values', 'Trials', 'Typical error (RMS)', 'Worst error'],
  distinctRows,
)

const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform())

const DISTRIBUTIONS: Record<string, () => number> = {
  uniform: () => uniform() * 1000,
  'log-normal': () => Math.exp(2 * normal()),
  Pareto: () => 1 / uniform(),
  'normal, of both signs': () => 1 + 10 * normal(),
  'small integers': () => random(20),
}

const SHARES = [0.001, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 0.999]

printTable(
  'approxQuantile against quantile, 200,000 values, p from 0.001 to 0.999',
  ['Values', 'Worst error'],
  Object.entries(DISTRIBUTIONS).map(([name, draw]) => {
    const values = Array.from({ length: 200_000 }, draw)
    const errors = SHARES.map((p) => {
      const exact = resultOf(values, agg.quantile({ of: '$', p }))
      const error = Math.abs(resultOf(values, agg.approxQuantile({ of: '$', p })) - exact)
      return error === 0 ? 0 : error / Math.abs(exact)
    })
    return [name, percent(Math.max(...errors))]
  }),
)

interface Visit {
  readonly group: number
  readonly user: string
  readonly ms: number
}

const PAIRS: Record<string, [sketch: Aggregator<Visit>, exact: Aggregator<Visit>]> = {
  'approxDistinct ÷ countDistinct': [agg.approxDistinct('user'), agg.countDistinct('user')],
  'approxQuantile ÷ quantile': [
    agg.approxQuantile({ of: 'ms', p: 0.9 }),
    agg.quantile({ of: 'ms', p: 0.9 }),
  ],
}

/** The characters of a snapshot that is taken after the last record, before the end. */
function savedSize(visits: readonly Visit[], result: Aggregator<Visit>): number {
  let size = 0
  let measure = (): number => 0
  function* source(): Generator<Visit> {
    yield* visits
    size = measure()
  }
  run(source(), aggregate({ by: 'group', fields: { result } }), {
    onStart: (handle) => void (measure = () => handle.snapshot().state.length),
  })
  return size
}

const costRows = []
for (const groups of [10, 1000, 100_000]) {
  const visits = Array.from({ length: 500_000 }, () => ({
    group: random(groups),
    user: `user-${random(1e7)}`,
    ms: Math.exp(4 + normal()),
  }))
  for (const [name, [sketch, exact]] of Object.entries(PAIRS)) {
    const rowsOf = (result: Aggregator<Visit>) => (): number =>
      run(visits, aggregate({ by: 'group', fields: { result } })).length
    const times = await race({ sketch: rowsOf(sketch), exact: rowsOf(exact) }, { rounds: 3 })
    costRows.push([
      name,
      groups.toLocaleString('en'),
      ratio(times.sketch!, times.exact!),
      ratio(savedSize(visits, sketch), savedSize(visits, exact)),
    ])
  }
}
printTable('The cost of a sketch, 500,000 records', ['', 'Groups', 'Time', 'Saved state'], costRows)
