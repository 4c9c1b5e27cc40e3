import { Readable, Transform } from 'node:stream'
import { from as ixFrom, reduce as ixReduce, toArray as ixToArray } from 'ix/asynciterable'
import * as ix from 'ix/asynciterable/operators'
import { agg, aggregate, chain, input, select, where, type Step } from 'keyfold'
import { iterate } from 'keyfold/iter'
import { toTransform } from 'keyfold/node'
import { toOperator } from 'keyfold/rxjs'
import { toTransformStream } from 'keyfold/web'
import { filter, from, groupBy, lastValueFrom, map, mergeMap, reduce, toArray } from 'rxjs'
import streamChain from 'stream-chain'
import { HandTotals, normalizeTotals, type Total } from './harness/hand-loop.js'
import { race, type Entrants } from './harness/race.js'
import { makeSales, unspecialise, type Sale } from './harness/records.js'
import { printRace } from './harness/report.js'

interface Flat {
  readonly region: string
  readonly kind: string
  readonly net: number
}

unspecialise()
const sales = makeSales(1_000_000)

const build = (): Step<Sale> =>
  chain(
    input<Sale>(),
    where({ status: { lt: 400 } }),
    select({ region: 'shop.region', kind: 'item.kind', net: 'item.price.net' }),
    aggregate({ by: ['region', 'kind'], fields: { count: agg.count(), sum: agg.sum('net') } }),
  )

const step = build()

const isGood = (sale: Sale): boolean => sale.status < 400
const toFlat = ({ shop, item }: Sale): Flat => ({
  region: shop.region,
  kind: item.kind,
  net: item.price.net,
})
const keyOf = ({ region, kind }: Flat): string => `${region}|${kind}`
const NONE: Total = { region: '', kind: '', count: 0, sum: 0 }
const addUp = ({ count, sum }: Total, { region, kind, net }: Flat): Total => ({
  region,
  kind,
  count: count + 1,
  sum: sum + net,
})

/** The hand-written side does the two record steps inline, and makes no record between them. */
function byHand(totals: HandTotals, sale: Sale): HandTotals {
  if (sale.status < 400) totals.add(sale.shop.region, sale.item.kind, sale.item.price.net)
  return totals
}

// eslint-disable-next-line @typescript-eslint/require-await -- the cheapest async source there is
async function* generate(): AsyncGenerator<Sale> {
  for (const sale of sales) yield sale
}

function webSource(): ReadableStream<Sale> {
  let next = 0
  return new ReadableStream({
    pull(out) {
      const sale = sales[next++]
      if (sale === undefined) out.close()
      else out.enqueue(sale)
    },
  })
}

async function drain(rows: AsyncIterable<unknown>): Promise<unknown[]> {
  const all = []
  for await (const row of rows) all.push(row)
  return all
}

async function report(host: string, entrants: Entrants<unknown>, rounds: number): Promise<void> {
  printRace(
    `${host}: where, select, aggregate`,
    await race(entrants, { rounds, normalize: normalizeTotals }),
  )
}

await report(
  'RxJS',
  {
    'hand loop': async () =>
      (await lastValueFrom(from(sales).pipe(reduce(byHand, new HandTotals())))).rows(),
    Keyfold: () => lastValueFrom(from(sales).pipe(toOperator(step), toArray())),
    'Keyfold, step built anew': () =>
      lastValueFrom(from(sales).pipe(toOperator(build()), toArray())),
    'groupBy and reduce': () =>
      lastValueFrom(
        from(sales).pipe(
          filter(isGood),
          map(toFlat),
          groupBy(keyOf),
          mergeMap((group$) => group$.pipe(reduce(addUp, NONE))),
          toArray(),
        ),
      ),
  },
  11,
)

await report(
  'Node streams',
  {
    'hand loop': () => {
      const totals = new HandTotals()
      const transform = new Transform({
        objectMode: true,
        transform(sale: Sale, _, done) {
          byHand(totals, sale)
          done()
        },
        flush(done) {
          for (const row of totals.rows()) this.push(row)
          done()
        },
      })
      return Readable.from(sales).pipe(transform).toArray()
    },
    Keyfold: () => Readable.from(sales).pipe(toTransform(step)).toArray(),
    'stream-chain': async () => {
      const totals = new HandTotals()
      await streamChain([
        Readable.from(sales),
        (sale: Sale) => (isGood(sale) ? sale : null),
        toFlat,
        ({ region, kind, net }: Flat) => totals.add(region, kind, net),
      ]).toArray()
      return totals.rows()
    },
  },
  9,
)

await report(
  'Async iterators',
  {
    'hand loop': async () => {
      const totals = new HandTotals()
      for await (const sale of generate()) byHand(totals, sale)
      return totals.rows()
    },
    Keyfold: () => drain(iterate(generate(), step)),
    IxJS: () =>
      ixToArray(
        ixFrom(generate()).pipe(
          ix.filter(isGood),
          ix.map(toFlat),
          ix.groupBy(keyOf),
          ix.map((group) => ixReduce(group, { callback: addUp, seed: NONE })),
        ),
      ),
  },
  3,
)

await report(
  'Web streams',
  {
    'hand loop': () => {
      const totals = new HandTotals()
      const transform = new TransformStream<Sale, Total>({
        transform: (sale) => void byHand(totals, sale),
        flush: (out) => totals.rows().forEach((row) => out.enqueue(row)),
      })
      return drain(webSource().pipeThrough(transform))
    },
    Keyfold: () => drain(webSource().pipeThrough(toTransformStream(step))),
  },
  3,
)
