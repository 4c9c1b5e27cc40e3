// How time and memory grow at ten times the rows, under one budget.
import { join } from 'node:path'
import { DATA_FOLDER, keyfold } from './harness/process.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'
import { tableFile } from './harness/table.js'

const MEMORY = '128mb'
const JOBS = {
  'Filter CSV to CSV': '[{where: {v3: {gt: 50}}}]',
  'Aggregate, few keys': '[{aggregate: {by: [id1, id2], fields: {total: {sum: v3}}}}]',
  'Sort CSV': '[{orderBy: v3}]',
  'Aggregate, about a key for each row':
    '[{aggregate: {by: [id3, id6], fields: {total: {sum: v3}}}}]',
}

const rows = Object.entries(JOBS).map(([title, pipeline]) => {
  const [small, large] = [500_000, 5_000_000].map((count) =>
    keyfold([
      'run',
      pipeline,
      tableFile(count, 'csv'),
      '-o',
      join(DATA_FOLDER, 'output.csv'),
      '--memory',
      MEMORY,
    ]),
  )
  const cells = [small!, large!].flatMap(({ time, peak }) => [milliseconds(time), megabytes(peak)])
  return [title, ...cells, ratio(large!.time, small!.time)]
})
printTable(
  `With --memory ${MEMORY}`,
  ['Job', '500k rows', 'Peak', '5M rows', 'Peak', 'Time ratio'],
  rows,
)
