// Everyday jobs, each as a whole process from a file to a file, beside DuckDB and Miller.
// `jobs ROWS [TITLE]` runs them on another number of rows, or only those whose title has that text.
import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { checkSameRows } from './harness/compare.js'
import { nestedFile } from './harness/nested.js'
import { ordersFile } from './harness/orders.js'
import {
  DATA_FOLDER,
  dataFile,
  keyfold,
  measure,
  program,
  type Measured,
} from './harness/process.js'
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
  /** The value of that column for a number. */
  readonly referenceOf: (number: number) => string
  readonly nested: (rows: number) => string
}

interface Job {
  readonly title: string
  readonly from: Format | 'nested'
  readonly to: Format | 'parquet'
  /** The steps of `keyfold run`, or else the file that `keyfold join` adds to the input, and its key. */
  readonly work: readonly object[] | { readonly right: string; readonly on: string }
  /** `x` is the input. */
  readonly sql: string
  readonly miller?: string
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
    referenceOf: (number) => `id${String(number).padStart(10, '0')}`,
    nested: (rows) => nestedFile(rows, 'plain'),
  },
  {
    title: 'Orders, with quotes, gaps and prices',
    file: ordersFile,
    number: 'price',
    fewKeys: ['city'],
    manyKeys: ['order_id'],
    reference: 'customer',
    referenceOf: (number) => `customer ${number}`,
    nested: (rows) => nestedFile(rows, 'awkward'),
  },
]

function jobsFor({ number, fewKeys, manyKeys, reference, referenceOf }: Shape): Job[] {
  const totals = (by: readonly string[]): Pick<Job, 'to' | 'work' | 'sql' | 'miller'> => ({
    to: 'csv',
    work: [{ aggregate: { by, fields: { total: { sum: number }, n: 'count' } } }],
    sql: `SELECT ${by.join()}, sum(${number}) AS total, count(*) AS n FROM x GROUP BY ALL`,
    miller: `stats1 -a sum,count -f ${number} -g ${by.join()}`,
  })
  const [key] = fewKeys as [string]
  const omitting = {
    work: [{ omit: [key] }],
    sql: `SELECT * EXCLUDE (${key}) FROM x`,
    miller: `cut -x -f ${key}`,
  }
  const renaming = {
    work: [{ rename: { [number]: 'amount' } }],
    sql: `SELECT * RENAME (${number} AS amount) FROM x`,
    miller: `rename ${number},amount`,
  }
  const right = dataFile(
    `${reference}-regions.csv`,
    100_000,
    (random, index) => `${referenceOf(index)},region ${random(40)},${random(1000)}`,
    { head: `${reference},region,rating\n` },
  )
  return [
    { title: 'Aggregate CSV, few keys', from: 'csv', ...totals(fewKeys) },
    { title: 'Aggregate NDJSON, few keys', from: 'ndjson', ...totals(fewKeys) },
    {
      title: 'Explode and aggregate nested NDJSON',
      from: 'nested',
      to: 'csv',
      work: [
        { explode: 'items' },
        {
          aggregate: {
            by: { city: 'customer.city', category: 'items.category' },
            fields: { total: { sum: 'items.price' }, n: 'count' },
          },
        },
      ],
      sql: `SELECT city, item.category AS category, sum(item.price) AS total, count(*) AS n
        FROM (SELECT customer.city AS city, unnest(items) AS item FROM x) GROUP BY ALL`,
    },
    {
      title: 'Filter CSV',
      from: 'csv',
      to: 'csv',
      work: [{ where: { [number]: { gt: 50 } } }],
      sql: `SELECT * FROM x WHERE ${number} > 50`,
      miller: `filter $${number}>50`,
    },
    {
      title: 'Compute a column of CSV',
      from: 'csv',
      to: 'csv',
      work: [{ assign: { twice: { expr: `${number} * 2` } } }],
      sql: `SELECT *, ${number} * 2 AS twice FROM x`,
      miller: `put $twice=$${number}*2`,
    },
    { title: 'CSV to NDJSON, a column left out', from: 'csv', to: 'ndjson', ...omitting },
    { title: 'CSV to NDJSON, a column renamed', from: 'csv', to: 'ndjson', ...renaming },
    { title: 'NDJSON to CSV, a column left out', from: 'ndjson', to: 'csv', ...omitting },
    { title: 'NDJSON to CSV, a column renamed', from: 'ndjson', to: 'csv', ...renaming },
    { title: 'CSV to Parquet', from: 'csv', to: 'parquet', work: [], sql: 'SELECT * FROM x' },
    {
      title: 'Sort CSV',
      from: 'csv',
      to: 'csv',
      work: [{ orderBy: number }],
      sql: `SELECT * FROM x ORDER BY ${number}`,
      miller: `sort -nf ${number}`,
      sortedBy: number,
    },
    { title: 'Aggregate, a key for each row', from: 'csv', ...totals(manyKeys) },
    {
      title: 'Group',
      from: 'csv',
      to: 'ndjson',
      work: [{ group: { by: key, value: number } }],
      sql: `SELECT ${key}, list(${number}) AS items FROM x GROUP BY ALL`,
      miller: `cut -f ${key},${number} then nest --ivar ; -f ${number}`,
    },
    {
      title: 'Join with 100,000 rows',
      from: 'csv',
      to: 'csv',
      work: { right, on: reference },
      sql: `SELECT * FROM x JOIN '${right}' USING (${reference})`,
    },
  ]
}

const [rowCount = '2000000', only = ''] = process.argv.slice(2)
const ROUNDS = Number(process.env.ROUNDS ?? 3)
const hasMiller = process.env.MILLER !== '0' && spawnSync('mlr', ['--version']).status === 0
if (!hasMiller) console.log('Miller (mlr) is left out.')

async function timeJob(job: Job, shape: Shape): Promise<string[]> {
  const { from, to, work } = job
  const input =
    from === 'nested' ? shape.nested(Number(rowCount)) : shape.file(Number(rowCount), from)
  const args =
    'on' in work
      ? ['join', '--on', work.on, input, work.right]
      : ['run', JSON.stringify(work), input]
  const [ourOutput, theirOutput] = ['ours', 'theirs'].map((name) =>
    join(DATA_FOLDER, `${name}.${to}`),
  ) as [string, string]
  const ours: Measured[] = []
  const theirs: Measured[] = []
  for (let round = 0; round < ROUNDS; round++) {
    // Otherwise freeing the last round's output would count too.
    for (const output of [ourOutput, theirOutput]) rmSync(output, { force: true })
    ours.push(keyfold([...args, '-o', ourOutput]))
    theirs.push(program('duckdb', [job.sql.replace('FROM x', `FROM '${input}'`), theirOutput]))
  }
  await checkSameRows(ourOutput, theirOutput, job.sortedBy)
  const time = median(ours.map(({ time }) => time))
  const ratios = ours.map(({ time }, round) => time / theirs[round]!.time)
  return [
    job.title,
    milliseconds(median(theirs.map(({ time }) => time))),
    milliseconds(time),
    megabytes(median(ours.map(({ peak }) => peak))),
    `${ratio(Math.min(...ratios), 1)}–${ratio(Math.max(...ratios), 1)}`,
    hasMiller && job.miller !== undefined ? ratio(time, timeMiller(job, input, theirOutput)) : '',
  ]
}

/** Miller is many times slower, so one run tells enough. */
function timeMiller({ from, to, miller }: Job, input: string, output: string): number {
  const formats = [from, to].map((format) => (format === 'csv' ? 'csv' : 'jsonl'))
  const args = [`--i${formats[0]}`, `--o${formats[1]}`, ...miller!.split(' '), input]
  return measure('sh', ['-c', 'mlr "$@" > "$0"', output, ...args]).time
}

for (const shape of SHAPES) {
  const rows: string[][] = []
  for (const job of jobsFor(shape))
    if (job.title.includes(only)) rows.push(await timeJob(job, shape))
  const header = ['Job', 'DuckDB', 'Keyfold', 'Peak', '÷ DuckDB', '÷ Miller']
  printTable(`${shape.title}: ${Number(rowCount).toLocaleString('en')} rows`, header, rows)
}
