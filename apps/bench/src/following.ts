import { ok } from 'node:assert'
import { readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { DATA_FOLDER, dataFile, keyfold, type Measured } from './harness/process.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'

const [followed, ran, state] = ['followed.ndjson', 'ran.ndjson', 'state'].map((name) =>
  join(DATA_FOLDER, name),
) as [string, string, string]

/** An event each millisecond, from 100,000 users. */
function events(count: number): string {
  return dataFile(
    `events-${count}.ndjson`,
    count,
    (random, index) =>
      `{"t":${index},"user":"u${random(100_000)}","site":"s${random(20)}","v":${random(1000)}}`,
  )
}

function follow(spec: string, file: string): Measured & { stateSize: number } {
  for (const path of [followed, state]) rmSync(path, { recursive: true, force: true })
  const args = ['follow', spec, file, '--state', state, '-o', followed, '--until-idle', '0']
  return { ...keyfold(args), stateSize: statSync(join(state, 'checkpoint')).size }
}

function compare(title: string, spec: string, count: number): string[] {
  const file = events(count)
  const once = keyfold(['run', spec, file, '-o', ran])
  const durable = follow(spec, file)
  // `follow` leaves its last windows open, so it writes the start of what `run` does.
  const rows = readFileSync(followed)
  ok(rows.length > 0 && rows.equals(readFileSync(ran).subarray(0, rows.length)), title)
  return [
    title,
    `${count / 1e6}M`,
    milliseconds(once.time),
    milliseconds(durable.time),
    ratio(once.time, durable.time),
    `${Math.ceil(durable.stateSize / 1000).toLocaleString('en')} KB`,
  ]
}

const fields = 'fields: {n: count, total: {sum: v}}'
const windowed = (by: string): string =>
  `[{aggregate: {by: ${by}, window: {time: t, size: 15m}, ${fields}}}]`

printTable(
  'Following a file',
  ['Job', 'Events', '`run`', '`follow`', 'Speed of `follow` ÷ `run`', 'State'],
  [
    compare('Windows, 100,000 open keys', windowed('user'), 5_000_000),
    compare('Windows, 20 open keys', windowed('site'), 5_000_000),
    compare(
      'Running totals, 100,000 keys',
      `[{aggregate: {by: user, running: true, ${fields}}}]`,
      2_000_000,
    ),
    compare('A filter that keeps half', '[{where: {v: {lt: 500}}}]', 2_000_000),
  ],
)

printTable(
  'Memory of `follow`, with 100,000 open keys',
  ['Events', 'Time', 'Peak resident'],
  [5_000_000, 20_000_000].map((count) => {
    const { time, peak } = follow(windowed('user'), events(count))
    return [`${count / 1e6}M`, milliseconds(time), megabytes(peak)]
  }),
)
for (const path of [followed, ran, state]) rmSync(path, { recursive: true })
