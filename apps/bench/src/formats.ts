import { strictEqual } from 'node:assert'
import { createReadStream, createWriteStream, rmSync, statSync } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { cellsOf, keyfold } from './harness/process.js'
import { megabytes, milliseconds, printTable } from './harness/report.js'
import { tableFile } from './harness/table.js'

const ROWS = { csv: 20_000_000, tsv: 20_000_000, ndjson: 9_200_000, json: 9_200_000 }
const rows: string[][] = []

function aggregate(label: string, file: string, count: number, workers: number): void {
  const { time, peak, stdout } = keyfold([
    'aggregate',
    '--by',
    'id1',
    '--by',
    'id2',
    '--field',
    'n=count',
    '--field',
    'mean=mean:v3',
    file,
    '--to',
    'csv',
    '--workers',
    `${workers}`,
  ])
  strictEqual(
    cellsOf(stdout).reduce((total, [, , n]) => total + Number(n), 0),
    count,
  )
  rows.push([
    label,
    megabytes(statSync(file).size),
    `${workers}`,
    milliseconds(time),
    megabytes(peak),
  ])
}

for (const format of ['csv', 'tsv', 'ndjson', 'json'] as const) {
  const file = tableFile(ROWS[format], format)
  aggregate(format.toUpperCase(), file, ROWS[format], 1)
  if (format === 'csv' || format === 'ndjson')
    aggregate(format.toUpperCase(), file, ROWS[format], 2)
  if (format === 'ndjson') {
    await pipeline(
      createReadStream(file),
      createGzip({ level: 1 }),
      createWriteStream(`${file}.gz`),
    )
    aggregate('The same, gzipped', `${file}.gz`, ROWS[format], 1)
    rmSync(`${file}.gz`)
  }
  rmSync(file)
}
printTable('An aggregate over 1 GB', ['Format', 'Size', 'Threads', 'Time', 'Peak resident'], rows)
