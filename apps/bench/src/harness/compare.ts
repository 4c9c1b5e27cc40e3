import { deepStrictEqual } from 'node:assert'
import { DuckDBInstance } from '@duckdb/node-api'

/** Has DuckDB read both files, and throws unless they hold the same rows, and ours are in order. */
export async function checkSameRows(
  ours: string,
  theirs: string,
  sortedBy?: string,
): Promise<void> {
  const database = await DuckDBInstance.create()
  const connection = await database.connect()
  const ask = async (sql: string): Promise<unknown[][]> =>
    (await connection.runAndReadAll(sql)).getRows()

  async function digestOf(file: string): Promise<unknown[][]> {
    const columns = (await ask(`DESCRIBE FROM '${file}'`)) as [name: string, type: string][]
    const values = columns.map(([name, type]) => {
      if (type.endsWith('[]')) return `list_sort(${name})`
      // DuckDB writes times in a spelling of its own.
      if (/^(TIMESTAMP|VARCHAR)/.test(type))
        return `coalesce(epoch(try_cast(${name} AS TIMESTAMPTZ))::VARCHAR, ${name}::VARCHAR)`
      // Sums are added up in other orders. The odd offset keeps short decimals off the rounding's edges.
      return type === 'DOUBLE' ? `round(${name} + 0.00000031416, 3)` : name
    })
    const names = columns.map(([name]) => name)
    return [names, ...(await ask(`SELECT count(*), sum(hash(${values.join()})) FROM '${file}'`))]
  }

  deepStrictEqual(await digestOf(ours), await digestOf(theirs), 'DuckDB gives other rows')
  if (sortedBy !== undefined) {
    const pairs = `SELECT ${sortedBy} AS value, lag(${sortedBy}) OVER () AS before FROM '${ours}'`
    deepStrictEqual(await ask(`SELECT count(*) FROM (${pairs}) WHERE before > value`), [[0n]])
  }
  connection.closeSync()
  database.closeSync()
}
