// Writes the result of a query to a CSV or NDJSON file, as a process of its own.
import { DuckDBInstance } from '@duckdb/node-api'

const [query, output = ''] = process.argv.slice(2)
const connection = await (await DuckDBInstance.create()).connect()
await connection.run(
  `COPY (${query}) TO '${output}' (FORMAT ${output.endsWith('.csv') ? 'csv' : 'json'})`,
)
