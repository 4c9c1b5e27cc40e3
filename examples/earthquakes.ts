// A week of USGS earthquakes, grouped by network, then regrouped by magnitude type.
import { deepStrictEqual } from 'node:assert'
import { readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { agg, aggregate, chain, input, orderBy, regroup, run } from 'keyfold'
import { iterate } from 'keyfold/iter'
import { toTransform } from 'keyfold/node'
import { toOperator } from 'keyfold/rxjs'
import { from, lastValueFrom, toArray } from 'rxjs'

interface Quake {
  properties: { net: string; mag: number; magType: string }
}

const file = new URL('../node_modules/vega-datasets/data/earthquakes.json', import.meta.url)
const { features: quakes } = JSON.parse(readFileSync(file, 'utf8')) as { features: Quake[] }

const byNetwork = chain(
  input<Quake>(),
  aggregate({
    by: { network: 'properties.net' },
    fields: {
      quakes: agg.count(),
      meanMagnitude: agg.mean('properties.mag'),
      types: agg.set('properties.magType'),
    },
  }),
  orderBy({ desc: 'quakes' }),
)

const byType = chain(
  byNetwork,
  regroup({ from: 'types', by: { type: 'types' }, value: 'network', as: 'networks' }),
)

console.log(`${quakes.length} earthquakes, by network`)
console.table(
  run(quakes, byNetwork).map(({ network, quakes, meanMagnitude }) => ({
    network,
    quakes,
    meanMagnitude: Number(meanMagnitude?.toFixed(2)),
  })),
)

// The same pipeline, in three hosts.
const fromRxjs = await lastValueFrom(from(quakes).pipe(toOperator(byType), toArray()))
const fromStream = await Readable.from(quakes).pipe(toTransform(byType)).toArray()
const fromIterator = []
for await (const row of iterate(quakes, byType)) fromIterator.push(row)

console.log('The networks that use each magnitude type')
console.table(fromRxjs.map(({ type, networks }) => ({ type, networks: networks.join(' ') })))

deepStrictEqual(fromStream, fromRxjs)
deepStrictEqual(fromIterator, fromRxjs)
console.log('RxJS, Node streams and async iterators agree.')
