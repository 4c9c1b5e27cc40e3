import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { DuckDBInstance } from '@duckdb/node-api'
import { cellsOf, DATA_FOLDER, keyfold, program } from './harness/process.js'
import { canonical, race } from './harness/race.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'

const ROWS = 1_000_000

/** Ten columns: text with 100, 10,000 and only different values, integers, floats and a time. */
const COLUMNS = `'shop' || hash(i, 1) % 100 AS shop, 'item' || hash(i, 2) % 10000 AS item,
  left(md5(i::TEXT), 16) AS token, (hash(i, 3) % 100)::INT AS region, (hash(i, 4) % 15)::BIGINT AS quantity,
  i AS id, hash(i, 5) % 100000000 / 1e6 AS weight, (hash(i, 6) % 100000 / 100)::DECIMAL(18, 2) AS price,
  TIMESTAMP '2030-01-01' + to_seconds(i) AS time, i % 3 = 0 AS paid`

const duckdb = await (await DuckDBInstance.create()).connect()
const output = join(DATA_FOLDER, 'output.csv')

/** The path of the table in a format, which DuckDB writes unless it is there. */
async function table(rows: number, codec: 'snappy' | 'zstd' | 'csv'): Promise<string> {
  const isCsv = codec === 'csv'
  const path = join(DATA_FOLDER, `ten-columns-${rows}.${isCsv ? 'csv' : `${codec}.parquet`}`)
  if (existsSync(path)) return path
  mkdirSync(DATA_FOLDER, { recursive: true })
  const options = isCsv ? 'FORMAT csv' : `FORMAT parquet, COMPRESSION ${codec}`
  await duckdb.run(
    `COPY (SELECT ${COLUMNS} FROM range(${rows}) t(i)) TO '${path}.part' (${options})`,
  )
  renameSync(`${path}.part`, path)
  return path
}

function aggregate(by: string, field: string): string[] {
  return ['aggregate', '--by', by, '--field', `value=${field}`, '--to', 'csv']
}

const SHAPES = [
  { by: 'shop', field: 'sum:quantity', sql: 'sum(quantity)', codec: 'snappy' },
  { by: 'item', field: 'mean:weight', sql: 'avg(weight)', codec: 'snappy' },
  { by: 'region', field: 'count:token', sql: 'count(token)', codec: 'snappy' },
  { by: 'shop', field: 'sum:price', sql: 'sum(price)', codec: 'zstd' },
] as const

const speeds: string[][] = []
for (const { by, field, sql, codec } of SHAPES) {
  const [parquet, csv] = [await table(ROWS, codec), await table(ROWS, 'csv')]
  const times = await race(
    {
      parquet: () => keyfold([...aggregate(by, field), parquet]).stdout,
      csv: () => keyfold([...aggregate(by, field), csv]).stdout,
      duckdb: () => {
        program('duckdb', [`SELECT ${by}, ${sql} FROM '${parquet}' GROUP BY ALL`, output])
        return readFileSync(output, 'utf8')
      },
    },
    { rounds: 3, normalize: (text) => canonical(cellsOf(text)) },
  )
  const ours = times.parquet!
  speeds.push([
    `${field} by ${by}, ${codec}`,
    milliseconds(ours),
    ratio(ours, times.csv!),
    ratio(ours, times.duckdb!),
  ])
}
printTable(
  'An aggregate over two of ten Parquet columns, 1M rows',
  ['', 'Time', '÷ Keyfold on CSV', '÷ DuckDB on Parquet'],
  speeds,
)

const peaks: string[][] = []

/** Measures a command on the table, which is given `times` times over. */
async function measurePeak(
  label: string,
  args: string[],
  rows: number,
  { times = 1, nodeFlags = [] as string[] } = {},
): Promise<void> {
  const file = await table(rows, 'snappy')
  const { time, peak } = keyfold([...args, ...Array<string>(times).fill(file)], nodeFlags)
  const size = megabytes(times * statSync(file).size)
  const count = (times * rows).toLocaleString('en')
  peaks.push([label, count, size, milliseconds(time), megabytes(peak)])
}

// Node's young generation takes a few million rows to reach its full size, so there is a third step.
const total = [...aggregate('shop', 'sum:quantity'), '--workers', '1']
await measurePeak('Aggregate', total, ROWS)
await measurePeak('Aggregate', total, 10 * ROWS)
await measurePeak('Aggregate', total, 10 * ROWS, { times: 10 })

const copy = join(DATA_FOLDER, 'output.parquet')
// Without a limit, Node lets garbage pile up for as long as the machine has room.
const nodeFlags = ['--max-old-space-size=100']
const convert = ['convert', '-o', copy, '--workers', '1']
for (const rows of [ROWS / 10, ROWS])
  await measurePeak('Copy to Parquet, in a heap of 100 MB', convert, rows, { nodeFlags })
rmSync(copy)
printTable(
  'Parquet at ten times the rows, on one thread',
  ['', 'Rows', 'Size', 'Time', 'Peak resident'],
  peaks,
)
