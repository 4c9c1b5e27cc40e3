// Everyday jobs, each as a whole process from a file to a file, beside DuckDB and Miller.
// `jobs ROWS [TITLE]` runs them on another number of rows, or only those whose title has that text.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { checkSameRows } from './harness/compare.js'
import { ordersFile } from './harness/orders.js'
import { DATA_FOLDER, keyfold, measure, program, type Measured } from './harness/process.js'
import { median } from './harness/race.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'
import { tableFile } from './harness/table.js'

type Format = 'csv' | 'ndjson'

/** A kind of file, and the columns that the jobs use in it. */
interface Shape {
  readonly title: string
  readonly file: (rows: number, format: Format) => string
  /** Keeps about half of the rows if it is over 50. */
  readonly number: string
  readonly fewKeys: readonly string[]
  readonly manyKeys: readonly string[]
  /** A column of text with tens of thousands of values. */
  readonly reference: string
}

interface Job {
  readonly title: string
  readonly from: Format
  readonly to: Format
  readonly pipeline: readonly object[]
  readonly sql: string
  readonly miller: string
  /** The column by which the output has to be in order. */
  readonly sortedBy?: string
}

const SHAPES: readonly Shape[] = [
  {
    title: 'Ids and numbers',
    file: tableFile,
    number: 'v3',
    fewKeys: ['id1', 'id2'],
    manyKeys: ['id3', 'id6'],
    reference: 'id3',
  },
  {
    title: 'Orders, with quotes, gaps and prices',
    file: ordersFile,
    number: 'price',
    fewKeys: ['city'],
    manyKeys: ['order_id'],
    reference: 'customer',
  },
]

function jobsFor({ number, fewKeys, manyKeys }: Shape): Job[] {
  const copy = { pipeline: [], sql: 'SELECT * FROM x', miller: 'cat' }
  const totals = (by: readonly string[]): Pick<Job, 'to' | 'pipeline' | 'sql' | 'miller'> => ({
    to: 'csv',
    pipeline: [{ aggregate: { by, fields: { total: { sum: number }, n: 'count' } } }],
    sql: `SELECT ${by.join()}, sum(${number}) AS total, count(*) AS n FROM x GROUP BY ALL`,
    miller: `stats1 -a sum,count -f ${number} -g ${by.join()}`,
  })
  const [key] = fewKeys
  return [
    {
      title: 'Filter CSV to CSV',
      from: 'csv',
      to: 'csv',
      pipeline: [{ where: { [number]: { gt: 50 } } }],
      sql: `SELECT * FROM x WHERE ${number} > 50`,
      miller: `filter $${number}>50`,
    },
    { title: 'CSV to NDJSON', from: 'csv', to: 'ndjson', ...copy },
    { title: 'NDJSON to CSV', from: 'ndjson', to: 'csv', ...copy },
    {
      title: 'Sort CSV',
      from: 'csv',
      to: 'csv',
      pipeline: [{ orderBy: number }],
      sql: `SELECT * FROM x ORDER BY ${number}`,
      miller: `sort -nf ${number}`,
      sortedBy: number,
    },
    { title: 'Aggregate, about a key for each row', from: 'csv', ...totals(manyKeys) },
    {
      title: 'group',
      from: 'csv',
      to: 'ndjson',
      pipeline: [{ group: { by: key, value: number } }],
      sql: `SELECT ${key}, list(${number}) AS items FROM x GROUP BY ALL`,
      miller: `cut -f ${key},${number} then nest --ivar ; -f ${number}`,
    },
    { title: 'Aggregate, few keys, CSV', from: 'csv', ...totals(fewKeys) },
    { title: 'Aggregate, few keys, NDJSON', from: 'ndjson', ...totals(fewKeys) },
  ]
}

const [rowCount = '2000000', only = ''] = process.argv.slice(2)
const ROUNDS = Number(process.env.ROUNDS ?? 3)
const hasMiller = process.env.MILLER !== '0' && spawnSync('mlr', ['--version']).status === 0
if (!hasMiller) console.log('Miller (mlr) is left out.')

async function timeJob(job: Job, shape: Shape): Promise<string[]> {
  const input = shape.file(Number(rowCount), job.from)
  const [ourOutput, theirOutput] = ['ours', 'theirs'].map((name) =>
    join(DATA_FOLDER, `${name}.${job.to}`),
  ) as [string, string]
  const ours: Measured[] = []
  const theirs: Measured[] = []
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(keyfold(['run', JSON.stringify(job.pipeline), input, '-o', ourOutput]))
    theirs.push(program('duckdb', [job.sql.replace('FROM x', `FROM '${input}'`), theirOutput]))
  }
  await checkSameRows(ourOutput, theirOutput, job.sortedBy)
  const time = median(ours.map(({ time }) => time))
  const ratios = ours.map(({ time }, round) => time / theirs[round]!.time)
  const formats = [job.from, job.to].map((format) => (format === 'csv' ? 'csv' : 'jsonl'))
  // Miller is many times slower, so one run tells enough.
  const miller = [`--i${formats[0]}`, `--o${formats[1]}`, ...job.miller.split(' '), input]
  return [
    job.title,
    milliseconds(median(theirs.map(({ time }) => time))),
    milliseconds(time),
    megabytes(median(ours.map(({ peak }) => peak))),
    `${ratio(Math.min(...ratios), 1)}–${ratio(Math.max(...ratios), 1)}`,
    hasMiller
      ? ratio(time, measure('sh', ['-c', 'mlr "$@" > "$0"', theirOutput, ...miller]).time)
      : '',
  ]
}

for (const shape of SHAPES) {
  const rows: string[][] = []
  for (const job of jobsFor(shape))
    if (job.title.includes(only)) rows.push(await timeJob(job, shape))
  const header = ['Job', 'DuckDB', 'Keyfold', 'Peak', '÷ DuckDB', '÷ Miller']
  printTable(`${shape.title}: ${Number(rowCount).toLocaleString('en')} rows`, header, rows)
}
