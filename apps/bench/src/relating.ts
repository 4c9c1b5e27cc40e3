import { agg, annotate, join, over, perGroup, run, top } from 'keyfold'
import type { Aggregator, Step } from 'keyfold'
import { sides } from 'keyfold/iter'
import { race } from './harness/race.js'
import { seededRandom, unspecialise } from './harness/records.js'
import { milliseconds, printTable, ratio } from './harness/report.js'

interface Item {
  readonly k: number | string
  readonly v: number
  readonly t: number
}

type Sided = { left: Item } | { right: Item }

function items(count: number, keyOf: (index: number) => Item['k']): Item[] {
  const random = seededRandom()
  return Array.from({ length: count }, (_, t) => ({ k: keyOf(t), v: random(1000), t }))
}

/** The usual way, which knows that the right side is complete before it reads the left. */
function joinByHand(lefts: readonly Item[], rights: readonly Item[]): unknown[] {
  const table = new Map<unknown, Item[]>()
  for (const right of rights) {
    const known = table.get(right.k)
    if (known === undefined) table.set(right.k, [right])
    else known.push(right)
  }
  const pairs = []
  for (const left of lefts) for (const right of table.get(left.k) ?? []) pairs.push({ left, right })
  return pairs
}

async function joining(): Promise<void> {
  const shapes: [string, (id: number) => Item['k'], number][] = [
    ['Numbers, one match each', (id) => id, 100_000],
    ['Text, one match each', (id) => `customer-${id}`, 100_000],
    ['Numbers, two matches each', (id) => id, 50_000],
  ]
  const rows = []
  for (const [name, keyOf, keys] of shapes) {
    const random = seededRandom()
    const lefts = items(1_000_000, () => keyOf(random(keys)))
    const rights = items(100_000, (index) => keyOf(index % keys))
    const sided = [...rights.map((right) => ({ right })), ...lefts.map((left) => ({ left }))]
    const step: Step<Sided, unknown> = join({ on: 'k' })
    const { hand, ...times } = await race(
      {
        hand: () => joinByHand(lefts, rights).length,
        rightFirst: () => run(sided, step).length,
        inTurns: () => run(sides(lefts, rights), step).length,
      },
      { rounds: 3 },
    )
    rows.push([
      name,
      milliseconds(hand!),
      ...Object.values(times).map((time) => ratio(time, hand!)),
    ])
  }
  const header = [
    'Keys',
    'By hand, with a `Map`',
    '`join` of one list, right side first',
    '`join` of `sides`',
  ]
  printTable('Joining 1M records to 100,000, as a ratio to the time by hand', header, rows)
}

async function rolling(): Promise<void> {
  const records = items(200_000, (index) => index % 4)
  const aggregators: Record<string, Aggregator<Item>> = {
    mean: agg.mean('v'),
    max: agg.max('v'),
    stddev: agg.stddev('v'),
  }
  const rows = []
  for (const [name, of] of Object.entries(aggregators)) {
    const entrant = (size: number) => () =>
      run(records, annotate({ by: 'k', fields: { x: over.rolling({ of, size }) } })).length
    const { small, large } = await race(
      { small: entrant(10), large: entrant(10_000) },
      { rounds: 3 },
    )
    rows.push([`\`${name}\``, milliseconds(small!), milliseconds(large!), ratio(large!, small!)])
  }
  printTable('`over.rolling` on 200,000 records', ['Of', 'Size 10', 'Size 10,000', 'Ratio'], rows)
}

async function nesting(): Promise<void> {
  const rows = []
  for (const keys of [100, 10_000]) {
    const records = items(300_000, (index) => index % keys)
    const order = { desc: 'v' } as const
    const { flat, nested } = await race(
      {
        flat: () => run(records, top({ n: 3, by: 'k', order })).length,
        nested: () => run(records, perGroup({ by: 'k', step: top({ n: 3, order }) })).length,
      },
      { rounds: 3 },
    )
    rows.push([
      keys.toLocaleString('en'),
      milliseconds(flat!),
      milliseconds(nested!),
      ratio(nested!, flat!),
    ])
  }
  const header = ['Keys', '`top` with `by`', '`top` in `perGroup`', 'Ratio']
  printTable('The top three of each key, of 300,000 records', header, rows)
}

unspecialise()
await joining()
await rolling()
await nesting()
