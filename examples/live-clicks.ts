// Clicks from an HTTP stream, to counts for each minute and sessions for each user, as they close.
// npx tsx examples/live-clicks.ts [URL]
import { readRecords } from 'keyfold/formats'
import { agg, aggregate, toOperator } from 'keyfold/rxjs'
import { from, map, merge, share } from 'rxjs'
import { startDemoServer } from './demo-server.js'

interface Click {
  time: string
  user: string
}

const response = await fetch(process.argv[2] ?? new URL('/clicks', await startDemoServer()))
const clicks$ = from(readRecords<Click>(response.body!, { format: 'ndjson' })).pipe(share())

// A click may come 15 s late. If the stream falls silent, what is open is emitted after a minute.
const timing = { time: 'time', lateness: '15s', idle: '1m' } as const
const options = { onReject: (error: Error) => console.error(error.message) }
const clock = (date: Date): string => date.toISOString().slice(11, 19)

const minutes$ = clicks$.pipe(
  toOperator(aggregate({ window: { ...timing, size: '1m' }, fields: { n: agg.count() } }), options),
  map((row) => `minute ${clock(row.windowStart)}: ${row.n}`),
)

const sessions$ = clicks$.pipe(
  toOperator(
    aggregate({ by: 'user', window: { ...timing, gap: '2m' }, fields: { n: agg.count() } }),
    options,
  ),
  map(
    (row) =>
      `session of ${row.user}, ${clock(row.windowStart)} to ${clock(row.windowEnd)}: ${row.n}`,
  ),
)

merge(minutes$, sessions$).subscribe(console.log)
