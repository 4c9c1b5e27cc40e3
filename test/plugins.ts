import { pipeline } from 'node:stream/promises'
import { readBatches, writeRecords, type ReadOptions, type RecordSource } from '@keyfold/formats'
import { parquet } from '@keyfold/parquet'
import { xlsx } from '@keyfold/xlsx'
import { collect } from './support.js'

const plugins = [parquet, xlsx]

/** All that reading gives, with both of our format plugins at hand. */
export async function readAll(source: RecordSource, options: ReadOptions = {}) {
  const warnings: string[] = []
  const onWarning = (text: string) => warnings.push(text)
  const batches = await collect(readBatches(source, { plugins, onWarning, ...options }))
  return { records: batches.flat() as any[], warnings }
}

/** Writes the rows in the format of the file's name, and gives the warnings. */
export async function writeAll(path: string, rows: Iterable<unknown>) {
  const warnings: string[] = []
  await pipeline(rows, writeRecords(path, { plugins, onWarning: (text) => warnings.push(text) }))
  return warnings
}
