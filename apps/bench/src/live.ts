import { deepStrictEqual } from 'node:assert'
import { fromSpec } from 'keyfold'
import { canonical, median } from './harness/race.js'
import { unspecialise } from './harness/records.js'
import { megabytes, printTable, ratio } from './harness/report.js'
import { openLive, SHOP_VIEWS, type Order, type Send, type Totals } from './harness/shop-views.js'

const ROWS = 100_000
const ROUNDS = 5

type Edit = 'a new price' | 'a new price and shop' | 'a delete or an insert'

/** The same endless orders for each caller. The first `ROWS` are new, and each later one edits a row. */
function ordersIn(groups: number, edit: Edit): (count: number) => Order[] {
  let state = 1
  function random(bound: number): number {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0
    return Math.floor((state / 2 ** 32) * bound)
  }
  const shops = Array.from({ length: groups }, (_, shop) => `shop ${shop}`)
  let made = 0
  function next(): Order {
    const edits = made++ - ROWS
    const isReplacing = edits >= 0 && edit === 'a delete or an insert'
    const isCancelled = isReplacing && edits % 2 === 0
    let id = edits < 0 ? made - 1 : random(ROWS)
    if (isReplacing) id = (edits >> 1) + (isCancelled ? 0 : ROWS)
    const shop = shops[edit === 'a new price' ? id % groups : random(groups)]!
    return { id, shop, price: random(100_000) / 100, note: 'leave at the door', isCancelled }
  }
  return (count) => Array.from({ length: count }, next)
}

/** Microseconds for each of these orders, as transactions of their own. */
function timeEach(send: Send, orders: readonly Order[]): number {
  const start = performance.now()
  for (const order of orders) send([order])
  return ((performance.now() - start) * 1000) / orders.length
}

function microseconds(time: number): string {
  return `${time < 100 ? time.toFixed(1) : Math.round(time).toLocaleString('en')} µs`
}

function liveHeap(): number {
  globalThis.gc?.()
  return process.memoryUsage().heapUsed
}

function compareWithPeers(groups: number, edit: Edit): string[] {
  // db-ivm works a whole group out for each edit, and so is given fewer.
  const fewest = Math.max(10, groups / 2)
  const entrants = Object.values(SHOP_VIEWS).map((open) => {
    const result = new Map<string, Totals>()
    const send = open((shop, totals) => (totals ? result.set(shop, totals) : result.delete(shop)))
    const take = ordersIn(groups, edit)
    send(take(ROWS))
    timeEach(send, take(fewest))
    const rows = canonical(Array.from(result.values(), (row) => Object.values(row) as unknown[]))
    const count = open === SHOP_VIEWS.withDbIvm ? fewest : 50_000
    return { rows, time: () => timeEach(send, take(count)), times: [] as number[] }
  })
  for (const { rows } of entrants) deepStrictEqual(rows, entrants[0]!.rows)
  for (let round = 0; round < ROUNDS; round++) {
    for (const { time, times } of entrants) times.push(time())
  }
  const [ours = 0, hand = 0, peer = 0] = entrants.map(({ times }) => median(times))
  const times = [ours, hand, peer].map(microseconds)
  return [edit, groups.toLocaleString('en'), ...times, ratio(ours, hand), ratio(peer, ours)]
}

function openView(step: object): Send {
  const view = fromSpec([{ live: { key: 'id', deleted: { isCancelled: true }, step } }])
  return openLive(view, () => {})
}

function totals(fields: object): object {
  return { aggregate: { by: 'shop', fields } }
}

function timeByGroupSize(step: object, count: number): string[] {
  return [10_000, 100, 1].map((groups) => {
    const send = openView(step)
    const take = ordersIn(groups, 'a new price')
    send(take(ROWS))
    return microseconds(median([0, 1, 2].map(() => timeEach(send, take(count)))))
  })
}

function heapsUnderChurn(step: object): string[] {
  const base = liveHeap()
  const send = openView(step)
  const take = ordersIn(1000, 'a delete or an insert')
  send(take(ROWS))
  const heaps = [0, 2, 18].map((tenths) => {
    for (let tenth = 0; tenth < tenths; tenth++) timeEach(send, take(100_000))
    return megabytes(liveHeap() - base)
  })
  send(take(1)) // Keeps the view alive until it has been weighed.
  return heaps
}

const top = { top: { n: 3, by: 'shop', order: { desc: 'price' } } }
const TABLES: Record<string, () => void> = {
  peers() {
    const edits: Edit[] = ['a new price', 'a new price and shop', 'a delete or an insert']
    printTable(
      'One edit among 100,000 rows, with count, sum, min and max',
      ['Edit', 'Groups', '`live`', 'By hand', 'db-ivm', '`live` ÷ by hand', 'db-ivm ÷ `live`'],
      edits.flatMap((edit) => [1000, 10].map((groups) => compareWithPeers(groups, edit))),
    )
  },
  sizes() {
    const names = ['count', 'sum', 'decimalSum', 'stddev', 'max', 'last', 'countDistinct', 'median']
    printTable(
      'One edit, by the size of its group',
      ['Step', '10 rows', '1,000 rows', '100,000 rows'],
      [
        ...names.map((name) => [
          name,
          ...timeByGroupSize(totals({ x: { [name]: 'price' } }), 10_000),
        ]),
        ['top', ...timeByGroupSize(top, 10_000)],
        [
          'list, which is worked out again',
          ...timeByGroupSize(totals({ x: { list: 'price' } }), 20),
        ],
      ],
    )
  },
  churn() {
    const fields = {
      n: 'count',
      sum: { sum: 'price' },
      min: { min: 'price' },
      max: { max: 'price' },
    }
    printTable(
      'The heap of a view of 100,000 rows, as rows are deleted and new ones come',
      ['Step', 'At the start', 'After 200,000 edits', 'After 2M'],
      [
        ['count, sum, min and max', ...heapsUnderChurn(totals(fields))],
        ['top', ...heapsUnderChurn(top)],
      ],
    )
  },
}

unspecialise()
for (const name of process.argv[2]?.split(',') ?? Object.keys(TABLES)) TABLES[name]!()
