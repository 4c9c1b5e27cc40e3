// An ETL job: gzipped NDJSON in, revenue by country out as CSV, and all that is refused in a file.
// npx tsx examples/etl-job.ts orders.ndjson.gz revenue.csv rejects.ndjson
import { finished, pipeline } from 'node:stream/promises'
import { readRecords, writeRecords } from 'keyfold/formats'
import {
  agg,
  aggregate,
  chain,
  lookup,
  toTransform,
  validate,
  type KeyfoldError,
} from 'keyfold/node'
import { z } from 'zod'

const [input = 'orders.ndjson.gz', output = 'revenue.csv', rejectsFile = 'rejects.ndjson'] =
  process.argv.slice(2)

const revenueByCountry = chain(
  validate({ schema: z.object({ shop: z.string(), price: z.number().positive() }) }),
  lookup({
    from: { osl: 'Norway', brg: 'Norway', lim: 'Peru' },
    on: 'shop',
    as: 'country',
    missing: 'reject',
  }),
  aggregate({ by: 'country', fields: { orders: agg.count(), revenue: agg.sum('price') } }),
)

const rejects = writeRecords(rejectsFile)
const onReject = (error: KeyfoldError, record: unknown): void => {
  rejects.write({ problem: error.message, record })
}

await Promise.all([
  pipeline(
    readRecords(input, { onReject }),
    toTransform(revenueByCountry, { onReject }),
    writeRecords(output),
  ).finally(() => rejects.end()),
  finished(rejects),
])
