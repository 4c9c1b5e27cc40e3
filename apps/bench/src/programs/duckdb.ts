// Writes the result of a query to a CSV, NDJSON or Parquet file, as a process of its own.
import { DuckDBInstance } from '@duckdb/node-api'

const [query, output = ''] = process.argv.slice(2)
const format = /\.(csv|parquet)$/.exec(output)?.[1] ?? 'json'
const connection = await (await DuckDBInstance.create()).connect()
await connection.run(`COPY (${query}) TO '${output}' (FORMAT ${format})`)
