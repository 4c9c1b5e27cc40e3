// The ten group-by questions of db-benchmark, each as a whole process from a CSV file to a CSV file.
import { deepStrictEqual } from 'node:assert'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cellsOf, DATA_FOLDER, keyfold, program } from './harness/process.js'
import { canonical } from './harness/race.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'
import { tableFile } from './harness/table.js'

/** `then` is the source of a function for `mapEach`. */
interface Question {
  readonly title: string
  readonly spec: readonly object[]
  readonly then?: string
  readonly sql: string
}

const each = (name: string): object => ({
  v1: { [name]: 'v1' },
  v2: { [name]: 'v2' },
  v3: { [name]: 'v3' },
})
const totals = (by: string, fields: object): object[] => [
  { aggregate: { by: by.split(' '), fields } },
]
const grouped = (columns: string): string => `SELECT ${columns} FROM x GROUP BY ALL`

const QUESTIONS: readonly Question[] = [
  { title: 'sum by id1', spec: totals('id1', { v1: { sum: 'v1' } }), sql: grouped('id1, sum(v1)') },
  {
    title: 'sum by id1, id2',
    spec: totals('id1 id2', { v1: { sum: 'v1' } }),
    sql: grouped('id1, id2, sum(v1)'),
  },
  {
    title: 'sum, mean by id3',
    spec: totals('id3', { v1: { sum: 'v1' }, v3: { mean: 'v3' } }),
    sql: grouped('id3, sum(v1), avg(v3)'),
  },
  {
    title: 'three means by id4',
    spec: totals('id4', each('mean')),
    sql: grouped('id4, avg(v1), avg(v2), avg(v3)'),
  },
  {
    title: 'three sums by id6',
    spec: totals('id6', each('sum')),
    sql: grouped('id6, sum(v1), sum(v2), sum(v3)'),
  },
  {
    title: 'median, stddev by id4, id5',
    spec: totals('id4 id5', { median: { median: 'v3' }, sd: { stddev: 'v3' } }),
    sql: grouped('id4, id5, median(v3), stddev(v3)'),
  },
  {
    title: 'max − min by id3',
    spec: totals('id3', { a: { max: 'v1' }, b: { min: 'v2' } }),
    then: '({ id3, a, b }) => ({ id3, range: a - b })',
    sql: grouped('id3, max(v1) - min(v2)'),
  },
  {
    title: 'top two by id6',
    spec: [{ top: { n: 2, by: 'id6', order: { desc: 'v3' } } }, { select: ['id6', 'v3'] }],
    sql: 'SELECT id6, v3 FROM x QUALIFY row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) <= 2',
  },
  {
    // Adding one keeps the check from comparing the noise in a correlation of nearly zero.
    title: 'r² by id2, id4',
    spec: totals('id2 id4', { r: { correlation: { x: 'v1', y: 'v2' } } }),
    then: '({ id2, id4, r }) => ({ id2, id4, r2: 1 + r * r })',
    sql: grouped('id2, id4, 1 + pow(corr(v1, v2), 2)'),
  },
  {
    title: 'sum, count by all six',
    spec: totals('id1 id2 id3 id4 id5 id6', { v3: { sum: 'v3' }, n: 'count' }),
    sql: grouped('id1, id2, id3, id4, id5, id6, sum(v3), count(*)'),
  },
]

function pipelineFile({ spec, then }: Question): string {
  const path = join(DATA_FOLDER, then === undefined ? 'question.json' : 'question.mjs')
  writeFileSync(
    path,
    then === undefined
      ? JSON.stringify(spec)
      : `export default [...${JSON.stringify(spec)}, { mapEach: ${then} }]`,
  )
  return path
}

const output = join(DATA_FOLDER, 'output.csv')
const readOutput = (): string[] => canonical(cellsOf(readFileSync(output, 'utf8')))
const files = [tableFile(200_000, 'csv'), tableFile(2_000_000, 'csv')]

const rows = QUESTIONS.map((question, index) => {
  const [small, large] = files.map((file) => {
    const ours = keyfold(['run', pipelineFile(question), file, '-o', output])
    const answer = readOutput()
    const theirs = program('duckdb', [question.sql.replace('FROM x', `FROM '${file}'`), output])
    deepStrictEqual(answer, readOutput(), `DuckDB answers "${question.title}" otherwise`)
    return { ours, theirs, cells: [milliseconds(ours.time), megabytes(ours.peak)] }
  })
  const { ours, theirs, cells } = large!
  return [
    `${index + 1}. ${question.title}`,
    ...small!.cells,
    ...cells,
    ratio(ours.time, theirs.time),
    ratio(ours.peak, theirs.peak),
  ]
})
printTable(
  'Ten group-by questions',
  ['Question', '200k rows', 'Peak', '2M rows', 'Peak', 'Time ÷ DuckDB', 'Peak ÷ DuckDB'],
  rows,
)
