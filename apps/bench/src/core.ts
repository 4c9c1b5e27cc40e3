import { from as tableFrom, op } from 'arquero'
import { flatRollup, sum } from 'd3-array'
import { getProperty } from 'dot-prop'
import { agg, aggregate, get, getter, run } from 'keyfold'
import lodash from 'lodash'
import * as remeda from 'remeda'
import { HandTotals, normalizeTotals } from './harness/hand-loop.js'
import { race } from './harness/race.js'
import { makeSales, unspecialise, type Sale } from './harness/records.js'
import { printRace } from './harness/report.js'

unspecialise()
const sales = makeSales(1_000_000)
const regionOf = (sale: Sale): string => sale.shop.region
const kindOf = (sale: Sale): string => sale.item.kind
const netOf = (sale: Sale): number => sale.item.price.net

type GroupBy = (sales: Sale[], key: (sale: Sale) => string) => Record<string, Sale[]>

function twoLevels(
  groupBy: GroupBy,
  sumBy: (sales: Sale[], value: typeof netOf) => number,
): unknown {
  return Object.entries(groupBy(sales, regionOf)).flatMap(([region, inRegion]) =>
    Object.entries(groupBy(inRegion, kindOf)).map(([kind, rows]) => ({
      region,
      kind,
      count: rows.length,
      sum: sumBy(rows, netOf),
    })),
  )
}

const totals = await race(
  {
    'hand loop': () => {
      const hand = new HandTotals()
      for (const sale of sales) hand.add(sale.shop.region, sale.item.kind, sale.item.price.net)
      return hand.rows()
    },
    Keyfold: () =>
      run(
        sales,
        aggregate({
          by: ['shop.region', 'item.kind'],
          fields: { count: agg.count(), sum: agg.sum('item.price.net') },
        }),
      ),
    'd3-array': () =>
      flatRollup(
        sales,
        (rows) => ({ count: rows.length, sum: sum(rows, netOf) }),
        regionOf,
        kindOf,
      ).map(([region, kind, total]) => ({ region, kind, ...total })),
    remeda: () => twoLevels(remeda.groupBy, remeda.sumBy),
    lodash: () =>
      twoLevels(
        (rows, key) => lodash.groupBy(rows, key),
        (rows, value) => lodash.sumBy(rows, value),
      ),
    arquero: () =>
      tableFrom(sales, ['shop', 'item'])
        .derive({
          region: 'd => d.shop.region',
          kind: 'd => d.item.kind',
          net: 'd => d.item.price.net',
        })
        .groupby('region', 'kind')
        .rollup({ count: op.count(), sum: op.sum('net') })
        .objects(),
  },
  { rounds: 11, normalize: normalizeTotals },
)
printRace('1M nested records, two keys, count and sum', totals)

// Each entrant has a loop of its own, as it would in a program: a shared one would inline none of them.
const PATH = 'item.price.net'
const read = getter(PATH)
const reads = await race(
  {
    'lodash get': () => sales.reduce((total, sale) => total + lodash.get(sale, PATH), 0),
    'Keyfold getter': () => sales.reduce((total, sale) => total + read(sale), 0),
    'Keyfold get': () => sales.reduce((total, sale) => total + get(sale, PATH), 0),
    '?.': () => sales.reduce((total, sale) => total + sale?.item?.price?.net, 0),
    'dot-prop': () => sales.reduce((total, sale) => total + Number(getProperty(sale, PATH)), 0),
  },
  { rounds: 11 },
)
printRace('1M reads of a three-name path', reads)
